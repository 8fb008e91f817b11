package expiring

import (
	"context"

	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/engine/flight"
)

// GetOrLoad returns the live value of key, or shares a call of load as
// [github.com/lru/lru/concurrent.Cache.GetOrLoad] does. The TTL
// of the result begins when the load ends. See [RefreshAfter] too.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	e, err := c.engine.GetOrLoad(ctx, key, asLoader(load), flight.InGoroutine)
	return e.value, err
}

// GetOrCompute is GetOrLoad with load run in the caller's own goroutine, as in
// [github.com/lru/lru/concurrent.Cache.GetOrCompute]. A refresh still
// runs in the background.
func (c *Cache[K, V]) GetOrCompute(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	e, err := c.engine.GetOrLoad(ctx, key, asLoader(load), flight.InCaller)
	return e.value, err
}

// loader makes a user's function an [engine.Loader].
type loader[K comparable, V any] func(context.Context, K) (V, error)

func (load loader[K, V]) Load(ctx context.Context, key K) (Entry[V], error) {
	value, err := load(ctx, key)
	return Entry[V]{value: value}, err
}

// asLoader keeps a nil function from becoming an interface value that is not nil.
func asLoader[K comparable, V any](load loader[K, V]) engine.Loader[K, Entry[V]] {
	if load == nil {
		return nil
	}
	return load
}

// GetOrLoadMany returns the live values of keys, and loads those that are missing
// as [github.com/lru/lru/concurrent.Cache.GetOrLoadMany] does. A hit is
// returned as it was when it was looked up, even if it expires while the batch loads.
func (c *Cache[K, V]) GetOrLoadMany(ctx context.Context, keys []K, load func(ctx context.Context, missing []K) (map[K]V, error)) (map[K]V, error) {
	wrap := func(value V) Entry[V] { return Entry[V]{value: value} }
	return engine.GetOrLoadMany(ctx, c.engine, keys, load, wrap, func(e Entry[V]) V { return e.value })
}
