package engine

import (
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/store"
)

// lookupMode says what a lookup is for, and so when its caller has more to do under the lock.
type lookupMode uint8

const (
	forGet   lookupMode = iota // there is nothing more to do
	forAdd                     // after a miss, the caller adds a value
	forLoad                    // after a miss or a stale hit, the caller starts a load
	forRetry                   // as forLoad, by a call that has been counted and has swept already
	forPeek                    // no use, and not counted; only for readShared
)

// lookupResult is what a lookup found.
type lookupResult uint8

const (
	miss     lookupResult = iota
	hit                   // a live value
	staleHit              // a live value that is due for a refresh, for a caller that has a loader
)

// lookup is the arguments of getOrLock that need no key.
type lookup struct {
	wide  uint64 // the hash of the key
	mode  lookupMode
	batch *batchContext // nil unless the call is a GetOrLoadMany
}

// lockedKey is the shard of a key, which is locked, and the key's hash for its store.
type lockedKey[K comparable, V any] struct {
	shard *shard[K, V]
	hash  uint32
}

// GetValue returns the live value of key, and counts a hit or a miss.
func (c *Cache[K, V]) GetValue(key K) (value V, found bool) {
	value, found, _ = c.getOrLock(key, forGet, nil)
	return value, found
}

// getOrLock is the use of a key with which Get, GetOrAdd and the calls with a loader begin. If the
// mode has more to do, it returns with the shard still locked, and the caller must unlock it.
// Otherwise locked.shard is nil.
func (c *Cache[K, V]) getOrLock(key K, mode lookupMode, batch *batchContext) (value V, found bool, locked lockedKey[K, V]) {
	wide := c.hasher.Wide(key)
	s, hash := c.shardFor(wide)
	state := &s.state
	if state.bias.Enabled() && mode != forRetry {
		if value, found, done := s.readShared(hash, key, mode, batch); done {
			return value, found, locked
		}
	}

	state.lockInline()
	result := miss
	if state.has(isThirdParty) {
		value, result = s.useThirdPartyLocked(key, lookup{wide, mode, batch})
	} else {
		// Nothing in a strategy can panic, so this path does without a deferred unlock.
		slot, e, effect := s.store.Use(hash, key)
		if e != nil {
			value, result = e.Value, hit
		}
		if state.needsBookkeeping(effect) {
			result = state.afterUseLocked(slot, result, effect, lookup{wide, mode, batch})
			if result == miss {
				value = *new(V)
			}
		}
	}
	found = result != miss
	if mode != forRetry {
		state.countLookupLocked(found)
	}
	if result != hit && mode != forGet {
		return value, found, lockedKey[K, V]{s, hash}
	}

	state.maybeEnableSharedReadsLocked()
	if !state.tryUnlock() {
		s.unlockFor(batch)
	}
	return value, found, locked
}

func (s *shardState) countLookupLocked(found bool) {
	if found {
		s.hits++
	} else {
		s.misses++
	}
}

// needsBookkeeping reports whether a Use with that effect must be followed by afterUseLocked.
func (s *shardState) needsBookkeeping(effect store.Effect) bool {
	return s.deadlines.HasTimers() || s.has(hasRefresh|hasRounds|isObserved) || effect == store.MaintenanceDue
}

// afterUseLocked follows a Use of the store, which found the key in slot or did not find it.
func (s *shardState) afterUseLocked(slot uint32, result lookupResult, effect store.Effect, l lookup) lookupResult {
	if result == hit {
		if effect == store.Unchanged {
			s.readCredits++
		} else if s.has(hasRounds) {
			s.joinRoundLocked(slot)
		}
	}

	switch {
	case !s.deadlines.HasTimers() && !s.has(hasRefresh|isObserved):
		// Time does not matter.
	case s.has(isObserved):
		result = s.applyTimeAndObserveLocked(slot, result, l)
	case result == hit || !s.missSkipsClockLocked():
		now := s.cache.now(l.batch)
		// A plain hit ends here. It does not record the time, so as not to write that cache line.
		if now >= s.deadlines.Next() || s.has(hasSliding|hasRefresh) {
			result = s.applyTimeLocked(now, slot, result, l.mode)
		}
	}

	if effect == store.MaintenanceDue {
		s.maintainLocked()
	}
	if s.has(hasRounds) && effect != store.Unchanged && s.weights != nil {
		s.weights.MaybeEndRound()
	}
	return result
}

