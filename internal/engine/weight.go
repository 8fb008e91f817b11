package engine

import (
	"errors"
	"fmt"

	"github.com/lru/lru"
)

// MaxWeight limits the whole cache, and not each shard. Keys fall evenly on the shards, so a shard
// with more than its share of the entries has the oldest ones. A write therefore evicts from its own
// shard while that has about its share. If that is not enough, it evicts from the others after it has
// unlocked its own.

// Weight returns the weight of the live entries.
func (c *cacheState) Weight() int64 {
	if c.budget == nil {
		return 0
	}
	c.sweepInSlices()
	return c.budget.Total()
}

// MaxWeight returns the limit, or 0 if there is none.
func (c *cacheState) MaxWeight() int64 {
	if c.budget == nil {
		return 0
	}
	return c.budget.Limit()
}

// SetMaxWeight changes the limit, and evicts until the rest fits.
func (c *cacheState) SetMaxWeight(limit int64) error {
	if c.budget == nil {
		return errors.New("lru: SetMaxWeight needs a cache that was made with concurrent.MaxWeight")
	}
	if limit <= 0 {
		return fmt.Errorf("lru: invalid limit %d for SetMaxWeight: must be above zero", limit)
	}
	c.sweepInSlices() // Otherwise one shard might evict while another has expired entries.
	var callbacks callbackQueue
	defer callbacks.run()
	c.budget.SetLimit(limit)
	c.evictToBudget(nil, &callbacks)
	return nil
}

func (s *shardState) addWeightLocked(slot uint32, weight int64) {
	if int(slot) >= s.weights.NumSlots() {
		s.growColumnsLocked()
	}
	s.weights.Add(slot, weight)
	s.onUnlock |= weightChanged
}

// fitWeightLocked ends a write to slot, and evicts this shard's part of any excess. It may change the
// slots of all entries.
func (s *shardState) fitWeightLocked(slot uint32) {
	if s.weights.Gained() && s.weights.OverBudget() {
		keep := 1
		if len(s.cache.shards) > 1 {
			keep = max(s.cache.budget.FairShare(), 1)
		}
		s.trimWeightLocked(keep, slot)
	}
	s.weights.MaybeEndRound()
}

// trimWeightLocked removes entries until the weight fits: first expired ones, and then the oldest
// other than protected, down to keep entries. It may change the slots of the rest.
func (s *shardState) trimWeightLocked(keep int, protected uint32) {
	for s.weights.OverBudget() {
		if s.sweepOneLocked() {
			continue
		}
		if s.weights.Len() <= keep {
			break
		}
		s.dropLocked(s.slots.Victim(protected), lru.Overflow)
	}
	// When large values follow small ones, the unused slots could outweigh the limit.
	if s.weights.Len() < s.weights.NumSlots()/4 {
		s.compactIfSparseLocked()
	}
}

// evictToBudget evicts from the shards in turn until the weight fits. No lock may be held. writer is
// the shard whose write caused the excess, or nil. Its newest entry stays while any other can go.
func (c *cacheState) evictToBudget(writer *shardState, later *callbackQueue) (evicted bool) {
	fruitless := 0 // visits in a row that removed nothing
	for c.budget.Exceeded() {
		s := c.shards[c.budget.NextTurn()]
		// Each shard keeps its share, unless two laps show that the weight cannot fit that way.
		keep := 0
		if fruitless < 2*len(c.shards) {
			keep = c.budget.FairShare()
			if s == writer {
				keep = max(keep, 1)
			}
		}
		s.withLock(later, func() {
			entries, evictions := s.weights.Len(), s.evictions
			protected := noSlot
			if s == writer {
				protected = s.weights.Newest()
			}
			if s.deadlines.HasTimers() {
				s.readClockLocked()
			}
			s.trimWeightLocked(keep, protected)
			evicted = evicted || s.evictions != evictions
			if s.weights.Len() < entries {
				fruitless = 0
			} else {
				fruitless++
			}
		})
	}
	return evicted
}
