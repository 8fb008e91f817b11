package expiring

import (
	"context"

	"github.com/lru/lru/internal/engine"
)

// GetOrLoad returns the live value of key, or shares a call of load as
// [github.com/lru/lru/concurrent.Cache.GetOrLoad] does. The lifetime
// of the result begins when the load ends. See [RefreshAfter] too.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	e, err := c.engine.GetOrLoad(ctx, key, func() engine.Loader[K, Entry[V]] { return forEntries(load) })
	return e.value, err
}

func forEntries[K comparable, V any](load engine.Loader[K, V]) engine.Loader[K, Entry[V]] {
	if load == nil {
		return nil
	}
	return func(ctx context.Context, key K) (Entry[V], error) {
		value, err := load(ctx, key)
		return Entry[V]{value: value}, err
	}
}

// GetOrLoadMany returns the live values of keys, and loads those that are missing
// as [github.com/lru/lru/concurrent.Cache.GetOrLoadMany] does.
func (c *Cache[K, V]) GetOrLoadMany(ctx context.Context, keys []K, load func(ctx context.Context, missing []K) (map[K]V, error)) (map[K]V, error) {
	wrap := func(value V) Entry[V] { return Entry[V]{value: value} }
	return engine.GetOrLoadMany(ctx, c.engine, keys, load, wrap, func(e Entry[V]) V { return e.value })
}
