package engine

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/adapter"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
)

// This file has what a shard does differently around a third-party cache, which it reaches through
// package adapter. Unlike a strategy, such a cache may panic, and may evict within its Get or Add.

func (s *shard[K, V]) attachThirdParty(a *adapter.Store[K, V], inner lru.Cache[K, V]) error {
	s.store = a
	s.state.features |= isThirdParty
	return a.Init(inner, s, s.cache.stamp, s.cache.funcs.Weigh != nil)
}

// Vacated implements [adapter.Owner].
func (s *shard[K, V]) Vacated(slot uint32, e *entry.Entry[K, V], reason lru.Reason) {
	// An adapter gives each value a slot of its own, so the timer stops even if the value is replaced.
	if s.state.deadlines.Enabled() {
		s.state.deadlines.Stop(slot)
	}
	if reason != adapter.Unreported {
		s.onRemove(slot, e, reason)
	} else if s.state.weights != nil {
		s.state.weights.Remove(slot)
		s.state.onUnlock |= weightChanged
	}
}

// Evicted implements [adapter.Owner].
func (s *shard[K, V]) Evicted(key K, value V, reason lru.Reason) { s.discardLocked(key, value, reason) }

// NaNsMoved implements [adapter.Owner].
func (s *shard[K, V]) NaNsMoved() { s.watches.renumber(nil) }

// thirdPartyWithoutExpiry returns the third-party cache if its own Contains and Remove give the right
// answer, and otherwise nil.
func (s *shard[K, V]) thirdPartyWithoutExpiry() lru.Cache[K, V] {
	if a, ok := s.store.(*adapter.Store[K, V]); ok && !s.state.deadlines.Enabled() {
		return a.Inner()
	}
	return nil
}

// containsThirdParty is Contains for a cache without expiry whose shards may be third-party caches.
func (c *Cache[K, V]) containsThirdParty(key K) bool {
	s, hash := c.lockKey(key)
	defer s.unlock()
	if inner := s.thirdPartyWithoutExpiry(); inner != nil {
		return inner.Contains(key)
	}
	_, e := s.findLocked(hash, key)
	return e != nil
}

// useThirdPartyLocked is the middle of getOrLock. It returns with the shard still locked. But if the
// cache panics, it unlocks the shard, because getOrLock has not deferred that.
func (s *shard[K, V]) useThirdPartyLocked(key K, l lookup) (value V, result lookupResult) {
	returned := false
	defer func() {
		if !returned {
			s.unlockFor(l.batch)
		}
	}()
	state := &s.state
	if state.deadlines.HasTimers() && !s.store.(*adapter.Store[K, V]).Exact() {
		// Its Get may evict, so expired entries must give up their room first.
		state.readClockLocked()
		state.sweepForRoomLocked()
	}
	slot, e, effect := s.store.Use(keyhash.Short(l.wide), key)
	if e != nil {
		value, result = e.Value, hit
	}
	result = state.afterUseLocked(slot, result, effect, l)
	if result == miss {
		value = *new(V)
	}
	returned = true
	return value, result
}

// writeThirdPartyLocked is the middle of add, and unlocks the shard after a panic for the same reason.
func (s *shard[K, V]) writeThirdPartyLocked(hash uint32, key K, value V, attrs *attributes) {
	returned := false
	defer func() {
		if !returned {
			s.unlock()
		}
	}()
	s.writeLocked(hash, key, value, attrs)
	returned = true
}
