package concurrent

import (
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/option"
)

// MaxWeight is a second limit beside the capacity, such as one in bytes. With a
// capacity of [lru.MaxCapacity] it is the only one. It serves package expiring
// too, and works with the four strategies and with any [lru.Exact] cache.
//
// The limit is for the whole cache, however many shards it has: whenever no call
// is under way, Weight is at most limit. Expired entries make room first. Then
// the oldest that the strategy can tell leave as [lru.Overflow], weightless ones
// included, until the rest fits. With shards, that order holds within a shard.
// The contract's retention holds only while the weight fits.
//
// A value heavier than the limit leaves at once as Overflow, and Add returns
// true. The key's old value leaves as [lru.Replaced], and no other entry is
// touched. The callers of a load still get such a value.
//
// weigh is called once for a value, perhaps under a lock, so it must not call the
// cache. Zero is a weight. A negative one panics, and changes nothing.
//
// A substring or a subslice keeps all of its parent alive, which weigh cannot see.
// Clone a key or a value that was cut from something larger.
func MaxWeight[K comparable, V any](limit int64, weigh func(key K, value V) int) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) {
		s := option.Of(o)
		s.MaxWeight, s.Weigh = &limit, weigh
	}
}

// LoadTimeout ends a load after d, even if the loader ignores its context. The
// context ends, the callers get an error that matches [context.DeadlineExceeded],
// and the next caller starts a new load. A result that comes later is stored
// unless the cache has a newer fact. It covers batches and refreshes, and serves
// package expiring too. A caller who runs the loader itself, in GetOrCompute, still
// waits for the loader and gets its result.
func LoadTimeout[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).LoadTimeout = &d }
}
