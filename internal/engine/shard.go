package engine

import (
	"math"
	"sync"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/bravo"
	"github.com/lru/lru/internal/engine/deadline"
	"github.com/lru/lru/internal/engine/flight"
	"github.com/lru/lru/internal/engine/weight"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/prefetch"
	"github.com/lru/lru/internal/store"
)

// shard holds the keys that hash to it, behind its own lock. state.mu guards the store, and
// every field that changes. While state.bias is enabled, readers look at them without it.
//
// A shard fills four cache lines. Fields are grouped by who writes them, because a line that
// one core has written must be fetched again by the next.
type shard[K comparable, V any] struct {
	_      [0]func() // keeps the compiler from generating == for this type
	cache  *Cache[K, V]
	store  store.Store[K, V]
	shared store.SharedReader[K, V] // the store, if it is one
	buffer *evictionBuffer[K, V]    // nil without OnEvict

	state shardState

	watches *watch[K] // one for each RemoveFunc that is working on this shard
}

// shardState is the part of a shard that needs no key or value.
type shardState struct {
	typed typedShard

	// The second cache line, written by every call that takes the lock.
	mu                      sync.Mutex
	hits, misses, evictions uint64
	uses                    store.UseBuffer
	features                features
	onUnlock                unlockWork
	readCredits             uint8 // see creditsForBias
	writeSwept              bool  // the last write left no expired entries, so the next miss may skip the clock

	// The third, read by most calls and seldom written. It ends inside deadlines.
	bias      bravo.Bias
	lastTask  uint64 // the id of the last shardTask that has visited this shard
	cache     *cacheState
	slots     store.Slots     // the store
	weights   *weight.Account // nil without MaxWeight
	deadlines deadline.Schedule

	// The fourth, written by loads and by writes with a deadline.
	flights      flight.Table
	expirations  uint64
	loads        uint64
	runningLoads int
}

// typedShard is what a shardState needs from the rest of its shard.
type typedShard interface {
	deadline.Stamps
	reserveEvictionsLocked(n int)
	takeEvictionsLocked() *callbackJob
	emptyLocked() *callbackJob
	renumberLocked(from []uint32)
}

// features is a set of reasons for a call to do more than the store does. A fast path tests
// for all that concern it at once.
type features uint8

const (
	hasExpiry       features = 1 << iota
	hasSliding               // Sliding
	hasRefresh               // RefreshAfter or RefreshFunc
	hasDeadlineFunc          // DeadlineFunc
	hasWeights               // MaxWeight
	hasRounds                // the store is a store.Rounds
	isThirdParty             // the store is an adapter
	isObserved               // an observer is attached; the only feature that changes
)

func (s *shardState) has(f features) bool { return s.features&f != 0 }

// noSlot is a number that no slot has.
const noSlot uint32 = math.MaxUint32

func (s *shard[K, V]) attachStrategy(strategy store.Strategy[K, V]) {
	c := s.cache
	onRemove := s.onRemove
	if c.onEvict == nil && c.funcs.Weigh == nil && c.stamp == nil {
		// Without options, this is all that onRemove would do.
		state := &s.state
		onRemove = func(_ uint32, _ *entry.Entry[K, V], reason lru.Reason) { state.countRemovalLocked(reason) }
	}
	strategy.Attach(c.hasher, onRemove, &s.state.uses)
	s.store = strategy
	s.shared, _ = strategy.(store.SharedReader[K, V])
	c.State.strategy = strategy.Name()
}

func (s *shardState) init(c *cacheState, index int, typed typedShard, slots store.Slots) {
	c.shards[index] = s
	s.typed = typed
	s.cache = c
	s.slots = slots
	s.bias.Init(index)
	s.uses.Large = prefetch.Worthwhile(c.Cap())

	rounds, ok := slots.(store.Rounds)
	if ok {
		s.features |= hasRounds
	}
	if c.budget != nil {
		s.features |= hasWeights
		s.weights = c.budget.NewAccount(rounds)
	}
	var policy *deadline.Policy
	if c.clock != nil {
		s.features |= hasExpiry
		policy = &c.policy
	}
	if c.policy.Sliding {
		s.features |= hasSliding
	}
	if c.policy.Refreshes {
		s.features |= hasRefresh
	}
	s.deadlines.Init(policy, typed)
	s.growColumnsLocked()
}

