package engine

import (
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
)

// RemoveFunc removes the entries that match accepts, a shard at a time. If byKey,
// match ignores the value. So it can judge the loads under way too, and a key that
// was overwritten meanwhile still goes.
func (c *Cache[K, V]) RemoveFunc(match func(key K, value V) bool, byKey bool) (removed int) {
	c.Whole.sweepInSlices()
	for _, s := range c.shards {
		removed += s.removeFunc(match, byKey)
	}
	return removed
}

func (s *shard[K, V]) removeFunc(match func(K, V) bool, byKey bool) (removed int) {
	w := newWatch[K](byKey)
	defer s.core.alone(func() { s.watches = s.watches.without(w) })
	var keys []K
	var nans []bool // whether each NaN matched, in the order of the copy
	for _, e := range s.copyWatched(w, byKey) {
		if matched := match(e.Key, e.Value); keyhash.Unfindable(e.Key) {
			nans = append(nans, matched)
		} else if matched {
			keys = append(keys, e.Key)
		}
	}
	var left []leaver[K, V]
	defer func() { s.cache.report(left) }()
	for from := 0; from < len(keys); from += sweepSlice {
		removed += s.removeKeys(keys[from:min(from+sweepSlice, len(keys))], w, byKey, &left)
	}
	if slices.Contains(nans, true) {
		removed += s.removeNaNs(nans, w, &left)
	}
	return removed
}

// copyWatched returns the live entries, and if asked one for each other key that
// is being loaded.
func (s *shard[K, V]) copyWatched(w *watch[K], withLoads bool) []entry.Entry[K, V] {
	s.core.lock()
	defer s.unlock()
	s.core.sweepAll()
	s.watches, w.next = w, s.watches
	entries := make([]entry.Entry[K, V], 0, s.store.Len())
	s.store.Entries()(func(slot uint32, e *entry.Entry[K, V]) bool {
		if entries = append(entries, *e); keyhash.Unfindable(e.Key) {
			w.nans[slot] = len(w.nans)
		}
		return true
	})
	if withLoads {
		for _, f := range s.flights.all() {
			if _, e := s.store.Find(f.hash, f.key); e == nil && s.flights.newest(f.hash, f.key) == f {
				entries = append(entries, entry.Entry[K, V]{Key: f.key})
			}
		}
	}
	return entries
}

func (s *shard[K, V]) removeKeys(keys []K, w *watch[K], byKey bool, left *[]leaver[K, V]) (removed int) {
	s.core.lock()
	defer s.release(left)
	for _, key := range keys {
		if _, written := w.keys[key]; written {
			continue
		}
		_, hash := s.cache.locate(key)
		present := s.remove(hash, key)
		if present {
			removed++
		}
		if present || byKey {
			s.flights.outdate(hash, key)
		}
	}
	return removed
}

func (s *shard[K, V]) removeNaNs(matched []bool, w *watch[K], left *[]leaver[K, V]) (removed int) {
	s.core.lock()
	defer s.release(left)
	s.core.sweepAll()
	var slots []uint32
	s.store.Entries()(func(slot uint32, _ *entry.Entry[K, V]) bool {
		if i, ok := w.nans[slot]; ok && matched[i] {
			slots = append(slots, slot)
		}
		return true
	})
	for _, slot := range slices.Backward(slots) { // for the sake of a foreign store
		s.core.drop(slot, lru.Removed)
	}
	return len(slots)
}

// watch is what has happened to a shard since a RemoveFunc copied it. The shard's
// lock guards it. The methods apply to the whole chain, which may be empty.
type watch[K comparable] struct {
	keys map[K]struct{} // those that were written, or nil if that does not matter
	// A NaN cannot be looked up, so it is known by its slot: this says which of the
	// NaNs in the copy is there, unless the slot is free.
	nans map[uint32]int
	next *watch[K]
}

func newWatch[K comparable](byKey bool) *watch[K] {
	w := &watch[K]{nans: map[uint32]int{}}
	if !byKey {
		w.keys = map[K]struct{}{}
	}
	return w
}

func (w *watch[K]) without(other *watch[K]) *watch[K] {
	if w == other {
		return w.next
	}
	if w != nil {
		w.next = w.next.without(other)
	}
	return w
}

func (w *watch[K]) written(key K) {
	for ; w != nil; w = w.next {
		if w.keys != nil && !keyhash.Unfindable(key) {
			w.keys[key] = struct{}{}
		}
	}
}

func (w *watch[K]) reused(slot uint32) {
	for ; w != nil; w = w.next {
		delete(w.nans, slot)
	}
}

func (w *watch[K]) renumber(from []uint32) {
	for ; w != nil; w = w.next {
		nans := map[uint32]int{}
		for slot, old := range from {
			if i, ok := w.nans[old]; ok {
				nans[uint32(slot)] = i
			}
		}
		w.nans = nans
	}
}
