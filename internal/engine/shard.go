package engine

import (
	"sync"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/seam"
)

// shard is a part of the keys. It fills four cache lines, in groups by who writes
// them, since a line that one core writes must be fetched anew by the next.
//
// mu guards every field that changes, and the store. While the flag biased is
// set, readers look at them without mu; readers.go has that protocol. Several
// shards are locked in the order of their ids.
type shard[K comparable, V any] struct {
	// Written by every call that takes the lock.
	mu                      sync.Mutex
	hits, misses, evictions uint64
	notes                   seam.Notes
	calm                    uint16 // hits in a row that wrote nothing to the store
	wrote                   bool   // a write has read the clock since the last miss

	// Read by most calls, and seldom written.
	flags   atomic.Uint32 // changed only under mu
	id      uint32        // 1 + its index
	next    int64         // no deadline is earlier; never without timers
	cache   *Cache[K, V]
	store   seam.Store[K, V]
	rounds  seam.Rounds[K, V]   // the store, if it is one
	foreign *foreign[K, V]      // the store, if it is one
	timers  *timers             // or nil
	weights *weights            // or nil
	flights map[K]*flight[K, V] // the newest load of each key whose result is still wanted
	left    []leaver[K, V]      // not yet reported; empty while mu is free
	watches []*watch[K]

	// Written when a value gets a deadline, or rarely.
	now                int64 // the clock, as last read for a write or a sweep
	queue              queue
	owed               *portion[K, V]
	expirations, loads uint64
	reserved           int // the slots that Preallocate took
	_                  [8]byte
}

// The flags of a shard. Each is a duty for whoever locks it next.
const (
	biased = 1 << iota // wait for the readers
	owing              // give each portion in owed its copy
)

type leaver[K comparable, V any] struct {
	entry.Entry[K, V]
	reason lru.Reason
}

// locate returns the shard of key, and the hash for its store. It panics on an
// unhashable key, so that nothing under a lock can.
func (c *Cache[K, V]) locate(key K) (s *shard[K, V], hash uint32) {
	inline.Do3(func() {
		wide := c.hasher.Wide(key)
		s, hash = c.shards[uint64(uint32(wide))*uint64(len(c.shards))>>32], keyhash.Short(wide)
	})
	return s, hash
}

// lock locks the shard of key.
func (c *Cache[K, V]) lock(key K) (s *shard[K, V], hash uint32) {
	inline.Do3(func() {
		s, hash = c.locate(key)
		s.lock()
	})
	return s, hash
}

func (s *shard[K, V]) lock() {
	inline.Do1(func() {
		s.mu.Lock()
		if s.flags.Load() != 0 {
			s.clearFlags()
		}
	})
}

func (s *shard[K, V]) clearFlags() {
	flags := s.flags.Swap(0)
	if flags&biased != 0 {
		s.cache.readers.await(s.id)
	}
	if flags&owing != 0 {
		s.payCopies()
	}
}

// leave is the [seam.Sink] of the store: the one way out for a stored value.
func (s *shard[K, V]) leave(slot uint32, e *entry.Entry[K, V], reason lru.Reason) {
	if s.weights != nil {
		s.unweigh(slot)
	}
	if s.timers != nil {
		if reason != lru.Replaced { // or else the new value may want it
			s.timers.stop(&s.queue, slot)
		}
		if s.now >= s.next && s.deadline(e) <= s.now {
			reason = lru.Expired
		}
	}
	s.note(e.Key, e.Value, reason)
}

// note counts a value that has left or was not let in, and keeps it for unlock.
func (s *shard[K, V]) note(key K, value V, reason lru.Reason) {
	inline.Do1(func() {
		switch reason {
		case lru.Overflow:
			s.evictions++
		case lru.Expired:
			s.expirations++
		}
		if s.cache.onEvict != nil {
			s.left = append(s.left, leaver[K, V]{entry.Entry[K, V]{Key: key, Value: value}, reason})
		}
	})
}

// unlock frees the shard, and then reports what left while it was locked. It
// returns whether it evicted from other shards, to keep within a weight.
func (s *shard[K, V]) unlock() (evicted bool) {
	inline.Do1(func() {
		if s.weights == nil && len(s.left) == 0 {
			s.mu.Unlock()
		} else {
			evicted = s.unlockAndReport()
		}
	})
	return evicted
}

func (s *shard[K, V]) unlockAndReport() (evicted bool) {
	c := s.cache
	over := s.weights != nil && s.publishWeight()
	switch {
	case !over && len(s.left) == 0:
		s.mu.Unlock()
		return false
	case !over && len(s.left) == 1:
		l := s.left[0]
		s.left[0], s.left = leaver[K, V]{}, s.left[:0]
		s.mu.Unlock()
		c.report(l)
		return false
	}
	// The buffer is lent out, and brought back for the next batch.
	batch := s.left
	s.left = nil
	s.mu.Unlock()
	if over {
		evicted = c.shed(s, &batch)
	}
	if c.reportAll(batch); cap(batch) > 0 {
		s.mu.Lock()
		defer s.mu.Unlock()
		if cap(batch) > cap(s.left) && len(batch) <= max(s.store.Len(), s.reserved)*4+sweepSlice {
			s.left = batch[:0]
		}
	}
	return evicted
}

// release is unlock for a caller who has more to do before any callback runs.
func (s *shard[K, V]) release(left *[]leaver[K, V]) {
	if s.handOver(left) {
		s.cache.shed(s, left)
	}
}

// handOver frees the shard, and returns whether the caller must call shed.
func (s *shard[K, V]) handOver(left *[]leaver[K, V]) (over bool) {
	over = s.weights != nil && s.publishWeight()
	if len(s.left) > 0 {
		*left = append(*left, s.left...)
		clear(s.left)
		s.left = s.left[:0]
	}
	s.mu.Unlock()
	return over
}

func (c *Cache[K, V]) report(l leaver[K, V]) { c.onEvict(l.Key, l.Value, l.reason) }

func (c *Cache[K, V]) reportAll(left []leaver[K, V]) {
	if len(left) > 0 {
		evict.Each(left, c.report)
	}
}

// growColumns gives the arrays that lie beside the store a place for each slot.
func (s *shard[K, V]) growColumns() {
	size := s.store.Size()
	if s.weights != nil {
		s.weights.bySlot = grown(s.weights.bySlot, size)
	}
	if t, x := s.timers, s.cache.expiry; t != nil {
		t.grow(size)
		if x.sliding {
			t.spans = grown(t.spans, size)
		}
		if x.refreshAfter > 0 {
			t.stored = grown(t.stored, size)
		}
	}
}

// grown returns column with a length of at least size, and no spare capacity.
func grown[T any](column []T, size int) []T {
	if size <= len(column) {
		return column
	}
	longer := make([]T, size)
	copy(longer, column)
	return longer
}

// moved returns column as it must be after a Rebuild, or nil if it is not in use.
func moved[T any](column []T, from []uint32) []T {
	if len(column) == 0 {
		return nil
	}
	renumbered := make([]T, len(from))
	for slot, old := range from {
		renumbered[slot] = column[old]
	}
	return renumbered
}
