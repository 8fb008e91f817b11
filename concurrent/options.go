package concurrent

import (
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/option"
)

// MaxWeight is a second limit beside the capacity, such as one in bytes. With a
// capacity of [lru.MaxCapacity] it is the only one. It works in package expiring
// too, around any strategy of this module and any [lru.Exact] cache.
//
// The limit is for the whole cache, however many shards it has: whenever no call is in
// progress, Weight is at most limit. Expired entries make room first. Then the least
// recently used entries are evicted as [lru.Overflow], weightless ones included, until the
// rest fits. That order holds within a shard, and is approximate in twomap. So this limit
// may evict a key that the capacity alone would keep. When large values take the place of
// many small ones, the cache gives its unused storage back.
//
// A value heavier than the limit is evicted at once as Overflow, and Add returns
// true. The key's old value is reported as [lru.Replaced], and no other entry is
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
		s.MaxWeight = &limit
		s.Funcs.Weigh = weigh
	}
}

// LoadTimeout limits how long callers wait for a load. After d the loader's context ends,
// the callers get an error that matches [context.DeadlineExceeded], and the next caller
// starts a new load. A loader that ignores its context runs on, and its result is stored,
// unless the key has been written or removed since. It covers batches and refreshes, and
// works in package expiring too. A caller who runs the loader itself, in GetOrCompute,
// still waits for the loader and gets its result.
func LoadTimeout[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).LoadTimeout = &d }
}

// OnLoadError has f called once for each key of each load that [lru.LoadStats] counts as
// a failure. It is the way to log the errors of background refreshes, which no caller
// sees. It works in package expiring too.
//
// A panic in the loader arrives as an error whose text has the panic's value and stack. A
// load that reaches [LoadTimeout] arrives at that moment, as an error that matches
// [context.DeadlineExceeded]. [lru.ErrNotFound] is no failure.
//
// f runs with no lock held, so it may call the cache, and it may run in several
// goroutines at once. If it panics, the caller who began the load gets the panic, if that
// caller is still waiting. Otherwise the panic is dropped.
func OnLoadError[K comparable, V any](f func(key K, err error)) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) {
		s := option.Of(o)
		s.OnLoadError = true
		s.Funcs.OnLoadError = f
	}
}
