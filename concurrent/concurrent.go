// Package concurrent makes any cache safe for goroutines, and adds shared
// loading, atomic updates, a limit by weight and counters.
//
//	c, err := concurrent.New[string, int](linkedlist.New, 1000)
//
// [New] puts one lock round one cache, which then behaves exactly as it does
// alone. [NewSharded] splits the keys and the capacity over several caches,
// each with its own lock. The contract then holds shard by shard: a key stays
// until its shard's share of other keys have been used in that shard.
//
// Round twomap, a hit on a key that was used already in this round takes no lock,
// and writes no memory that another core reads.
//
// Callbacks and loaders run with no lock held. So they may call the cache, and
// may run in several goroutines at once. Give [lru.OnEvict] to this package's
// constructors: a callback added inside the wrapped constructor would run under
// the lock.
package concurrent

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/persist"
)

// Cache is an [lru.Cache] that is safe for goroutines. Make one with [New] or
// [NewSharded].
type Cache[K comparable, V any] struct {
	engine *engine.Cache[K, V]
	hatch[K, V]
}

type hatch[K comparable, V any] = persist.Handle[K, V]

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
	o := lru.ReadOptions(opts...)
	settings := option.Of(&o)
	if err := settings.Check(option.Concurrent); err != nil {
		return nil, err
	}
	e, err := engine.New(newCache, &engine.Config[K, V]{Capacity: capacity, Shards: shards, OnEvict: o.OnEvict, Options: *settings})
	if err != nil {
		return nil, err
	}
	c := &Cache[K, V]{engine: e}
	c.hatch = persist.NewHandle(c, e)
	return c, nil
}

// Get returns the value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) { return c.engine.Get(key) }

// Add stores value under key, which counts as a use. It reports whether it
// evicted an entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.engine.Add(key, value) }

// GetOrAdd returns the value of key if it is present, and otherwise adds value
// and returns that, in one atomic step. Either way it counts as a use.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	return c.engine.GetOrAdd(key, value)
}

// Peek returns the value of key without using it.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.engine.Peek(key) }

// Contains reports whether key is present, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.engine.Contains(key) }

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.engine.Remove(key) }

// Len returns the number of entries. It locks every shard.
func (c *Cache[K, V]) Len() int { return c.engine.Whole.Len() }

// Weight returns the weight of all entries, or 0 without [MaxWeight].
func (c *Cache[K, V]) Weight() int64 { return c.engine.Whole.Weight() }

// MaxWeight returns the limit on Weight, or 0 without the option MaxWeight.
func (c *Cache[K, V]) MaxWeight() int64 { return c.engine.Whole.MaxWeight() }

// SetMaxWeight changes that limit, and evicts as [lru.Overflow] until the rest fits.
// It is an error without the option, or for a limit of zero or less.
func (c *Cache[K, V]) SetMaxWeight(limit int64) error { return c.engine.Whole.SetMaxWeight(limit) }

// Cap returns the capacity of all shards together.
func (c *Cache[K, V]) Cap() int { return c.engine.Whole.Cap() }

// MaxLen returns the most entries that all shards together ever hold.
func (c *Cache[K, V]) MaxLen() int { return c.engine.Whole.MaxLen() }

// Shards returns the number of shards, which never changes.
func (c *Cache[K, V]) Shards() int { return c.engine.Whole.Shards() }

// All yields a copy of the entries as they stood at one moment, shard by shard,
// without using them. No lock is held during the loop, and while the copy is made
// no other call waits for more than its own shard.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return c.engine.All }

// Resize shares a new capacity out among the shards, and returns how many
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity].
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	return c.engine.Whole.Resize(capacity)
}

// Purge removes every entry. It leaves Stats as they are.
func (c *Cache[K, V]) Purge() { c.engine.Whole.Purge() }

// Stats returns the counters. It locks every shard.
func (c *Cache[K, V]) Stats() lru.Stats { return c.engine.Whole.Stats() }

// LoadStats returns the counters of the loads. It locks every shard, and sweeps nothing.
func (c *Cache[K, V]) LoadStats() lru.LoadStats { return c.engine.Whole.LoadStats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.engine.Whole.Describe("concurrent") }
