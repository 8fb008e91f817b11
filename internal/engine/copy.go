package engine

import (
	"slices"
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/persist"
)

// shardCopy is the live entries of one shard, oldest first.
type shardCopy[K comparable, V any] struct {
	entries []entry.Entry[K, V]
	details []slotDetails // one for each entry, or nil if they were not asked for
}

// slotDetails is what a shard keeps beside an entry.
type slotDetails struct {
	deadline  int64
	refreshAt int64
	span      time.Duration
	weight    int64
}

func (s *shardState) detailsLocked(slot uint32) slotDetails {
	details := slotDetails{deadline: clock.Never, refreshAt: clock.Never}
	if s.has(hasExpiry) {
		details.deadline = s.deadlines.Deadline(slot)
		details.span = s.deadlines.Span(slot)
	}
	if s.has(hasRefresh) {
		details.refreshAt = s.deadlines.RefreshAt(slot)
	}
	if s.has(hasWeights) {
		details.weight = s.weights.Of(slot)
	}
	return details
}

// copyShards copies the cache as it is at one moment. If also is not nil, it is called for each
// shard at that same moment, under the shard's lock.
func (c *Cache[K, V]) copyShards(withDetails bool, also func(*shardState)) []shardCopy[K, V] {
	// The memory is allocated with no lock held. A shard that outgrows it meanwhile allocates again.
	copies := make([]shardCopy[K, V], len(c.shards))
	for i, size := range c.State.estimateSizes() {
		copies[i].entries = make([]entry.Entry[K, V], 0, size)
		if withDetails {
			copies[i].details = make([]slotDetails, 0, size)
		}
	}
	c.State.atOneMoment(func(state *shardState) int {
		if also != nil {
			also(state)
		}
		target := &copies[state.index()]
		c.shards[state.index()].store.Entries()(func(slot uint32, e *entry.Entry[K, V]) bool {
			target.entries = append(target.entries, *e)
			if withDetails {
				target.details = append(target.details, state.detailsLocked(slot))
			}
			return true
		})
		return 0
	}, true)
	return copies
}

// estimateSizes returns a little more than the number of live entries in each shard.
func (c *cacheState) estimateSizes() []int {
	c.sweepInSlices()
	sizes := make([]int, c.Shards())
	c.forEachShard(func(s *shardState) {
		n := s.slots.Len()
		sizes[s.index()] = min(n+n/32+4, s.slots.MaxLen())
	})
	return sizes
}

// AllEntries yields a copy of the live entries, shard by shard.
func (c *Cache[K, V]) AllEntries(yield func(K, V) bool) {
	for _, shard := range c.copyShards(false, nil) {
		for _, e := range shard.entries {
			if !yield(e.Key, e.Value) {
				return
			}
		}
	}
}

// Export implements [persist.Source].
func (c *Cache[K, V]) Export(yield func(K, V, persist.Expiry) bool) {
	// The stamp is an entry's deadline, unless the entry slides.
	sliding := c.State.policy.Sliding
	copies := c.copyShards(sliding, nil)
	var base time.Time
	if c.stamp != nil {
		base = c.State.clock.Base()
	}
	size := func(shard int) int { return len(copies[shard].entries) }
	oldestFirst(len(copies), size, func(shard, i int) bool {
		e := &copies[shard].entries[i]
		var expiry persist.Expiry
		if sliding {
			details := &copies[shard].details[i]
			expiry = persist.Expiry{Known: true, Deadline: clock.Time(base, details.deadline), Span: details.span}
		} else if c.stamp != nil {
			expiry = persist.Expiry{Known: true, Deadline: clock.Time(base, *c.stamp(&e.Value))}
		}
		return yield(e.Key, e.Value, expiry)
	})
}

// oldestFirst yields the positions of the entries in copies of the shards, in about the order of the
// whole cache. The shards take turns, in step so that the newest entry of each comes in the last turn.
func oldestFirst(shards int, size func(shard int) int, yield func(shard, i int) bool) {
	sizes := make([]int, shards)
	largestFirst := make([]int, shards)
	for shard := range shards {
		sizes[shard] = size(shard)
		largestFirst[shard] = shard
	}
	slices.SortStableFunc(largestFirst, func(a, b int) int { return sizes[b] - sizes[a] })
	for age := sizes[largestFirst[0]]; age > 0; age-- {
		for _, shard := range largestFirst {
			if sizes[shard] < age {
				break
			}
			if !yield(shard, sizes[shard]-age) {
				return
			}
		}
	}
}

// Import implements [persist.Source]. It counts no hit or miss. The entry is older than any load in
// progress, so it does not supersede one. As with Add, a value that is too heavy or has expired counts
// as added, and goes to the callback at once.
func (c *Cache[K, V]) Import(key K, value V, expiry persist.Expiry) (added bool) {
	var attrs attributes
	if c.stamp != nil && expiry.Known {
		attrs.rule.ExpireAt(c.State.clock.Deadline(expiry.Deadline), expiry.Span)
	}
	s, hash := c.lockKey(key)
	defer s.unlock()
	if _, e := s.findLocked(hash, key); e != nil {
		return false
	}
	c.evaluate(key, value, &attrs)
	s.state.readClockLocked()
	s.putLocked(hash, key, value, &attrs)
	if s.state.has(isObserved) {
		s.observeLocked(observe.Write, key, value, &attrs, nil)
	}
	return true
}
