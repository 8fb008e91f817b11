// Package concurrent makes any cache safe for concurrent use (thread-safe). It adds
// loading that callers share (singleflight), atomic updates, a limit by weight such as
// bytes, and counters.
//
//	c, err := concurrent.New[string, int](linkedlist.New, 1000)
//
// [New] puts one lock around one cache, which then behaves exactly as it does alone.
// [NewSharded] splits the keys and the capacity over several caches, called shards, each
// with its own lock. The rules of package [lru] then hold for each shard: a key stays until
// as many other keys as its shard's capacity have been used in that shard. No call locks
// the whole of a sharded cache.
//
// Around twomap, where writes are rare, repeated hits on a key take no lock, and write no
// memory that another core reads.
//
// Loaders, [lru.OnEvict] and [OnLoadError] run with no lock held. So they may call the cache,
// and may run in several goroutines at once. The functions given to Update, RemoveIf and
// [MaxWeight] run under a lock, and must not call the cache. Give OnEvict to this package's
// constructors: a callback added inside the wrapped constructor would run under the lock.
package concurrent

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/persist"
)

// Cache is an [lru.Cache] that is safe for concurrent use. Make one with [New] or
// [NewSharded].
type Cache[K comparable, V any] struct {
	engine *engine.Cache[K, V]
	handle[K, V]
}

// handle lets a Cache embed a persist.Handle under an unexported name.
type handle[K comparable, V any] = persist.Handle[K, V]

var _ lru.Cache[int, int] = (*Cache[int, int])(nil)

// New returns a cache made by newCache, under one lock. newCache may be a
// strategy's New, or any function with that signature that passes its options on.
func New[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), capacity int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	return NewSharded(newCache, capacity, 1, opts...)
}

// NewSharded is like [New], with several shards whose capacities add up to the
// one given. The number of shards is at most the capacity, and at most 65,536.
//
// Pass 0 shards to have their number chosen from GOMAXPROCS and the capacity. With
// [MaxWeight] that is at most 16, because a limit in bytes might hold few values. For
// a large cache that many cores share, pass a higher number.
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
	c.handle = persist.NewHandle(c, e)
	return c, nil
}

// Get returns the value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) { return c.engine.GetValue(key) }

// Add stores value under key, which counts as a use. It reports whether it
// evicted an entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.engine.AddValue(key, value) }

// GetOrAdd returns the value of key if it is present, and otherwise adds value
// and returns that, in one atomic step. Either way it counts as a use.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	return c.engine.GetOrAdd(key, value)
}

// Peek returns the value of key without using it.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.engine.PeekValue(key) }

// Contains reports whether key is present, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.engine.ContainsKey(key) }

// Remove deletes key, and reports whether it was present. A load of key that is in
// progress is not stored, and new callers do not join it.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.engine.RemoveKey(key) }

// Len returns the number of entries at one moment. It visits every shard.
func (c *Cache[K, V]) Len() int { return c.engine.State.Len() }

// Weight returns the weight of all entries, or 0 without [MaxWeight].
func (c *Cache[K, V]) Weight() int64 { return c.engine.State.Weight() }

// MaxWeight returns the limit on Weight, or 0 without the option MaxWeight.
func (c *Cache[K, V]) MaxWeight() int64 { return c.engine.State.MaxWeight() }

// SetMaxWeight changes the limit on Weight, and evicts entries with the reason
// [lru.Overflow] until the rest fits. It is an error without the option MaxWeight, or
// for a limit of zero or less.
func (c *Cache[K, V]) SetMaxWeight(limit int64) error { return c.engine.State.SetMaxWeight(limit) }

// Cap returns the capacity of all shards together.
func (c *Cache[K, V]) Cap() int { return c.engine.State.Cap() }

// MaxLen returns the most entries that all shards together ever hold.
func (c *Cache[K, V]) MaxLen() int { return c.engine.State.MaxLen() }

// Shards returns the number of shards, which never changes.
func (c *Cache[K, V]) Shards() int { return c.engine.State.Shards() }

// All yields a copy of the entries as they stood at one moment, shard by shard,
// without using them. No lock is held during the loop, and while the copy is made
// no other call waits for more than its own shard.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return c.engine.AllEntries }

// Resize shares a new capacity out among the shards, and returns how many
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity]. It works on
// one shard at a time, and raising the capacity copies no entries.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	return c.engine.State.Resize(capacity)
}

// Purge removes every entry, at one moment. It does not reset the counters.
func (c *Cache[K, V]) Purge() { c.engine.State.Purge() }

// Stats returns the counters. It visits one shard at a time, and the counters never go
// backwards.
func (c *Cache[K, V]) Stats() lru.Stats { return c.engine.State.Stats() }

// LoadStats returns the counters of the loads. It visits one shard at a time.
func (c *Cache[K, V]) LoadStats() lru.LoadStats { return c.engine.State.LoadStats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.engine.State.Summary("concurrent") }
