package engine

import (
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
)

// Update stores what f makes of the value of key, under one lock.
func (c *Cache[K, V]) Update(key K, f func(old V, found bool) (value V, store bool)) (value V, ok bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	slot, e := s.find(hash, key)
	var old V
	if e != nil {
		old = e.Value
	}
	value, store := f(old, e != nil)
	if !store {
		return old, e != nil
	}
	it := c.appraise(key, value, term{})
	s.outdate(key)
	// An entry that was live for f stays so, however long f took.
	if s.timers != nil && e != nil && it.kind == usual {
		it.term = s.sameTerm(slot, e)
	}
	if s.timers != nil && (e == nil || s.next == never) {
		s.tick()
	}
	if !s.put(hash, key, value, it) {
		return *new(V), false
	}
	return value, true
}

// RemoveIf removes key if match accepts its value, under one lock.
func (c *Cache[K, V]) RemoveIf(key K, match func(value V) bool) (removed bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	slot, e := s.find(hash, key)
	if e == nil || !match(e.Value) {
		return false
	}
	s.outdate(key)
	s.drop(slot, lru.Removed)
	return true
}

// watch is the keys of a shard that were written since a RemoveFunc copied it.
type watch[K comparable] struct{ written map[K]struct{} }

func (s *shard[K, V]) tellWatches(key K) {
	if keyhash.Unfindable(key) {
		return
	}
	for _, w := range s.watches {
		w.written[key] = struct{}{}
	}
}

// RemoveFunc removes the entries that match accepts, a shard at a time.
func (c *Cache[K, V]) RemoveFunc(match func(key K, value V) bool) (removed int) {
	c.sweepInSlices()
	for _, s := range c.shards {
		removed += s.removeFunc(match)
	}
	return removed
}

func (s *shard[K, V]) removeFunc(match func(K, V) bool) (removed int) {
	w := &watch[K]{written: map[K]struct{}{}}
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.watches = slices.DeleteFunc(s.watches, func(other *watch[K]) bool { return other == w })
	}()
	matches := slices.DeleteFunc(s.copyWatched(w), func(e entry.Entry[K, V]) bool { return !match(e.Key, e.Value) })
	var left []leaver[K, V]
	defer func() { s.cache.reportAll(left) }()
	for slice := range slices.Chunk(matches, sweepSlice) {
		removed += s.removeUnwritten(slice, w, &left)
	}
	return removed
}

func (s *shard[K, V]) copyWatched(w *watch[K]) []entry.Entry[K, V] {
	s.lock()
	defer s.unlock()
	s.sweepAll()
	s.watches = append(s.watches, w)
	entries := make([]entry.Entry[K, V], 0, s.store.Len())
	for _, e := range s.store.Entries() {
		entries = append(entries, *e)
	}
	return entries
}

func (s *shard[K, V]) removeUnwritten(matches []entry.Entry[K, V], w *watch[K], left *[]leaver[K, V]) (removed int) {
	s.lock()
	defer s.release(left)
	for _, m := range matches {
		if _, written := w.written[m.Key]; written {
			continue
		}
		if slot, e := s.find(s.cache.hasher.Sum(m.Key), m.Key); e != nil {
			s.outdate(m.Key)
			s.drop(slot, lru.Removed)
			removed++
		}
	}
	return removed
}
