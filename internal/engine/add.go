package engine

import (
	"fmt"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/deadline"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/store"
)

// attributes is what the engine knows of a value before it stores it.
type attributes struct {
	rule   deadline.Rule
	weight int64
}

// AddValue stores value under key, and reports whether that evicted an entry for lack of room.
func (c *Cache[K, V]) AddValue(key K, value V) (evicted bool) {
	return c.add(key, value, &attributes{})
}

// AddWithTTL is Add with a TTL for this value alone.
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	var attrs attributes
	attrs.rule.ExpireAfter(ttl)
	return c.add(key, value, &attrs)
}

// AddUntil is Add with a deadline. The zero time never comes.
func (c *Cache[K, V]) AddUntil(key K, value V, deadline time.Time) (evicted bool) {
	var attrs attributes
	attrs.rule.ExpireAt(c.State.clock.Deadline(deadline), 0)
	return c.add(key, value, &attrs)
}

func (c *Cache[K, V]) add(key K, value V, attrs *attributes) (evicted bool) {
	s, hash := c.shardFor(c.hasher.Wide(key))
	if c.funcs.DescribeValues() {
		c.evaluate(key, value, attrs)
	}

	state := &s.state
	state.lockInline()
	evictionsBefore := state.evictions
	switch {
	case !state.has(hasExpiry|hasWeights|isThirdParty|isObserved) && s.watches == nil && state.flights.Empty():
		// This is all that writeLocked would do.
		_, _, effect := s.store.Put(hash, key, value)
		state.chargeWriteLocked()
		if effect == store.MaintenanceDue {
			state.maintainLocked()
		}
	case state.has(isThirdParty):
		s.writeThirdPartyLocked(hash, key, value, attrs)
	default:
		s.writeLocked(hash, key, value, attrs)
	}
	evicted = state.evictions != evictionsBefore
	if state.tryUnlock() {
		return evicted
	}
	return s.unlock() || evicted
}

// GetOrAdd is a Get, and an Add if that misses, under one lock.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	actual, found, locked := c.getOrLock(key, forAdd, nil)
	if found {
		return actual, true
	}
	defer locked.shard.unlock()
	var attrs attributes
	c.evaluate(key, value, &attrs)
	locked.shard.writeLocked(locked.hash, key, value, &attrs)
	return value, false
}

// Update stores what f makes of the value of key, under one lock.
func (c *Cache[K, V]) Update(key K, f func(old V, found bool) (value V, store bool)) (value V, ok bool) {
	s, hash := c.lockKey(key)
	defer s.unlock()
	state := &s.state
	slot, e := s.findLocked(hash, key)
	found := e != nil
	var old V
	if found {
		old = e.Value
	}
	value, changed := f(old, found)
	if !changed {
		return old, found
	}

	var attrs attributes
	if c.funcs.DescribeValues() {
		c.evaluate(key, value, &attrs)
	}
	if found && state.deadlines.Enabled() && attrs.rule.IsDefault() {
		attrs.rule.Inherit(&state.deadlines, slot)
		// Only a sweep, or a third-party cache, could remove the entry before it is replaced.
		if !state.deadlines.Due() && !state.has(isThirdParty) {
			attrs.rule.KeepTimer()
		}
	}
	// An entry that was live for f stays live, however long f took. So the clock is read again
	// only if there was none, or if findLocked had no need of the time.
	if !found || !state.deadlines.HasTimers() {
		state.readClockLocked()
	}
	if !state.flights.Empty() {
		s.invalidateLoadsLocked(hash, key)
	}
	stored := s.putLocked(hash, key, value, &attrs)
	if state.has(isObserved) {
		s.observeLocked(observe.Write, key, value, &attrs, nil)
	}
	if !stored {
		return *new(V), false
	}
	return value, true
}