// applyTimeLocked turns a hit into a miss if the entry has expired, or into a stale hit if it is due
// for a refresh, and starts a sliding TTL again. It may sweep.
func (s *shardState) applyTimeLocked(now int64, slot uint32, result lookupResult, mode lookupMode) lookupResult {
	live := result == hit
	if now >= s.deadlines.Next() {
		live = s.checkExpiryLocked(now, slot, live, mode != forRetry)
	}
	if !live {
		return miss
	}
	if s.has(hasSliding) {
		s.deadlines.Slide(slot, now)
	}
	if s.has(hasRefresh) && (mode == forLoad || mode == forRetry) && now >= s.deadlines.RefreshAt(slot) {
		return staleHit
	}
	return hit
}

// joinRoundLocked notes that a hit was the first use of slot in the store's current round.
func (s *shardState) joinRoundLocked(slot uint32) {
	s.chargeWriteLocked()
	if s.weights != nil {
		s.weights.AddToRound(slot)
	}
}

// readShared tries to answer a lookup without the lock. It reports false for done if the lookup
// would have to write, or its caller needs the lock for what follows.
func (s *shard[K, V]) readShared(hash uint32, key K, mode lookupMode, batch *batchContext) (value V, found, done bool) {
	state := &s.state
	seat := state.beginSharedRead()
	if seat == nil {
		return value, false, false
	}
	slot, e, unchanged := s.shared.FindShared(hash, key)
	found = e != nil
	done = mode == forPeek || unchanged && (found || mode == forGet)
	if done && state.deadlines.Enabled() {
		done = state.checkTimeShared(slot, found, mode, batch)
	}
	if done && found {
		value = e.Value
	}
	if done && mode != forPeek {
		if found {
			seat.Hits++
		} else {
			seat.Misses++
		}
	}
	seat.EndRead()
	return value, found, done
}

// checkTimeShared reports whether time leaves a reader nothing to do under the lock: nothing in the
// shard has expired, the value is not stale, and a sliding TTL could be started again.
func (s *shardState) checkTimeShared(slot uint32, found bool, mode lookupMode, batch *batchContext) bool {
	now := s.cache.now(batch)
	if now >= s.deadlines.Next() {
		return false
	}
	if !found || mode == forPeek {
		return true
	}
	policy := &s.cache.policy // The features are on a cache line that writers own.
	if policy.Refreshes && mode == forLoad && now >= s.deadlines.RefreshAt(slot) {
		return false
	}
	return !policy.Sliding || s.deadlines.TrySlide(slot, now)
}

// PeekValue returns the live value of key without using it.
func (c *Cache[K, V]) PeekValue(key K) (value V, found bool) {
	s, hash := c.shardFor(c.hash(key))
	if s.state.bias.Enabled() {
		if value, found, done := s.readShared(hash, key, forPeek, nil); done {
			return value, found
		}
	}
	s.state.lock()
	defer s.unlock()
	if _, e := s.findLocked(hash, key); e != nil {
		return e.Value, true
	}
	return value, false
}

// ContainsKey reports whether key has a live value, without using it.
func (c *Cache[K, V]) ContainsKey(key K) bool {
	if c.State.strategy == "" && c.stamp == nil {
		return c.containsThirdParty(key)
	}
	_, found := c.PeekValue(key)
	return found
}

// Deadline returns when key expires, or the zero time if it never does. It needs expiry.
func (c *Cache[K, V]) Deadline(key K) (deadline time.Time, found bool) {
	s, hash := c.lockKey(key)
	defer s.unlock()
	slot, e := s.findLocked(hash, key)
	if e == nil {
		return deadline, false
	}
	return clock.Time(c.State.clock.Base(), s.state.deadlines.Deadline(slot)), true
}

// findLocked returns the live entry of key, or nil, without using it. It may sweep.
func (s *shard[K, V]) findLocked(hash uint32, key K) (slot uint32, e *entry.Entry[K, V]) {
	slot, e = s.store.Find(hash, key)
	if s.state.deadlines.HasTimers() && !s.state.isLiveLocked(slot, e != nil) {
		return 0, nil
	}
	return slot, e
}
