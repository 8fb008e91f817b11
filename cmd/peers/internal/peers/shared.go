package peers

import (
	"runtime"
	"time"

	"github.com/elastic/go-freelru"
	hashicorp "github.com/hashicorp/golang-lru/v2"
	"github.com/hashicorp/golang-lru/v2/expirable"
	"github.com/maypok86/otter/v2"
	phuslu "github.com/phuslu/lru"

	"github.com/lru/lru/bench"
)

// shards returns the number that ours choose, rounded up to the power of two that
// the peers need. It suits them better than their defaults do.
func shards(capacity int) uint32 {
	return roomy(max(min(64*runtime.GOMAXPROCS(0), capacity/128, 256), 1)) / 2
}

// Shared returns the LRU caches that are safe for goroutines.
func Shared[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	return []bench.Entrant[K, V]{
		enter("hashicorp", capacity, func(n int) (bench.Cache[K, V], error) { return hashicorp.New[K, V](n) }),
		enter("freelru", capacity, func(n int) (bench.Cache[K, V], error) { return freelru.NewSharded[K, V](uint32(n), fastHash[K]()) }),
		enter("freelru-roomy", capacity, func(n int) (bench.Cache[K, V], error) { return roomyFreelru[K, V](n, 0) }),
		enter("phuslu", capacity, func(n int) (bench.Cache[K, V], error) { return newPhuslu[K, V](n, shards(n)), nil }),
	}
}

func roomyFreelru[K comparable, V any](capacity int, ttl time.Duration) (*freelru.ShardedLRU[K, V], error) {
	c, err := freelru.NewShardedWithSize[K, V](shards(capacity), uint32(capacity), roomy(capacity), fastHash[K]())
	if err == nil {
		c.SetLifetime(ttl)
	}
	return c, err
}

// Timed returns the caches with a lifetime that read the real clock.
func Timed[K comparable, V any](capacity int, ttl time.Duration) []bench.Entrant[K, V] {
	return []bench.Entrant[K, V]{
		enter("expirable", capacity, func(n int) (bench.Cache[K, V], error) { return expirable.NewLRU[K, V](n, nil, ttl), nil }),
		enter("freelru", capacity, func(n int) (bench.Cache[K, V], error) { return roomyFreelru[K, V](n, ttl) }),
		enter("otter", capacity, func(n int) (bench.Cache[K, V], error) {
			return NewOtter(&otter.Options[K, V]{MaximumSize: n, InitialCapacity: n, ExpiryCalculator: otter.ExpiryWriting[K, V](ttl)})
		}),
	}
}

// Coarse returns phuslu's cache with a lifetime. It reads a clock that a goroutine
// ticks once a second.
func Coarse[K comparable, V any](capacity int, ttl time.Duration) bench.Entrant[K, V] {
	return enter("phuslu", capacity, func(n int) (bench.Cache[K, V], error) {
		return phusluTTL[K, V]{phuslu.NewTTLCache(n, phusluOptions[K, V](shards(n))...), ttl}, nil
	})
}

type phusluTTL[K comparable, V any] struct {
	*phuslu.TTLCache[K, V]
	ttl time.Duration
}

func (c phusluTTL[K, V]) Add(key K, value V) bool {
	c.Set(key, value, c.ttl)
	return false
}

// Otter returns otter v2. It is no LRU cache, so compare its hits as well.
func Otter[K comparable, V any](capacity int) bench.Entrant[K, V] {
	return enter("otter", capacity, func(n int) (bench.Cache[K, V], error) {
		return NewOtter(&otter.Options[K, V]{MaximumSize: n, InitialCapacity: n})
	})
}

// NewOtter returns an otter cache with the methods that a replay calls.
func NewOtter[K comparable, V any](o *otter.Options[K, V]) (OtterCache[K, V], error) {
	c, err := otter.New(o)
	return OtterCache[K, V]{c}, err
}

// OtterCache is a [bench.Cache].
type OtterCache[K comparable, V any] struct{ *otter.Cache[K, V] }

// Get returns the value of key.
func (c OtterCache[K, V]) Get(key K) (V, bool) { return c.GetIfPresent(key) }

// Len returns the number of entries, once otter has caught up with its evictions.
func (c OtterCache[K, V]) Len() int {
	c.CleanUp()
	return c.EstimatedSize()
}

// Add stores a value. Otter evicts later, so it reports no eviction.
func (c OtterCache[K, V]) Add(key K, value V) bool {
	c.Set(key, value)
	return false
}
