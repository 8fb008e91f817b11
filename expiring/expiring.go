// Package expiring gives the entries of any cache a time to live. It is safe for
// goroutines, with the locks, shards and loading of package
// [github.com/lru/lru/concurrent].
//
//	c, err := expiring.New[string, int](linkedlist.New, 1000, time.Minute)
//
// A lifetime runs from the last Add of the key; a Get does not extend it, unless
// the cache is [Sliding]. A lifetime of zero or less means that the entry never
// expires. The options of package concurrent work here too.
//
// An expired entry is never seen, and gives up its room before a live one is
// evicted. There is no background goroutine, and nothing to close: calls sweep
// out the entries that are due, and report them as [lru.Expired]. A call that
// names a key sweeps a few, and as many more as it needs for room. So an idle
// cache keeps its memory until [Cache.RemoveExpired], which [SweepEvery] can
// call for it. While callbacks for expired entries are running, a call that names
// a key sweeps only for room, so that a callback which calls the cache does not set
// off more of them.
//
// Time is read from the monotonic clock, or see [CoarseClock]. A deadline more than
// about 290 years ahead is brought forward to that. In a test, make the cache inside
// the synctest bubble that uses it, whose clock is not the one outside.
package expiring

import (
	"iter"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/persist"
)

// Cache is an [lru.Cache] whose entries expire. Make one with [New] or
// [NewSharded].
type Cache[K comparable, V any] struct {
	engine *engine.Cache[K, Entry[V]]
	hatch[K, V]
}

var _ lru.Cache[int, int] = (*Cache[int, int])(nil)

// Entry is what the wrapped cache holds for a value of type V. Go infers it, so
// it need be named only in a constructor of one's own.
type Entry[V any] struct {
	value V
	stamp int64 // the engine's
}

// New returns a cache made by newCache, under one lock, whose entries live for
// ttl unless they are added with another lifetime.
func New[K comparable, V any, C lru.Cache[K, Entry[V]]](newCache func(int, ...lru.Option[K, Entry[V]]) (C, error), capacity int, ttl time.Duration, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	return NewSharded(newCache, capacity, 1, ttl, opts...)
}

// NewSharded is like [New], with shards as in concurrent.NewSharded: 0 has their
// number chosen. The contract then holds shard by shard, and so does the rule
// that expired entries give up their room first.
func NewSharded[K comparable, V any, C lru.Cache[K, Entry[V]]](newCache func(int, ...lru.Option[K, Entry[V]]) (C, error), capacity, shards int, ttl time.Duration, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	config, err := configure(opts)
	if err != nil {
		return nil, err
	}
	config.Capacity, config.Shards, config.TTL = capacity, shards, ttl
	e, err := engine.New(newCache, config)
	if err != nil {
		return nil, err
	}
	c := &Cache[K, V]{engine: e}
	c.hatch = persist.NewHandle(c, cargo[K, V]{e})
	return c, nil
}

// Add stores value under key for the cache's lifetime, which counts as a use. It
// reports whether it evicted a live entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	return c.engine.Add(key, Entry[V]{value: value})
}

// AddWithTTL is Add with a lifetime for this entry alone. It takes O(log n)
// time where Add takes O(1).
//
// A ttl of zero or less never expires. So do not pass time.Until of a deadline,
// which may have passed: use [Cache.AddUntil].
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	return c.engine.AddWithTTL(key, Entry[V]{value: value}, ttl)
}

// AddUntil is Add with a deadline for this entry alone. The zero time never
// expires. A deadline that has passed leaves key absent: the old value leaves as
// [lru.Replaced], the new one as [lru.Expired], and nothing is evicted.
func (c *Cache[K, V]) AddUntil(key K, value V, deadline time.Time) (evicted bool) {
	return c.engine.AddUntil(key, Entry[V]{value: value}, deadline)
}

// Deadline returns when the live value of key expires, or the zero time if it
// never does, without using it.
func (c *Cache[K, V]) Deadline(key K) (deadline time.Time, ok bool) { return c.engine.Deadline(key) }

// RemoveExpired sweeps out the entries that have expired, and returns their
// number. It lets other calls in between, and gives storage back when most of it
// is unused. It is needed only to free memory or run callbacks sooner.
func (c *Cache[K, V]) RemoveExpired() (removed int) { return c.engine.Whole.RemoveExpired() }

// Get returns the live value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	e, ok := c.engine.Get(key)
	return e.value, ok
}

// GetOrAdd returns the live value of key if there is one, and otherwise adds
// value and returns that, in one atomic step.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	e, found := c.engine.GetOrAdd(key, Entry[V]{value: value})
	return e.value, found
}

// Peek returns the live value of key without using it.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	e, ok := c.engine.Peek(key)
	return e.value, ok
}

// Contains reports whether key has a live value, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.engine.Contains(key) }

// Remove deletes key, and reports whether it had a live value.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.engine.Remove(key) }

// Len returns the number of live entries. It locks and sweeps every shard.
func (c *Cache[K, V]) Len() int { return c.engine.Whole.Len() }

// Weight returns the weight of the live entries, or 0 without concurrent.MaxWeight.
func (c *Cache[K, V]) Weight() int64 { return c.engine.Whole.Weight() }

// MaxWeight returns the limit on Weight, or 0 without the option concurrent.MaxWeight.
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

// All yields a copy of the entries that were live when the loop began, shard by
// shard, without using them. No lock is held during the loop.
func (c *Cache[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		c.engine.All(func(key K, e Entry[V]) bool { return yield(key, e.value) })
	}
}

// Resize shares a new capacity out among the shards, and returns how many live
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity].
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	return c.engine.Whole.Resize(capacity)
}

// Purge removes every entry. It leaves Stats as they are.
func (c *Cache[K, V]) Purge() { c.engine.Whole.Purge() }

// Stats returns the counters. An expiration counts once it has been swept.
func (c *Cache[K, V]) Stats() lru.Stats { return c.engine.Whole.Stats() }

// LoadStats returns the counters of the loads. It locks every shard, and sweeps nothing.
func (c *Cache[K, V]) LoadStats() lru.LoadStats { return c.engine.Whole.LoadStats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.engine.Whole.Describe("expiring") }
