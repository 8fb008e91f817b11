package peers

import (
	"runtime"
	"time"

	"github.com/elastic/go-freelru"
	hashicorp "github.com/hashicorp/golang-lru/v2"
	"github.com/hashicorp/golang-lru/v2/expirable"
	"github.com/maypok86/otter/v2"

	"github.com/lru/lru/bench"
)

// Shared returns the LRU caches that are safe for goroutines. The sharded ones
// have their own default number of shards.
func Shared[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	shards := roomy(8 * runtime.GOMAXPROCS(0))
	return []bench.Entrant[K, V]{
		enter("hashicorp", capacity, func(n int) (bench.Cache[K, V], error) { return hashicorp.New[K, V](n) }),
		enter("freelru", capacity, func(n int) (bench.Cache[K, V], error) { return freelru.NewSharded[K, V](uint32(n), fastHash[K]()) }),
		enter("freelru-roomy", capacity, func(n int) (bench.Cache[K, V], error) {
			return freelru.NewShardedWithSize[K, V](shards, uint32(n), roomy(n), fastHash[K]())
		}),
		enter("phuslu", capacity, func(n int) (bench.Cache[K, V], error) { return newPhuslu[K, V](n, shards), nil }),
	}
}

// Expirable returns hashicorp's cache with a time to live.
func Expirable[K comparable, V any](capacity int, ttl time.Duration) bench.Entrant[K, V] {
	return enter("expirable", capacity, func(n int) (bench.Cache[K, V], error) { return expirable.NewLRU[K, V](n, nil, ttl), nil })
}

// Otter returns otter v2. It is no LRU cache, so compare its hits as well.
func Otter[K comparable, V any](capacity int) bench.Entrant[K, V] {
	return enter("otter", capacity, func(n int) (bench.Cache[K, V], error) {
		c, err := otter.New(&otter.Options[K, V]{MaximumSize: n, InitialCapacity: n})
		return otterCache[K, V]{c}, err
	})
}

type otterCache[K comparable, V any] struct{ *otter.Cache[K, V] }

func (c otterCache[K, V]) Get(key K) (V, bool) { return c.GetIfPresent(key) }

func (c otterCache[K, V]) Add(key K, value V) bool {
	c.Set(key, value)
	return false
}