// evaluate runs the user's functions on a value. They may panic, so it comes before any change.
func (c *Cache[K, V]) evaluate(key K, value V, attrs *attributes) {
	if c.funcs.Weigh != nil {
		attrs.weight = checkWeight(c.funcs.Weigh(key, value))
	}
	if c.funcs.DeadlineOf != nil && attrs.rule.IsDefault() {
		if deadline := c.funcs.DeadlineOf(key, value); !deadline.IsZero() {
			attrs.rule.ExpireAt(c.State.clock.Deadline(deadline), 0)
		}
	}
	if c.funcs.RefreshOf != nil {
		attrs.rule.RefreshAfter = c.funcs.RefreshOf(key, value)
	}
}

func checkWeight(weight int) int64 {
	if weight < 0 {
		panic(fmt.Sprintf("lru: the function given to MaxWeight returned %d: a weight must not be negative", weight))
	}
	return int64(weight)
}

// writeLocked stores a value from the user, which supersedes any load of key that is in progress.
func (s *shard[K, V]) writeLocked(hash uint32, key K, value V, attrs *attributes) {
	state := &s.state
	if !state.flights.Empty() {
		s.invalidateLoadsLocked(hash, key)
	}
	state.readClockLocked()
	s.putLocked(hash, key, value, attrs)
	if state.has(isObserved) {
		s.observeLocked(observe.Write, key, value, attrs, nil)
	}
}

// putLocked stores a value, as of the last reading of the clock. It reports false if the value has
// expired already or is too heavy, in which case key is absent afterwards.
func (s *shard[K, V]) putLocked(hash uint32, key K, value V, attrs *attributes) (stored bool) {
	state := &s.state
	if s.watches != nil {
		s.watches.noteWrite(key)
	}
	if state.deadlines.Due() || state.has(hasRefresh) && state.deadlines.HasPauses() {
		s.prepareSlotLocked(hash, key, attrs)
	}
	if reason, rejected := state.rejectsLocked(attrs); rejected {
		if slot, e := s.store.Find(hash, key); e != nil {
			state.dropLocked(slot, lru.Replaced)
		}
		s.discardLocked(key, value, reason)
		return false
	}

	slot, e, effect := s.store.Put(hash, key, value)
	if s.watches != nil {
		s.watches.noteReuse(slot)
	}
	state.chargeWriteLocked()
	if state.deadlines.Enabled() {
		if int(slot) >= state.deadlines.NumSlots() {
			state.growColumnsLocked()
		}
		state.writeSwept = !state.deadlines.Due()
		*s.cache.stamp(&e.Value) = state.deadlines.Start(slot, &attrs.rule)
	}
	if state.weights != nil {
		state.addWeightLocked(slot, attrs.weight)
	}
	if effect == store.MaintenanceDue {
		state.maintainLocked()
	}
	if state.weights != nil {
		state.fitWeightLocked(slot)
	}
	return true
}

// prepareSlotLocked comes before a Put in a shard that has expired entries or paused refreshes.
func (s *shard[K, V]) prepareSlotLocked(hash uint32, key K, attrs *attributes) {
	state := &s.state
	if state.deadlines.HasPauses() {
		// A pause belongs to the key, so the new value inherits it.
		if slot, e := s.store.Find(hash, key); e != nil {
			attrs.rule.PausedUntil = state.deadlines.PausedUntil(slot)
		}
	}
	removed := 0
	if state.deadlines.Due() && state.cache.writeMaySweep() {
		removed = state.sweepLocked(sweepStep)
	}
	if removed > 0 || !state.deadlines.Due() {
		return
	}
	// Whatever kept this call from sweeping, a live entry must not give way to an expired one.
	if _, e := s.store.Find(hash, key); e == nil && s.store.Len() >= s.store.MaxLen() {
		state.sweepOneLocked()
	}
}

// rejectsLocked reports whether a value cannot be stored, and the reason to give its callback.
func (s *shardState) rejectsLocked(attrs *attributes) (reason lru.Reason, rejected bool) {
	if attrs.rule.IsPast(s.deadlines.Now()) {
		return lru.Expired, true
	}
	return lru.Overflow, s.weights != nil && attrs.weight > s.cache.budget.Limit()
}
