package engine

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/engine/bravo"
	"github.com/lru/lru/internal/engine/deadline"
	"github.com/lru/lru/internal/engine/flight"
	"github.com/lru/lru/internal/engine/weight"
	"github.com/lru/lru/internal/option"
)

// cacheState is the part of a cache that needs no key or value.
type cacheState struct {
	// These do not change after New.
	clock        *clock.Clock // nil without expiry
	policy       deadline.Policy
	budget       *weight.Budget // nil without MaxWeight
	seats        bravo.Seats    // empty unless hits can skip the lock
	shards       []*shardState
	refreshPause time.Duration // of RefreshLimit, or 0
	strategy     string        // its package's name, or "" for a third-party cache

	task shardTask

	// The fields below are written now and then, so they lie away from what every call reads.
	loadGroup flight.Group
	resizeMu  sync.Mutex   // held during Resize, so that two cannot leave a mixture of capacities
	capacity  atomic.Int32 // of all shards together
	// reservedSlots is the storage that Preallocate took in each shard, until a Resize or Purge.
	reservedSlots atomic.Int32
	// expiryCallbacks counts the callbackJobs for expired entries that are running.
	expiryCallbacks atomic.Int32

	// Whoever sets observing may write readObserver, while no shard has the flag isObserved.
	// A shard that has it may read readObserver under its lock.
	observing    atomic.Bool
	readObserver readObserver
}

// MaxShards is the largest number of shards that may be asked for.
const MaxShards = 1 << 16

// maxWeightedShards is the most shards that a cache with MaxWeight chooses by itself. Its
// capacity says nothing of how many values fit, which may be only a few hundred. Order of use
// holds within a shard, so each shard needs enough of them for that order to mean something.
const maxWeightedShards = 16

func chooseShards(capacity, asked int, weighted bool) (int, error) {
	if asked < 0 || asked > MaxShards {
		return 0, fmt.Errorf("lru: invalid number of shards %d: must be from 0 to %d", asked, MaxShards)
	}
	if asked > 0 {
		return min(asked, capacity), nil
	}
	// Enough that goroutines seldom meet, and each large enough to get about its share of keys.
	shards := min(64*runtime.GOMAXPROCS(0), capacity/128, 256)
	if weighted {
		shards = min(shards, maxWeightedShards)
	}
	return max(shards, 1), nil
}

// init comes before the shards are made, and start after.
func (c *cacheState) init(settings *option.Settings, capacity, shards int, expires bool, ttl time.Duration) error {
	if err := lru.CheckCapacity(capacity); err != nil {
		return err
	}
	shards, err := chooseShards(capacity, shards, settings.MaxWeight != nil)
	if err != nil {
		return err
	}
	c.capacity.Store(int32(capacity))
	c.shards = make([]*shardState, shards)

	c.clock = settings.Clock
	if expires && c.clock == nil {
		c.clock = clock.New(orZero(settings.CoarseClock))
	}
	c.policy = deadline.Policy{
		TTL:          ttl,
		Sliding:      settings.Sliding,
		Refreshes:    settings.Refreshes(),
		RefreshAfter: orZero(settings.RefreshAfter),
		Jitter:       orZero(settings.Jitter),
	}
	if settings.MaxWeight != nil {
		c.budget = weight.NewBudget(*settings.MaxWeight, shards)
	}
	c.loadGroup.Timeout = orZero(settings.LoadTimeout)
	if limit := settings.RefreshLimit; limit != nil {
		c.loadGroup.MaxRefreshes = limit.AtOnce
		c.refreshPause = limit.Pause
	}
	return nil
}

func (c *cacheState) start(settings *option.Settings) {
	c.reservedSlots.Store(int32(c.shards[0].slots.NumSlots()))
	c.initSharedReads()
	if settings.SweepEvery != nil {
		sweepPeriodically(weak.Make(c), *settings.SweepEvery)
	}
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

// shardCapacity returns the part of a capacity that goes to shard i. The first gets the most.
func (c *cacheState) shardCapacity(capacity, i int) int {
	return (capacity + len(c.shards) - 1 - i) / len(c.shards)
}

// slotsPerShard returns how many of so many entries may fall on one shard: the mean, and six
// standard deviations more.
func (c *cacheState) slotsPerShard(entries int) int {
	if len(c.shards) == 1 || entries == 0 {
		return entries
	}
	mean := entries/len(c.shards) + 1
	return mean + 6*int(math.Sqrt(float64(mean))+1)
}

// Cap returns the capacity of all shards together.
func (c *cacheState) Cap() int { return int(c.capacity.Load()) }

// Shards returns the number of shards.
func (c *cacheState) Shards() int { return len(c.shards) }
