package engine

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// shard is a part of the keys. It fills four cache lines. core.mu guards it.
type shard[K comparable, V any] struct {
	cache  *Cache[K, V]
	store  store.Store[K, V]
	sharer store.SharedReader[K, V] // the store, if it is one
	left   []leaver[K, V]           // not yet reported; empty while the lock is free

	core core

	flights flights[K, V]
	watches *watch[K]
	owed    *portion[K, V]
}

type leaver[K comparable, V any] struct {
	_      [0]func() // so that no == is compiled for it
	key    K
	value  V
	reason lru.Reason
}

// shardOf returns the shard for a wide hash, and the hash for its store.
func (c *Cache[K, V]) shardOf(wide uint64) (*shard[K, V], uint32) {
	return c.shards[uint64(uint32(wide))*uint64(len(c.shards))>>32], keyhash.Short(wide)
}

// locate is shardOf for the calls that are not worth inlining a hash. It panics on
// an unhashable key, so that nothing under a lock can.
//
//go:noinline
func (c *Cache[K, V]) locate(key K) (*shard[K, V], uint32) { return c.shardOf(c.hasher.Wide(key)) }

// lock locks the shard of key.
func (c *Cache[K, V]) lock(key K) (s *shard[K, V], hash uint32) {
	s, hash = c.locate(key)
	s.core.lock()
	return s, hash
}

func (s *shard[K, V]) stampAt(slot uint32) *int64 { return s.cache.stamp(&s.store.At(slot).Value) }

// sink returns leave, or for a cache without options the little that it would do.
func (s *shard[K, V]) sink() store.RemovalFunc[K, V] {
	if c := s.cache; c.onEvict != nil || c.weigh != nil || c.stamp != nil {
		return s.leave
	}
	co := &s.core
	return func(_ uint32, _ *entry.Entry[K, V], reason lru.Reason) { co.countLeaver(reason) }
}

// leave is the one way out for a stored value.
func (s *shard[K, V]) leave(slot uint32, e *entry.Entry[K, V], reason lru.Reason) {
	co := &s.core
	if co.weights != nil {
		co.weights.unweigh(slot)
	}
	if co.timers != nil {
		if reason != lru.Replaced { // or else the new value may want it
			co.timers.stop(&co.queue, slot)
		}
		if co.now >= co.next && *s.cache.stamp(&e.Value) <= co.now {
			reason = lru.Expired
		}
	}
	if co.countLeaver(reason); s.cache.onEvict != nil {
		s.keep(e.Key, e.Value, reason)
	}
}

func (s *core) countLeaver(reason lru.Reason) {
	switch reason {
	case lru.Overflow:
		s.evictions++
	case lru.Expired:
		s.expirations++
	}
}

// note is leave for a value that has no slot.
func (s *shard[K, V]) note(key K, value V, reason lru.Reason) {
	if s.core.countLeaver(reason); s.cache.onEvict != nil {
		s.keep(key, value, reason)
	}
}

//go:noinline
func (s *shard[K, V]) keep(key K, value V, reason lru.Reason) {
	s.left = append(s.left, leaver[K, V]{key: key, value: value, reason: reason})
}

// quiet reports whether unlock has nothing to do but to free the lock.
func (s *shard[K, V]) quiet() bool { return s.core.weights == nil && len(s.left) == 0 }

// unlock frees the shard, and then reports what left while it was locked. It
// returns whether it evicted from other shards, to keep within a weight.
func (s *shard[K, V]) unlock() (evicted bool) {
	over := s.core.weights != nil && s.core.publishWeight()
	switch {
	case !over && len(s.left) == 0:
		s.core.mu.Unlock()
		return false
	case !over && len(s.left) == 1 && s.left[0].reason != lru.Expired:
		l := s.left[0]
		s.left[0], s.left = leaver[K, V]{}, s.left[:0]
		s.core.mu.Unlock()
		s.cache.onEvict(l.key, l.value, l.reason)
		return false
	}
	return s.unlockWithBatch(over)
}

// unlockWithBatch lends the buffer out, and brings it back for the next batch.
func (s *shard[K, V]) unlockWithBatch(over bool) (evicted bool) {
	batch := s.left
	s.left = nil
	s.core.mu.Unlock()
	if over {
		evicted = s.shed(&batch)
	}
	if s.cache.report(batch); cap(batch) > 0 {
		s.core.mu.Lock()
		defer s.core.mu.Unlock()
		if cap(batch) > cap(s.left) && len(batch) <= max(s.store.Len(), int(s.core.reserved))*4+sweepSlice {
			s.left = batch[:0]
		}
	}
	return evicted
}

// release is unlock for a caller who has more to do before any callback runs. It
// puts the values in left, unless that is nil.
func (s *shard[K, V]) release(left *[]leaver[K, V]) {
	if left == nil {
		s.unlock()
	} else if s.handOver(left) {
		s.shed(left)
	}
}

// handOver frees the shard, and returns whether the caller must call shed.
func (s *shard[K, V]) handOver(left *[]leaver[K, V]) (over bool) {
	over = s.core.weights != nil && s.core.publishWeight()
	*left = append(*left, s.left...)
	clear(s.left)
	s.left = s.left[:0]
	s.core.mu.Unlock()
	return over
}

func (s *shard[K, V]) shed(left *[]leaver[K, V]) (evicted bool) {
	return s.core.whole.shed(&s.core, func(other *core) { s.cache.shards[other.id-1].handOver(left) })
}

func (s *shard[K, V]) takeLeft() (report func()) {
	batch := s.left
	switch {
	case len(batch) == 0:
		return nil
	case len(batch) > sweepSlice:
		s.left = nil
	default:
		batch = append([]leaver[K, V](nil), batch...)
		clear(s.left)
		s.left = s.left[:0]
	}
	return func() { s.cache.report(batch) }
}

func (s *shard[K, V]) renumbered(from []uint32) {
	if len(s.left) <= sweepSlice { // it was sized for the old storage
		s.left = append([]leaver[K, V](nil), s.left...)
	}
	s.watches.renumber(from)
}

// report runs the callback for each value. No lock may be held.
func (c *Cache[K, V]) report(left []leaver[K, V]) {
	expired := false
	for i := range left {
		expired = expired || left[i].reason == lru.Expired
	}
	if expired {
		c.Whole.reporting.Add(1)
		defer c.Whole.reporting.Add(-1)
	}
	evict.Times(len(left), func(i int) {
		l := left[i]
		left[i] = leaver[K, V]{}
		c.onEvict(l.key, l.value, l.reason)
	})
}
