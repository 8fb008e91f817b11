// Package expiring gives the entries of any cache a time to live. It is safe for
// goroutines, with the locks, shards and loading of package
// [github.com/lru/lru/concurrent].
//
//	c, err := expiring.New[string, int](linkedlist.New, 1000, time.Minute)
//
// A lifetime runs from the last Add of the key; a Get does not extend it. A
// lifetime of zero or less means that the entry never expires.
//
// An expired entry is never seen, and gives up its room before a live one is
// evicted. There is no background goroutine, and nothing to close: calls sweep
// out the entries that are due, and report them as [lru.Expired]. So an idle
// cache keeps its memory until [Cache.RemoveExpired] or another call, and the
// first call after many entries expire pays for them all. Time is read from the
// monotonic clock.
package expiring

import (
	"context"
	"iter"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/locked"
)

// Cache is an [lru.Cache] whose entries expire. Make one with [New] or
// [NewSharded].
type Cache[K comparable, V any] struct {
	locked locked.Cache[K, V] // of stores
}

var _ lru.Cache[int, int] = (*Cache[int, int])(nil)

// Entry is what the wrapped cache holds for a value of type V. It is needed only
// to name that cache's constructor.
type Entry[V any] struct {
	value V
	timer any // a *timer[K], which this type cannot name; nil if it never expires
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
	build := func(capacity int, report func(K, V, lru.Reason)) (lru.Cache[K, V], *keyhash.Hasher[K], error) {
		s := &store[K, V]{ttl: ttl, origin: time.Now(), report: report}
		var err error
		s.inner, s.hasher, err = locked.Adopt(newCache, capacity, s.left)
		_, s.exact = s.inner.(lru.Exact[K, Entry[V]])
		return s, s.hasher, err
	}
	c := new(Cache[K, V])
	if err := c.locked.Init(build, capacity, shards, opts); err != nil {
		return nil, err
	}
	return c, nil
}

// Add stores value under key for the cache's lifetime, which counts as a use. It
// reports whether it evicted a live entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.locked.Add(key, value) }

// AddWithTTL is Add with a lifetime for this entry alone. It takes O(log n)
// time where Add takes O(1).
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	return c.locked.Write(key, func(s lru.Cache[K, V]) bool { return s.(*store[K, V]).add(key, value, ttl) })
}

// RemoveExpired sweeps out the entries that have expired, and returns their
// number. It is needed only to free memory or run callbacks sooner.
func (c *Cache[K, V]) RemoveExpired() (removed int) {
	return c.locked.Sum(func(s lru.Cache[K, V]) int { return s.(*store[K, V]).sweep() })
}

// Get returns the live value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) { return c.locked.Get(key) }

// GetOrAdd returns the live value of key if there is one, and otherwise adds
// value and returns that, in one atomic step.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	return c.locked.GetOrAdd(key, value)
}

// GetOrLoad returns the live value of key, or shares a call of load as
// [github.com/lru/lru/concurrent.Cache.GetOrLoad] does. The lifetime
// of the result begins when the load ends.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	return c.locked.GetOrLoad(ctx, key, load)
}

// Peek returns the live value of key without using it.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.locked.Peek(key) }

// Contains reports whether key has a live value, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.locked.Contains(key) }

// Remove deletes key, and reports whether it had a live value.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.locked.Remove(key) }

// Len returns the number of live entries. It locks and sweeps every shard.
func (c *Cache[K, V]) Len() int { return c.locked.Len() }

// Cap returns the capacity of all shards together.
func (c *Cache[K, V]) Cap() int { return c.locked.Cap() }

// MaxLen returns the most entries that all shards together ever hold.
func (c *Cache[K, V]) MaxLen() int { return c.locked.MaxLen() }

// Shards returns the number of shards, which never changes.
func (c *Cache[K, V]) Shards() int { return c.locked.Shards() }

// All yields a copy of the entries that were live when the loop began, shard by
// shard, without using them. No lock is held during the loop.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return c.locked.All() }

// Resize shares a new capacity out among the shards, and returns how many live
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity].
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) { return c.locked.Resize(capacity) }

// Purge removes every entry. It leaves Stats as they are.
func (c *Cache[K, V]) Purge() { c.locked.Purge() }

// Stats returns the counters. An expiration counts once it has been swept.
func (c *Cache[K, V]) Stats() lru.Stats { return c.locked.Stats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.locked.Describe("expiring") }
