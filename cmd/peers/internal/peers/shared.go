package peers

import (
	"runtime"
	"time"

	"github.com/elastic/go-freelru"
	hashicorp "github.com/hashicorp/golang-lru/v2"
	"github.com/maypok86/otter/v2"
	phuslu "github.com/phuslu/lru"

	"github.com/lru/lru/bench"
)

// shardCount returns the number of shards that our caches choose, rounded up to
// the power of two that the peers need. It suits them better than their defaults.
func shardCount(capacity int) uint32 {
	ours := min(64*runtime.GOMAXPROCS(0), capacity/128, 256)
	return ceilPowerOfTwo(max(ours, 1))
}

// Locked returns hashicorp's cache, which has one lock.
func Locked[K comparable, V any](capacity int) bench.Entrant[K, V] {
	return entrant("hashicorp", capacity, func(n int) (bench.Cache[K, V], error) {
		return hashicorp.New[K, V](n)
	})
}

// Sharded returns the caches that are built for many goroutines, with no TTL.
// otter is not an LRU cache, so compare its hits as well as its times.
func Sharded[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	return []bench.Entrant[K, V]{
		entrant("freelru", capacity, func(n int) (bench.Cache[K, V], error) {
			return freelru.NewSharded[K, V](uint32(n), FastHash[K]())
		}),
		entrant("freelru-roomy", capacity, func(n int) (bench.Cache[K, V], error) {
			return newRoomyFreelru[K, V](n)
		}),
		entrant("phuslu", capacity, func(n int) (bench.Cache[K, V], error) {
			return newPhuslu[K, V](n, shardCount(n)), nil
		}),
		entrant("otter", capacity, func(n int) (bench.Cache[K, V], error) {
			cache, err := otter.New(&otter.Options[K, V]{MaximumSize: n, InitialCapacity: n})
			return Otter[K, V]{cache}, err
		}),
	}
}

func newRoomyFreelru[K comparable, V any](capacity int) (*freelru.ShardedLRU[K, V], error) {
	return freelru.NewShardedWithSize[K, V](shardCount(capacity), uint32(capacity), roomyTable(capacity), FastHash[K]())
}

// NewFreelru returns a sharded freelru with a TTL, on its fastest settings: those
// of freelru-roomy. It panics if the capacity is not positive.
func NewFreelru[K comparable, V any](capacity int, ttl time.Duration) *freelru.ShardedLRU[K, V] {
	cache, err := newRoomyFreelru[K, V](capacity)
	if err != nil {
		panic(err)
	}
	cache.SetLifetime(ttl)
	return cache
}

// PhusluTTL adapts phuslu's cache with a TTL to [bench.Cache]. That cache reads a
// clock that a goroutine ticks once a second.
type PhusluTTL[K comparable, V any] struct {
	*phuslu.TTLCache[K, V]
	ttl time.Duration
}

// NewPhusluTTL returns a sharded cache whose entries live for ttl.
func NewPhusluTTL[K comparable, V any](capacity int, ttl time.Duration) PhusluTTL[K, V] {
	options := phusluOptions[K, V](shardCount(capacity))
	return PhusluTTL[K, V]{phuslu.NewTTLCache(capacity, options...), ttl}
}

// Add stores a value. It returns false, since phuslu does not report evictions.
func (c PhusluTTL[K, V]) Add(key K, value V) bool {
	c.Set(key, value, c.ttl)
	return false
}

// Otter adapts an otter cache to [bench.Cache].
type Otter[K comparable, V any] struct{ *otter.Cache[K, V] }

// NewOtter returns an otter cache. It panics if the options are not valid.
func NewOtter[K comparable, V any](options *otter.Options[K, V]) Otter[K, V] {
	return Otter[K, V]{otter.Must(options)}
}

// Get returns the value of key, and loads nothing.
func (c Otter[K, V]) Get(key K) (V, bool) { return c.GetIfPresent(key) }

// Add stores a value. It returns false, since otter evicts later.
func (c Otter[K, V]) Add(key K, value V) bool {
	c.Set(key, value)
	return false
}

// Len returns the number of entries, once otter has caught up with its evictions.
func (c Otter[K, V]) Len() int {
	c.CleanUp()
	return c.EstimatedSize()
}

// Stop ends the cache's background goroutines.
func (c Otter[K, V]) Stop() { c.StopAllGoroutines() }
