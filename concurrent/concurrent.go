// Package concurrent makes any cache safe for goroutines, and adds shared
// loading and counters.
//
//	c, err := concurrent.New[string, int](linkedlist.New, 1000)
//
// [New] puts one lock round one cache, which then behaves exactly as it does
// alone. [NewSharded] splits the keys and the capacity over several caches,
// each with its own lock. The contract then holds shard by shard: a key stays
// until its shard's share of other keys have been used in that shard.
//
// Callbacks and loaders run with no lock held. So they may call the cache, and
// may run in several goroutines at once. Give [lru.OnEvict] to this package's
// constructors: a callback added inside the wrapped constructor would run under
// the lock.
package concurrent

import (
	"context"
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/locked"
)

// Cache is an [lru.Cache] that is safe for goroutines. Make one with [New] or
// [NewSharded].
type Cache[K comparable, V any] struct {
	locked locked.Cache[K, V]
}

var _ lru.Cache[int, int] = (*Cache[int, int])(nil)

// New returns a cache made by newCache, under one lock. newCache may be a
// strategy's New, or any function of that shape that honours its options.
func New[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), capacity int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	return NewSharded(newCache, capacity, 1, opts...)
}

// NewSharded is like [New], with several shards whose capacities add up to the
// one given. There are never more shards than that, and at most 65,536. With 0
// shards their number is chosen from GOMAXPROCS and the capacity.
func NewSharded[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), capacity, shards int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	build := func(capacity int, report func(K, V, lru.Reason)) (lru.Cache[K, V], *keyhash.Hasher[K], error) {
		return locked.Adopt(newCache, capacity, report)
	}
	c := new(Cache[K, V])
	if err := c.locked.Init(build, capacity, shards, opts); err != nil {
		return nil, err
	}
	return c, nil
}

// Get returns the value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) { return c.locked.Get(key) }

// Add stores value under key, which counts as a use. It reports whether it
// evicted an entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.locked.Add(key, value) }

// GetOrAdd returns the value of key if it is present, and otherwise adds value
// and returns that, in one atomic step. Either way it counts as a use.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	return c.locked.GetOrAdd(key, value)
}

// GetOrLoad returns the value of key. If it is missing, GetOrLoad calls load and
// adds the result. Callers who ask for the key meanwhile share that one load,
// and all get its result, whatever becomes of the entry.
//
//   - An error is returned and not cached. A panic is raised again in each
//     caller, and [runtime.Goexit] becomes an error.
//   - When ctx ends, this caller returns ctx.Err() at once, and the load goes
//     on for the others. load runs in a goroutine of its own, with the values
//     of the first caller's context but not its deadline.
//   - When no caller is left, load's context is cancelled, its error or panic
//     is dropped, and the next caller starts a new load.
//   - After an Add, Remove or Purge of the key, a load that was under way is
//     not stored, and new callers do not join it.
//
// load may call the cache, but would wait for ever on a GetOrLoad of its own key.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	return c.locked.GetOrLoad(ctx, key, load)
}

// Peek returns the value of key without using it.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.locked.Peek(key) }

// Contains reports whether key is present, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.locked.Contains(key) }

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.locked.Remove(key) }

// Len returns the number of entries. It locks every shard.
func (c *Cache[K, V]) Len() int { return c.locked.Len() }

// Cap returns the capacity of all shards together.
func (c *Cache[K, V]) Cap() int { return c.locked.Cap() }

// MaxLen returns the most entries that all shards together ever hold.
func (c *Cache[K, V]) MaxLen() int { return c.locked.MaxLen() }

// Shards returns the number of shards, which never changes.
func (c *Cache[K, V]) Shards() int { return c.locked.Shards() }

// All yields a copy of the entries as they stood at one moment, shard by shard,
// without using them. No lock is held during the loop.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return c.locked.All() }

// Resize shares a new capacity out among the shards, and returns how many
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity].
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) { return c.locked.Resize(capacity) }

// Purge removes every entry. It leaves Stats as they are.
func (c *Cache[K, V]) Purge() { c.locked.Purge() }

// Stats returns the counters. It locks every shard.
func (c *Cache[K, V]) Stats() lru.Stats { return c.locked.Stats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.locked.Describe("concurrent") }
