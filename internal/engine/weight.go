package engine

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/store"
)

// scale is the limit of MaxWeight, and the load of all shards against it.
//
// Keys fall evenly on the shards, so the entries of a shard that has more than
// its share of them are the oldest. A write therefore evicts from its own shard
// while that has about its share, and otherwise unlocks and sheds from the others.
//
// A write publishes its weight and then reads the limit, and SetMaxWeight stores
// the limit and then reads the weight. So if they are over it, one of them sheds.
type scale struct {
	limit atomic.Int64

	_               [64]byte
	weight, entries atomic.Int64  // as the shards have published them
	hand            atomic.Uint32 // the shard that shed visited last
	_               [64]byte
}

func checkWeight(weight int) int64 {
	if weight < 0 {
		panic(fmt.Sprintf("lru: the function given to MaxWeight returned %d: a weight must not be negative", weight))
	}
	return int64(weight)
}

// excess returns how far a change would take the cache over the limit. A total
// can pass MaxInt64 for a moment, and the difference is right even then.
func (sc *scale) excess(change int64) int64 { return sc.weight.Load() + change - sc.limit.Load() }

// weights is what a shard knows of weight. Its lock guards them.
type weights struct {
	bySlot []uint32         // or heavy
	huge   map[uint32]int64 // by slot, for those that are heavy
	rounds store.Rounds     // the store, if it is one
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

func (w *weights) unweigh(slot uint32) {
	weight := w.of(slot)
	w.total, w.change, w.entries = w.total-weight, w.change-weight, w.entries-1
	if w.rounds != nil && w.rounds.InRound(slot) {
		w.round -= weight
	}
}

// renumber follows a Rebuild of the store.
func (w *weights) renumber(from []uint32) {
	old := *w
	w.bySlot, w.huge, w.round = make([]uint32, len(from)), nil, 0
	for slot, was := range from {
		if w.set(uint32(slot), old.of(was)); w.rounds != nil && w.rounds.InRound(uint32(slot)) {
			w.round += old.of(was)
		}
	}
}

// Weight returns the weight of the live entries.
func (w *Whole) Weight() (weight int64) {
	if w.scale == nil {
		return 0
	}
	w.sweepInSlices()
	return w.scale.weight.Load()
}

// MaxWeight returns the limit, or 0 if there is none.
func (w *Whole) MaxWeight() int64 {
	if w.scale == nil {
		return 0
	}
	return w.scale.limit.Load()
}

// SetMaxWeight changes the limit, and evicts until the rest fits.
func (w *Whole) SetMaxWeight(limit int64) error {
	switch {
	case w.scale == nil:
		return errors.New("lru: SetMaxWeight needs a cache that was made with concurrent.MaxWeight")
	case limit <= 0:
		return fmt.Errorf("lru: invalid limit %d for SetMaxWeight: must be above zero", limit)
	}
	w.sweepInSlices() // or one shard might evict while another has expired entries
	var left reports
	defer left.run()
	w.scale.limit.Store(limit)
	if w.shed(nil, func(s *core) { s.release(&left) }) {
		w.compact()
	}
	return nil
}

// shed evicts from the shards in turn until the weight fits. It spares the entry
// just stored in from, for as long as any other can go. release frees a shard.
func (w *Whole) shed(from *core, release func(*core)) (evicted bool) {
	for idle := 0; w.scale.excess(0) > 0; idle++ {
		s := w.members[w.scale.hand.Add(1)%uint32(len(w.members))].core
		keep := 0
		if idle < 2*len(w.members) {
			if keep = w.fairShare(); s == from {
				keep = max(keep, 1)
			}
		}
		removed, live := s.shed(keep, s == from, release)
		if evicted = evicted || live; removed {
			idle = 0
		}
	}
	return evicted
}

// fairShare returns a number of entries a little below that of the mean shard.
func (w *Whole) fairShare() int {
	return int(w.scale.entries.Load() * 7 / 8 / int64(len(w.members)))
}

func (s *core) shed(keep int, spareNewest bool, release func(*core)) (removed, evicted bool) {
	s.lock()
	defer release(s)
	if s.next != clock.Never {
		s.tick()
	}
	length, evictions, spare := s.slots.Len(), s.evictions, none
	if spareNewest {
		spare = s.weights.newest
	}
	s.trim(keep, spare)
	return s.slots.Len() < length, s.evictions != evictions
}

// The methods below need the lock, and weights.

// none is no slot.
const none = ^uint32(0)

func (s *core) weigh(slot uint32, weight int64) {
	w := s.weights
	if int(slot) >= len(w.bySlot) {
		s.growColumns()
	}
	w.set(slot, weight)
	w.newest = slot
	w.total, w.round, w.change, w.entries = w.total+weight, w.round+weight, w.change+weight, w.entries+1
}

// balance follows a use of slot.
func (s *core) balance(slot uint32) {
	sc, w, shards := s.whole.scale, s.weights, len(s.whole.members)
	if w.change > 0 && sc.excess(w.change) > 0 {
		keep := 1
		if shards > 1 {
			keep = max(s.whole.fairShare(), 1)
		}
		s.trim(keep, slot)
	}
	if w.rounds != nil && w.round >= max(w.total, sc.limit.Load()/int64(shards), 2)/2 && w.rounds.EndRound() {
		w.round = 0
	}
}

// trim removes entries until the weight fits: expired ones, and then the coldest
// but for spare, down to keep.
func (s *core) trim(keep int, spare uint32) {
	for s.whole.scale.excess(s.weights.change) > 0 {
		if s.sweep(1) > 0 {
			continue
		}
		if s.slots.Len() <= keep {
			return
		}
		s.drop(s.slots.Victim(spare), lru.Overflow)
	}
}

// publishWeight reports whether this shard took the cache over its limit.
func (s *core) publishWeight() (over bool) {
	sc, w := s.whole.scale, s.weights
	if w.entries != 0 {
		sc.entries.Add(w.entries)
		w.entries = 0
	}
	if w.change != 0 {
		over = sc.weight.Add(w.change)-sc.limit.Load() > 0 && w.change > 0
		w.change = 0
	}
	return over
}
