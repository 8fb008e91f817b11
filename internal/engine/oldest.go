package engine

import "github.com/lru/lru"

// These methods are for package expirable. They need one shard, round an exact
// strategy.

// Oldest returns the live entry that was used longest ago, and removes it if asked.
func (c *Cache[K, V]) Oldest(remove bool) (key K, value V, ok bool) {
	s := c.shards[0]
	s.core.lock()
	defer s.unlock()
	if s.core.sweepAll(); s.store.Len() == 0 {
		return key, value, false
	}
	slot := s.store.Victim(none)
	e := *s.store.At(slot)
	if remove {
		s.core.drop(slot, lru.Removed)
	}
	return e.Key, e.Value, true
}

// AddWithin is Add and then Trim, under one lock.
func (c *Cache[K, V]) AddWithin(key K, value V, keep int) (evicted bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	before := s.core.evictions
	s.write(hash, key, value, &item{})
	s.core.keepNewest(keep)
	return s.core.evictions != before
}

// Trim evicts the oldest live entries until at most keep are left.
func (w *Whole) Trim(keep int) (evicted int) {
	w.each(func(s *core) { evicted = s.keepNewest(keep) })
	return evicted
}

func (s *core) keepNewest(keep int) (evicted int) {
	if s.slots.Len() > keep {
		s.sweepAll()
	}
	for ; s.slots.Len() > keep; evicted++ {
		s.drop(s.slots.Victim(none), lru.Overflow)
	}
	return evicted
}
