package engine

import (
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/prefetch"
	"github.com/lru/lru/internal/store"
)

// Whole is a cache apart from its keys and values. Its fields do not change after
// [New], unless they are atomic.
type Whole struct {
	clock        *clock.Clock  // nil without expiry
	ttl          time.Duration // never expires if not above zero
	refreshAfter time.Duration // or 0
	sliding      bool
	adapted      bool    // some store is foreign
	scale        *scale  // nil without MaxWeight
	readers      readers // empty unless hits can be shared

	loadTimeout time.Duration // or 0
	throttle    *throttle     // nil without RefreshLimit
	members     []member

	// These come last, away from what every call reads.
	capacity            atomic.Int32
	reporting           atomic.Int32 // the calls that are running callbacks for expired entries
	failures, refreshes atomic.Uint64
}

// member is the two halves of a shard.
type member struct {
	*core
	contents
}

// MaxShards is the largest number of shards that may be asked for.
const MaxShards = 1 << 16

func countShards(capacity, asked int) (int, error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if asked < 0 || asked > MaxShards {
		return 0, fmt.Errorf("lru: invalid number of shards %d: must be from 0 to %d", asked, MaxShards)
	}
	if asked == 0 {
		// Enough that goroutines seldom meet, and each large enough that the
		// keys fall on them about evenly.
		return max(min(64*runtime.GOMAXPROCS(0), capacity/128, 256), 1), nil
	}
	return min(asked, capacity), nil
}

// configure, then enrol for each shard, and then start make a Whole.
func (w *Whole) configure(s *option.Settings, capacity, shards int, expires bool, ttl time.Duration) {
	w.capacity.Store(int32(capacity))
	w.members = make([]member, shards)
	w.ttl, w.sliding, w.refreshAfter, w.loadTimeout = ttl, s.Sliding, orZero(s.RefreshAfter), orZero(s.LoadTimeout)
	if w.clock = s.Clock; expires && w.clock == nil {
		w.clock = clock.New(orZero(s.CoarseClock))
	}
	if s.MaxWeight != nil {
		w.scale = new(scale)
		w.scale.limit.Store(*s.MaxWeight)
	}
	if s.RefreshLimit != nil {
		w.throttle = &throttle{limit: *s.RefreshLimit}
	}
}

func (w *Whole) enrol(i int, m member, slots store.Slots) {
	w.members[i] = m
	m.whole, m.id, m.next, m.slots, m.reserved = w, uint32(i+1), clock.Never, slots, int32(slots.NumSlots())
	m.notes.Large = prefetch.Worthwhile(w.Cap())
	rounds, ok := slots.(store.Rounds)
	if m.hasRounds = ok; w.scale != nil {
		m.weights = &weights{rounds: rounds}
	}
	if w.clock != nil {
		m.timers = new(timers)
	}
	m.growColumns()
}

func (w *Whole) start(s *option.Settings) {
	if w.members[0].hasRounds && !w.sliding {
		w.readers = newReaders(w.Cap())
	}
	if s.SweepEvery != nil {
		sweepLater(weak.Make(w), *s.SweepEvery)
	}
}

// share returns the capacity of shard i. The first has the largest.
func (w *Whole) share(capacity, i int) int {
	return (capacity + len(w.members) - 1 - i) / len(w.members)
}

// roomFor returns how many of so many entries may fall on one shard: the mean,
// and six standard deviations.
func (w *Whole) roomFor(entries int) int {
	if len(w.members) == 1 || entries == 0 {
		return entries
	}
	mean := entries/len(w.members) + 1
	return mean + 6*int(math.Sqrt(float64(mean))+1)
}

// Cap is that of [lru.Cache].
func (w *Whole) Cap() int { return int(w.capacity.Load()) }

// Shards returns the number of shards.
func (w *Whole) Shards() int { return len(w.members) }

func orZero(d *time.Duration) time.Duration {
	if d == nil {
		return 0
	}
	return *d
}
