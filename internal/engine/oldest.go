package engine

import "github.com/lru/lru"

// The calls in this file are for package dropin/expirable. They need one shard, around an exact
// strategy.

// PeekOldest returns the live entry that was used longest ago.
func (c *Cache[K, V]) PeekOldest() (key K, value V, ok bool) { return c.oldest(false) }

// TakeOldest removes and returns the live entry that was used longest ago.
func (c *Cache[K, V]) TakeOldest() (key K, value V, ok bool) { return c.oldest(true) }

func (c *Cache[K, V]) oldest(remove bool) (key K, value V, ok bool) {
	s := c.shards[0]
	s.state.lock()
	defer s.unlock()
	s.state.sweepAllLocked()
	if s.store.Len() == 0 {
		return key, value, false
	}
	slot := s.store.Victim(noSlot)
	e := *s.store.At(slot)
	if remove {
		s.state.dropLocked(slot, lru.Removed)
	}
	return e.Key, e.Value, true
}

// AddAndTrim is Add and then Trim, under one lock.
func (c *Cache[K, V]) AddAndTrim(key K, value V, keep int) (evicted bool) {
	s, hash := c.lockKey(key)
	defer s.unlock()
	evictionsBefore := s.state.evictions
	s.writeLocked(hash, key, value, &attributes{})
	s.state.trimLocked(keep)
	return s.state.evictions != evictionsBefore
}

// Trim evicts the oldest live entries until at most keep are left.
func (c *cacheState) Trim(keep int) (evicted int) {
	c.forEachShard(func(s *shardState) { evicted = s.trimLocked(keep) })
	return evicted
}

func (s *shardState) trimLocked(keep int) (evicted int) {
	if s.slots.Len() > keep {
		s.sweepAllLocked()
	}
	for s.slots.Len() > keep {
		s.dropLocked(s.slots.Victim(noSlot), lru.Overflow)
		evicted++
	}
	return evicted
}
