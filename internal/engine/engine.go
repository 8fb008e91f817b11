// Package engine is the cache under packages concurrent and expiring, whose
// comments say what each method promises.
//
// A key's hash chooses a shard. A shard is a lock round a [seam.Store], with the
// counters, timers, weights and loads of its keys. Every call has one shape:
//
//	s, hash := c.lock(key)   shard.go; readers.go has the way round the lock
//	s.use, s.find or s.put   calls.go
//	s.leave                  for each value that leaves, under the lock
//	s.unlock                 and then the callbacks for those values
//
// Each option has a file of its own, and costs one test where it is not used.
package engine

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/seam"
)

// Cache spreads keys over shards. Its fields do not change after [New], unless
// they are atomic.
type Cache[K comparable, V any] struct {
	shards  []*shard[K, V] // never empty
	hasher  keyhash.Hasher[K]
	onEvict func(K, V, lru.Reason) // or nil
	scale   *scale[K, V]           // nil without MaxWeight
	expiry  *expiry[K, V]          // nil in package concurrent
	readers readers                // empty unless hits can be shared

	adapted     bool          // some store is foreign
	loadTimeout time.Duration // or 0
	capacity    atomic.Int64
}

// Config describes a cache.
type Config[K comparable, V any] struct {
	// Capacity is that of all shards. Zero Shards means a number that suits the machine.
	Capacity, Shards int
	OnEvict          func(K, V, lru.Reason)
	option.Settings[K, V]

	// Stamp makes it a cache with expiry. It returns where in a value the engine
	// may keep the deadline.
	Stamp func(*V) *int64
	TTL   time.Duration
}

// MaxShards is the largest number of shards that may be asked for.
const MaxShards = 1 << 16

// New returns a cache whose shards are made by newCache. The settings must have
// been checked.
func New[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), config Config[K, V]) (*Cache[K, V], error) {
	shards, err := countShards(config.Capacity, config.Shards)
	if err != nil {
		return nil, err
	}
	if newCache == nil {
		return nil, errors.New("lru: the constructor is nil")
	}
	c := &Cache[K, V]{
		shards: make([]*shard[K, V], shards), hasher: keyhash.New[K](), onEvict: config.OnEvict,
		scale: newScale(config.MaxWeight), expiry: newExpiry(config), loadTimeout: orZero(config.LoadTimeout),
	}
	c.capacity.Store(int64(config.Capacity))
	build := func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
		return newCache(capacity, opts...)
	}
	for i := range c.shards {
		if c.shards[i], err = c.newShard(build, i, config.Preallocate); err != nil {
			return nil, err
		}
	}
	if c.shards[0].rounds != nil && !config.Sliding {
		c.readers = newReaders(config.Capacity)
	}
	if config.SweepEvery != nil {
		c.sweepEvery(*config.SweepEvery)
	}
	return c, nil
}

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

func (c *Cache[K, V]) newShard(build func(int, ...lru.Option[K, V]) (lru.Cache[K, V], error), i, preallocate int) (*shard[K, V], error) {
	s := &shard[K, V]{cache: c, id: uint32(i + 1), next: never}
	var socket seam.Socket[K, V]
	adapter := &foreign[K, V]{shard: s}
	heard := adapter.heard
	inner, err := build(c.share(c.Cap(), i), lru.OnEvict(heard), socket.Option(), lru.Preallocate[K, V](c.roomFor(preallocate)))
	if err != nil {
		return nil, err
	}
	// A type that embeds a strategy may do anything in its own methods, and a
	// callback that the constructor added has to be called.
	if socket.Cache == inner && inner.Len() == 0 && reflect.ValueOf(socket.OnEvict).Pointer() == reflect.ValueOf(heard).Pointer() {
		socket.Strategy.Adopt(c.hasher, s.leave, &s.notes)
		s.store = socket.Strategy
		s.rounds, _ = s.store.(seam.Rounds[K, V])
	} else {
		if err := adapter.adopt(inner); err != nil {
			return nil, err
		}
		s.store, s.foreign, c.adapted = adapter, adapter, true
	}
	if c.scale != nil {
		s.weights = new(weights)
	}
	if c.expiry != nil {
		s.timers = new(timers)
	}
	s.reserved = s.store.Size()
	s.growColumns()
	if c.onEvict != nil && preallocate > 0 {
		s.left = make([]leaver[K, V], 0, max(s.reserved-s.store.Cap(), 0)+1)
	}
	return s, nil
}

// share returns the capacity of shard i. The first has the largest.
func (c *Cache[K, V]) share(capacity, i int) int {
	return (capacity + len(c.shards) - 1 - i) / len(c.shards)
}

// roomFor returns how many of so many entries may fall on one shard: the mean,
// and six standard deviations.
func (c *Cache[K, V]) roomFor(entries int) int {
	if len(c.shards) == 1 || entries == 0 {
		return entries
	}
	mean := entries/len(c.shards) + 1
	return mean + 6*int(math.Sqrt(float64(mean))+1)
}

// Cap is that of [lru.Cache].
func (c *Cache[K, V]) Cap() int { return int(c.capacity.Load()) }

// Shards returns the number of shards.
func (c *Cache[K, V]) Shards() int { return len(c.shards) }

func orZero[T any](p *T) (value T) {
	if p != nil {
		return *p
	}
	return value
}
