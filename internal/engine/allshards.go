package engine

import (
	"fmt"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/prefetch"
)

// This file has the calls that name no key, and so visit every shard.

// Len returns the number of entries that are live at one moment.
func (c *cacheState) Len() int {
	c.sweepInSlices() // This leaves little for the visits to sweep.
	return c.atOneMoment(func(s *shardState) int { return s.slots.Len() }, false)
}

// MaxLen returns the most entries that all shards together ever hold.
func (c *cacheState) MaxLen() (sum int) {
	c.excludingResize(func(*callbackQueue) {
		c.forEachShard(func(s *shardState) { sum += s.slots.MaxLen() })
	})
	return sum
}

// Stats adds up the counters of the shards, and those of the readers that skipped the lock. They
// are not of one moment, but each only grows, so the sums never go backwards.
func (c *cacheState) Stats() (sum lru.Stats) {
	sum.Hits, sum.Misses = c.seats.Counts()
	c.forEachShard(func(s *shardState) {
		sum.Hits += s.hits
		sum.Misses += s.misses
		sum.Evictions += s.evictions
		sum.Expirations += s.expirations
		sum.Loads += s.loads
	})
	return sum
}

// LoadStats returns the counters of the loads.
func (c *cacheState) LoadStats() (sum lru.LoadStats) {
	c.forEachShard(func(s *shardState) { sum.Running += uint64(s.runningLoads) })
	sum.Failures = c.loadGroup.Failures()
	sum.Refreshes = c.loadGroup.Refreshes()
	return sum
}

// Purge removes every entry at one moment, and supersedes every load in progress.
func (c *cacheState) Purge() {
	c.reservedSlots.Store(0)
	c.atOneMoment(func(s *shardState) int {
		s.purgeLocked()
		return 0
	}, false)
}

func (s *shardState) purgeLocked() {
	s.flights.InvalidateAll()
	if callbacks := s.typed.emptyLocked(); callbacks != nil {
		s.cache.task.addCallbacks(callbacks)
	}
	if s.deadlines.Enabled() {
		s.deadlines.Clear()
	}
	if s.weights != nil {
		s.weights.Clear()
		s.onUnlock |= weightChanged
	}
	s.typed.renumberLocked(nil)
}

// emptyLocked takes the storage away from the store, in constant time. It returns the callbacks for
// the entries, or nil. They walk the old storage later, when no lock is held.
func (s *shard[K, V]) emptyLocked() *callbackJob {
	c := s.cache
	count := s.store.Len()
	entries := s.store.TakeAll()
	if s.state.has(isObserved) {
		s.observeLocked(observe.Purge, *new(K), *new(V), nil, nil)
	}
	if c.onEvict == nil || count == 0 {
		return nil
	}
	return &callbackJob{run: func() {
		list := c.newEvictionList(count)
		entries(func(_ uint32, e *entry.Entry[K, V]) bool {
			list.items = append(list.items, eviction[K, V]{key: e.Key, value: e.Value, reason: lru.Removed})
			return true
		})
		entries = nil // The old storage can be collected now.
		list.run()
	}}
}

// Resize shares a new capacity out among the shards, one at a time. A store with a limit of its own
// refuses at the first shard, which gets the largest share, so nothing has changed by then.
func (c *cacheState) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity < c.Shards() {
		return 0, fmt.Errorf("%w %d: must be from %d to %d, to leave an entry for each shard",
			lru.ErrCapacity, capacity, c.Shards(), lru.MaxCapacity)
	}
	c.excludingResize(func(later *callbackQueue) {
		shrinks := capacity < c.Cap()
		for _, s := range c.shards {
			s.withLock(later, func() {
				evictionsBefore := s.evictions
				err = s.resizeLocked(capacity)
				evicted += int(s.evictions - evictionsBefore)
			})
			if err != nil {
				return
			}
			if shrinks && len(c.shards) > 1 {
				letWaitersRun()
			}
		}
		if capacity != c.Cap() {
			c.reservedSlots.Store(0)
		}
		c.capacity.Store(int32(capacity))
	})
	return evicted, err
}

// resizeLocked gives the shard its part of the whole cache's capacity.
func (s *shardState) resizeLocked(cacheCapacity int) (err error) {
	capacity := s.cache.shardCapacity(cacheCapacity, s.index())
	switch {
	case capacity > s.slots.Cap():
		err = s.slots.RaiseCapacity(capacity)
	case capacity < s.slots.Cap():
		s.sweepAllLocked()
		s.typed.reserveEvictionsLocked(s.slots.Len() - capacity)
		err = s.rebuildLocked(capacity)
	}
	if err == nil {
		s.uses.Large = prefetch.Worthwhile(cacheCapacity)
	}
	return err
}

// Summary describes the cache in a line. It shows no entries, since formatting them would run the
// user's String methods under a lock.
func (c *cacheState) Summary(name string) string {
	return fmt.Sprintf("%s %d/%d shards %d %+v", name, c.Len(), c.Cap(), c.Shards(), c.Stats())
}
