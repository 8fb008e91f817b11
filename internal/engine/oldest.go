package engine

import "github.com/lru/lru"

// These methods are for package expirable. They need one shard, round an exact
// strategy.

// Oldest returns the live entry that was used longest ago, and removes it if asked.
func (c *Cache[K, V]) Oldest(remove bool) (key K, value V, ok bool) {
	s := c.shards[0]
	s.lock()
	defer s.unlock()
	if s.sweepAll(); s.store.Len() == 0 {
		return key, value, false
	}
	slot := s.store.Coldest(none)
	e := *s.store.At(slot)
	if remove {
		s.drop(slot, lru.Removed)
	}
	return e.Key, e.Value, true
}

// Trim evicts the oldest live entries until at most keep are left.
func (c *Cache[K, V]) Trim(keep int) (evicted int) {
	s := c.shards[0]
	s.lock()
	defer s.unlock()
	if s.store.Len() > keep {
		s.sweepAll()
	}
	for ; s.store.Len() > keep; evicted++ {
		s.drop(s.store.Coldest(none), lru.Overflow)
	}
	return evicted
}