// index returns the position of the shard in its cache.
func (s *shardState) index() int { return s.bias.Index() }

// StampAt implements [deadline.Stamps].
func (s *shard[K, V]) StampAt(slot uint32) *int64 { return s.cache.stamp(&s.store.At(slot).Value) }

// onRemove is the store's [store.RemovalFunc], so it runs under the lock. It is called for a value
// that is evicted, expires, is removed or is replaced. Only Purge removes values in bulk instead.
func (s *shard[K, V]) onRemove(slot uint32, e *entry.Entry[K, V], reason lru.Reason) {
	reason = s.state.vacateLocked(slot, reason)
	if s.buffer != nil {
		s.bufferEvictionLocked(e.Key, e.Value, reason)
	}
}

// vacateLocked forgets the value in slot, and returns the reason to report. That is Expired
// for a value past its deadline, whatever removed it.
func (s *shardState) vacateLocked(slot uint32, reason lru.Reason) lru.Reason {
	if s.weights != nil {
		s.weights.Remove(slot)
		s.onUnlock |= weightChanged
	}
	if s.deadlines.Enabled() {
		if reason != lru.Replaced { // The new value may keep the timer.
			s.deadlines.Stop(slot)
		}
		if reason != lru.Expired && s.deadlines.Due() && s.deadlines.Expired(slot) {
			reason = lru.Expired
		}
	}
	s.countRemovalLocked(reason)
	return reason
}

// discardLocked is onRemove for a value that has no slot.
func (s *shard[K, V]) discardLocked(key K, value V, reason lru.Reason) {
	s.state.countRemovalLocked(reason)
	if s.buffer != nil {
		s.bufferEvictionLocked(key, value, reason)
	}
}

func (s *shardState) countRemovalLocked(reason lru.Reason) {
	switch reason {
	case lru.Overflow:
		s.evictions++
	case lru.Expired:
		s.expirations++
	}
}

// dropLocked removes the entry in slot.
func (s *shardState) dropLocked(slot uint32, reason lru.Reason) {
	s.chargeWriteLocked()
	if reason == lru.Replaced && s.deadlines.Enabled() {
		s.deadlines.Stop(slot) // No new value takes this slot, as vacateLocked would assume.
	}
	s.slots.Drop(slot, reason)
}

// maintainLocked lets the store do the work that is due, which may evict a batch of entries.
// Expired entries give up their room first.
func (s *shardState) maintainLocked() {
	s.sweepForRoomLocked()
	if s.weights != nil && s.slots.WouldEvict() {
		s.weights.RoundEnded()
	}
	s.slots.Maintain()
}

// growColumnsLocked gives the arrays that lie beside the store an element for each slot.
func (s *shardState) growColumnsLocked() {
	size := s.slots.NumSlots()
	if s.weights != nil {
		s.weights.Grow(size)
	}
	if s.deadlines.Enabled() {
		s.deadlines.Grow(size)
	}
}

// rebuildLocked moves the entries that fit capacity to new storage, which gives them new slots.
func (s *shardState) rebuildLocked(capacity int) error {
	from, err := s.slots.Rebuild(capacity)
	if err != nil {
		return err
	}
	if s.deadlines.Enabled() {
		s.deadlines.Renumber(from)
	}
	if s.weights != nil {
		s.weights.Renumber(from)
	}
	s.typed.renumberLocked(from)
	s.growColumnsLocked()
	return nil
}

// renumberLocked follows a store that has moved the entry in slot from[i] to slot i.
func (s *shard[K, V]) renumberLocked(from []uint32) {
	s.watches.renumber(from)
	s.shrinkEvictionsLocked()
}

// minCompacted is the number of slots that is not worth giving back.
const minCompacted = 64

// compactIfSparseLocked gives storage back if less than a quarter of it is in use.
func (s *shardState) compactIfSparseLocked() {
	size := s.slots.NumSlots()
	if s.slots.Len() < size/4 && size > max(int(s.cache.reservedSlots.Load()), minCompacted) {
		_ = s.rebuildLocked(s.slots.Cap()) // The store cannot refuse the capacity that it has.
	}
}
