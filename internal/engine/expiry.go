package engine

import (
	"math"
	"math/rand/v2"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/callstack"
	"github.com/lru/lru/internal/inline"
)

// To sweep is to remove expired entries. These are limits on one sweep.
const (
	sweepStep  = 16  // for a call that names a key, beyond the entries whose room it needs
	sweepSlice = 256 // for a call that removes many, before it lets other calls in
	noLimit    = math.MaxInt
)

// now returns the time for a lookup. Reading the clock costs about as much as the rest of a hit, so
// the keys of a batch share a reading.
func (c *cacheState) now(batch *batchContext) (now int64) {
	inline.Do1(func() {
		if batch != nil {
			now = batch.now
		} else {
			now = c.clock.Now()
		}
	})
	return now
}

// readClockLocked tells the timers the time, in a cache with expiry.
func (s *shardState) readClockLocked() {
	if s.deadlines.Enabled() {
		s.deadlines.SetNow(s.cache.clock.Now())
	}
}

// advanceLocked tells the timers a time that was read before the shard was locked. Another call may
// have given them a later one since.
func (s *shardState) advanceLocked(now int64) {
	s.deadlines.SetNow(max(now, s.deadlines.Now()))
}

// missSkipsClockLocked reports whether a miss can do without the time, and uses up that permission. A
// miss needs the time only to sweep, which it leaves to the writes for as long as they keep up.
func (s *shardState) missSkipsClockLocked() (skip bool) {
	skip = s.writeSwept
	s.writeSwept = false
	return skip
}

// isLiveLocked reports whether a Find found an entry that has not expired. It may sweep.
func (s *shardState) isLiveLocked(slot uint32, found bool) bool {
	if !found && s.missSkipsClockLocked() {
		return false
	}
	now := s.cache.clock.Now()
	if now >= s.deadlines.Next() {
		return s.checkExpiryLocked(now, slot, found, true)
	}
	// Recording the time writes a cache line. It is needed only by an Update that does more with it
	// than keep the entry's deadline.
	if s.has(hasSliding | hasRefresh | hasDeadlineFunc | isObserved) {
		s.deadlines.SetNow(now)
	}
	return found
}

// checkExpiryLocked is for a lookup at a time when something may have expired. It reports whether
// the lookup found a live entry. If asked, it sweeps a little, beginning with that entry.
func (s *shardState) checkExpiryLocked(now int64, slot uint32, found, sweep bool) (live bool) {
	s.advanceLocked(now)
	expired := found && s.deadlines.Expired(slot)
	if sweep && !s.cache.expiryCallbackRunning() {
		if expired {
			s.dropLocked(slot, lru.Expired)
		}
		s.sweepLocked(sweepStep)
	}
	return found && !expired
}

// expiryCallbackRunning reports whether some goroutine is running callbacks for expired entries.
//
// A call from inside such a callback must not sweep more than it needs for room. It would set off more
// callbacks, which would call the cache again, ever deeper, through the whole backlog. So meanwhile no
// lookup sweeps, in any goroutine. Lookups add no entries, so they can afford not to.
func (c *cacheState) expiryCallbackRunning() bool { return c.expiryCallbacks.Load() > 0 }

// writeMaySweep reports whether a write may sweep more than it needs for room.
//
// Writes cannot all stop sweeping while a callback runs, or one slow callback would let expired entries
// pile up without bound. Only the stack tells a write from inside the callback from any other. A load that
// the callback started counts as inside, since the callback may be waiting for it.
//
// A look at the stack is slow, so only one write in four takes it. That keeps up, because four writes add
// at most four entries, and one sweep removes up to sweepStep.
func (c *cacheState) writeMaySweep() bool {
	if !c.expiryCallbackRunning() {
		return true
	}
	return rand.N(4) == 0 && !callstack.Marked()
}

// sweepLocked removes up to limit entries that had expired at the last reading of the clock. It may
// remove fewer while more are due, since moving the timer of a sliding entry counts as a step too.
func (s *shardState) sweepLocked(limit int) (removed int) {
	for step := 0; step < limit && s.deadlines.Due(); step++ {
		if slot, expired := s.deadlines.Step(); expired {
			s.dropLocked(slot, lru.Expired)
			removed++
		}
	}
	return removed
}

// sweepOneLocked removes one expired entry, and reports false if there is none.
func (s *shardState) sweepOneLocked() (removed bool) {
	for s.deadlines.Due() {
		if s.sweepLocked(1) > 0 {
			return true
		}
	}
	return false
}

// sweepForRoomLocked sweeps until the store need not evict, or nothing more has expired.
func (s *shardState) sweepForRoomLocked() {
	for s.deadlines.Due() && s.slots.WouldEvict() {
		s.sweepOneLocked()
	}
}

// sweepAsOfLocked is sweepLocked for a time that was read before the shard was locked.
func (s *shardState) sweepAsOfLocked(now int64, limit int) (removed int) {
	if !s.deadlines.HasTimers() {
		return 0
	}
	s.advanceLocked(now)
	return s.sweepLocked(limit)
}

// sweepAllLocked removes every entry that has expired by now.
func (s *shardState) sweepAllLocked() {
	if s.deadlines.HasTimers() {
		s.readClockLocked()
		s.sweepLocked(noLimit)
	}
}

// RemoveExpired sweeps every shard, and gives back storage that is mostly unused.
func (c *cacheState) RemoveExpired() (removed int) {
	removed = c.sweepInSlices()
	c.forEachShard((*shardState).compactIfSparseLocked)
	return removed
}

// sweepInSlices removes what has expired by now, and lets other calls in between.
//
// It runs the callbacks after each slice, unless it may have been called by one. It then sweeps
// everything first, so that the next callback's call finds nothing to do.
func (c *cacheState) sweepInSlices() (removed int) {
	if c.clock == nil {
		return 0
	}
	var callbacks callbackQueue
	defer callbacks.run()
	start := c.clock.Now()
	maybeInCallback := c.expiryCallbackRunning()
	for _, s := range c.shards {
		for more := true; more; {
			s.withLock(&callbacks, func() {
				if s.deadlines.Next() <= start {
					removed += s.sweepAsOfLocked(start, sweepSlice)
				}
				more = s.deadlines.Next() <= start
			})
			if !maybeInCallback {
				callbacks.run()
			}
			if more {
				letWaitersRun()
			}
		}
	}
	return removed
}

// sweepPeriodically is SweepEvery. It keeps a timer and no goroutine, and the timer does not keep the
// cache alive.
func sweepPeriodically(cache weak.Pointer[cacheState], period time.Duration) {
	time.AfterFunc(period, func() {
		c := cache.Value()
		if c == nil {
			return
		}
		defer sweepPeriodically(cache, period)
		// A panic cuts a sweep short. Go on for as long as each try gets further.
		expirations := c.Stats().Expirations
		for !c.tryRemoveExpired() {
			before := expirations
			expirations = c.Stats().Expirations
			if expirations == before {
				return
			}
		}
	})
}

// tryRemoveExpired reports false if a panic, which it drops, cut the sweep short.
func (c *cacheState) tryRemoveExpired() (finished bool) {
	defer func() { _ = recover() }()
	c.RemoveExpired()
	return true
}
