package engine

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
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
	var it item
	c.appraise(key, value, &it)
	s.flights.outdate(hash, key)
	// An entry that was live for f stays so, however long f took.
	if c.stamp != nil && e != nil && it.kind == usual {
		it.term = s.core.sameTerm(slot)
	}
	if e == nil || s.core.next == clock.Never {
		s.core.tick()
	}
	if !s.put(hash, key, value, &it) {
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
	s.flights.outdate(hash, key)
	s.core.drop(slot, lru.Removed)
	return true
}
