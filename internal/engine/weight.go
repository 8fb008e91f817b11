package engine

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/option"
)

// scale is the limit of MaxWeight, and the load of all shards against it.
//
// Keys fall evenly on the shards, so the entries of a shard that has more than
// its share of them are the oldest. A write therefore evicts from its own shard
// while that has about its share, and otherwise unlocks and sheds from the others.
type scale[K comparable, V any] struct {
	f     func(K, V) int
	limit int64

	_               [64]byte
	weight, entries atomic.Int64  // as the shards have published them
	hand            atomic.Uint32 // the shard that shed visited last
	_               [64]byte
}

func newScale[K comparable, V any](w *option.Weigher[K, V]) *scale[K, V] {
	if w == nil {
		return nil
	}
	return &scale[K, V]{f: w.Weigh, limit: w.Limit}
}

func (sc *scale[K, V]) weigh(key K, value V) int64 {
	weight := sc.f(key, value)
	if weight < 0 {
		panic(fmt.Sprintf("lru: the function given to MaxWeight returned %d: a weight must not be negative", weight))
	}
	return int64(weight)
}

// excess returns how far a change would take the cache over the limit. A total
// can pass MaxInt64 for a moment, and the difference is right even then.
func (sc *scale[K, V]) excess(change int64) int64 { return sc.weight.Load() + change - sc.limit }

// weights is what a shard knows of weight.
type weights struct {
	bySlot []uint32         // or heavy
	huge   map[uint32]int64 // by slot, for those that are heavy
	total  int64
	round  int64  // of the entries in this round, if the store has rounds
	newest uint32 // the slot written last

	// What has changed since the shard was locked.
	change, entries int64
}

const heavy = math.MaxUint32

func (w *weights) of(slot uint32) int64 {
	if weight := w.bySlot[slot]; weight != heavy {
		return int64(weight)
	}
	return w.huge[slot]
}

func (w *weights) set(slot uint32, weight int64) {
	if w.bySlot[slot] = uint32(min(weight, heavy)); weight >= heavy {
		if w.huge == nil {
			w.huge = map[uint32]int64{}
		}
		w.huge[slot] = weight
	}
}

// renumber follows a Rebuild of the store.
func (w *weights) renumber(from []uint32) {
	old := *w
	w.bySlot, w.huge = make([]uint32, len(from)), nil
	for slot, was := range from {
		w.set(uint32(slot), old.of(was))
	}
}

// Weight returns the weight of the live entries.
func (c *Cache[K, V]) Weight() (weight int64) {
	if c.scale == nil {
		return 0
	}
	c.sweepInSlices()
	return c.scale.weight.Load()
}

// shed evicts from the shards in turn until the weight fits. It spares the entry
// just stored in from, for as long as any other can go.
func (c *Cache[K, V]) shed(from *shard[K, V], left *[]leaver[K, V]) (evicted bool) {
	for idle := 0; c.scale.excess(0) > 0; idle++ {
		s := c.shards[c.scale.hand.Add(1)%uint32(len(c.shards))]
		keep := 0
		if idle < 2*len(c.shards) {
			if keep = c.fairShare(); s == from {
				keep = max(keep, 1)
			}
		}
		removed, live := s.shed(keep, s == from, left)
		if evicted = evicted || live; removed {
			idle = 0
		}
	}
	return evicted
}

// fairShare returns a number of entries a little below that of the mean shard.
func (c *Cache[K, V]) fairShare() int {
	return int(c.scale.entries.Load() * 7 / 8 / int64(len(c.shards)))
}

func (s *shard[K, V]) shed(keep int, spareNewest bool, left *[]leaver[K, V]) (removed, evicted bool) {
	s.lock()
	defer s.handOver(left)
	if s.next != never {
		s.tick()
	}
	length, evictions, spare := s.store.Len(), s.evictions, none
	if spareNewest {
		spare = s.weights.newest
	}
	s.trim(keep, spare)
	return s.store.Len() < length, s.evictions != evictions
}

// The methods below need the lock, and weights.

// none is no slot.
const none = ^uint32(0)

func (s *shard[K, V]) weigh(slot uint32, weight int64) {
	w := s.weights
	if int(slot) >= len(w.bySlot) {
		s.growColumns()
	}
	w.set(slot, weight)
	w.newest = slot
	w.total, w.round, w.change, w.entries = w.total+weight, w.round+weight, w.change+weight, w.entries+1
}

func (s *shard[K, V]) unweigh(slot uint32) {
	w := s.weights
	weight := w.of(slot)
	w.total, w.change, w.entries = w.total-weight, w.change-weight, w.entries-1
	if s.rounds != nil && s.rounds.InRound(slot) {
		w.round -= weight
	}
}

// balance follows a use of slot.
func (s *shard[K, V]) balance(slot uint32) {
	c, w := s.cache, s.weights
	if w.change > 0 && c.scale.excess(w.change) > 0 {
		keep := 1
		if len(c.shards) > 1 {
			keep = max(c.fairShare(), 1)
		}
		s.trim(keep, slot)
	}
	if s.rounds != nil && w.round >= max(w.total, c.scale.limit/int64(len(c.shards)), 2)/2 && s.rounds.EndRound() {
		w.round = 0
	}
}

// weighRound counts the weight of the round again.
func (s *shard[K, V]) weighRound() {
	s.weights.round = 0
	for slot := range s.store.Entries() {
		if s.rounds.InRound(slot) {
			s.weights.round += s.weights.of(slot)
		}
	}
}

// trim removes entries until the weight fits: expired ones, and then the coldest
// but for spare, down to keep.
func (s *shard[K, V]) trim(keep int, spare uint32) {
	for s.cache.scale.excess(s.weights.change) > 0 {
		if s.sweep(1) > 0 {
			continue
		}
		if s.store.Len() <= keep {
			return
		}
		s.drop(s.store.Coldest(spare), lru.Overflow)
	}
}

// publishWeight reports whether this shard took the cache over its limit.
func (s *shard[K, V]) publishWeight() (over bool) {
	sc, w := s.cache.scale, s.weights
	if w.entries != 0 {
		sc.entries.Add(w.entries)
		w.entries = 0
	}
	if w.change != 0 {
		over = sc.weight.Add(w.change)-sc.limit > 0 && w.change > 0
		w.change = 0
	}
	return over
}
