package engine

import (
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/observe"
)

// RemoveKey deletes key, supersedes its loads, and reports whether it had a live value.
func (c *Cache[K, V]) RemoveKey(key K) (present bool) {
	s, hash := c.lockKey(key)
	defer s.unlock()
	s.noteRemovalLocked(hash, key)
	return s.removeLocked(hash, key)
}

// RemoveIf removes key if match accepts its value, under one lock.
func (c *Cache[K, V]) RemoveIf(key K, match func(value V) bool) (removed bool) {
	s, hash := c.lockKey(key)
	defer s.unlock()
	slot, e := s.findLocked(hash, key)
	if e == nil || !match(e.Value) {
		return false
	}
	s.state.dropLocked(slot, lru.Removed)
	s.noteRemovalLocked(hash, key)
	return true
}

// removeLocked removes the live entry of key, if it has one.
func (s *shard[K, V]) removeLocked(hash uint32, key K) (present bool) {
	if inner := s.thirdPartyWithoutExpiry(); inner != nil {
		return inner.Remove(key)
	}
	slot, e := s.findLocked(hash, key)
	if e == nil {
		return false
	}
	s.state.dropLocked(slot, lru.Removed)
	return true
}

// noteRemovalLocked tells the loads of key, and any observer, that the user has removed it.
func (s *shard[K, V]) noteRemovalLocked(hash uint32, key K) {
	if !s.state.flights.Empty() {
		s.invalidateLoadsLocked(hash, key)
	}
	if s.state.has(isObserved) {
		s.state.readClockLocked()
		s.observeLocked(observe.Remove, key, *new(V), nil, nil)
	}
}

// MatchMode says what the function given to RemoveFunc looks at.
type MatchMode uint8

const (
	// MatchEntries is for a function of the key and the value.
	MatchEntries MatchMode = iota
	// MatchKeys is for a function that ignores the value. It can judge the loads in progress too,
	// and a key that was overwritten meanwhile is still removed.
	MatchKeys
)

// RemoveFunc removes the entries that match accepts, a shard at a time.
func (c *Cache[K, V]) RemoveFunc(match func(key K, value V) bool, mode MatchMode) (removed int) {
	c.State.sweepInSlices()
	for _, s := range c.shards {
		removed += s.removeFunc(match, mode == MatchKeys)
	}
	return removed
}

// removeFunc calls match on a copy of the shard, with no lock held. A watch records what changes
// in the meantime.
func (s *shard[K, V]) removeFunc(match func(K, V) bool, byKey bool) (removed int) {
	var callbacks callbackQueue
	defer callbacks.run()
	w := newWatch[K](byKey)
	defer s.state.withLock(&callbacks, func() { s.watches = s.watches.without(w) })

	var keys []K
	var matchedNaNs []bool // for each NaN key, in the order of the copy
	for _, e := range s.copyAndWatch(w, byKey) {
		matched := match(e.Key, e.Value)
		if keyhash.Unfindable(e.Key) {
			matchedNaNs = append(matchedNaNs, matched)
		} else if matched {
			keys = append(keys, e.Key)
		}
	}
	for start := 0; start < len(keys); start += sweepSlice {
		end := min(start+sweepSlice, len(keys))
		removed += s.removeKeys(keys[start:end], w, byKey, &callbacks)
	}
	if slices.Contains(matchedNaNs, true) {
		removed += s.removeNaNs(matchedNaNs, w, &callbacks)
	}
	return removed
}

// copyAndWatch returns the live entries, and starts w. With withLoads, it adds an entry without a
// value for each absent key that is being loaded.
func (s *shard[K, V]) copyAndWatch(w *watch[K], withLoads bool) []entry.Entry[K, V] {
	s.state.lock()
	defer s.unlock()
	s.state.sweepAllLocked()
	w.next = s.watches
	s.watches = w

	entries := make([]entry.Entry[K, V], 0, s.store.Len())
	s.store.Entries()(func(slot uint32, e *entry.Entry[K, V]) bool {
		entries = append(entries, *e)
		if keyhash.Unfindable(e.Key) {
			w.nans[slot] = len(w.nans)
		}
		return true
	})
	if !withLoads {
		return entries
	}
	for _, f := range s.state.flights.Newest() {
		key := keyLoadOf[K, V](f.Owner).key
		if _, e := s.store.Find(f.Hash, key); e == nil && !keyhash.Unfindable(key) {
			entries = append(entries, entry.Entry[K, V]{Key: key})
		}
	}
	return entries
}

func (s *shard[K, V]) removeKeys(keys []K, w *watch[K], byKey bool, later *callbackQueue) (removed int) {
	s.state.lock()
	defer s.state.unlockInto(later)
	for _, key := range keys {
		if _, written := w.written[key]; written {
			continue
		}
		hash := keyhash.Short(s.cache.hash(key))
		present := s.removeLocked(hash, key)
		if present {
			removed++
		}
		if present || byKey {
			s.noteRemovalLocked(hash, key)
		}
	}
	return removed
}

// removeNaNs removes the matched keys that cannot be looked up, by their slots.
func (s *shard[K, V]) removeNaNs(matched []bool, w *watch[K], later *callbackQueue) (removed int) {
	s.state.lock()
	defer s.state.unlockInto(later)
	s.state.sweepAllLocked()
	var slots []uint32
	s.store.Entries()(func(slot uint32, _ *entry.Entry[K, V]) bool {
		if i, ok := w.nans[slot]; ok && matched[i] {
			slots = append(slots, slot)
		}
		return true
	})
	// An adapter may number its NaNs by position, so the last must go first.
	for i := len(slots) - 1; i >= 0; i-- {
		s.state.dropLocked(slots[i], lru.Removed)
	}
	return len(slots)
}
