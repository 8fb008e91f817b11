// Package expiring gives the entries of any cache a time to live (TTL). It is safe for
// concurrent use (thread-safe), with the locks, shards and loading of package
// [github.com/lru/lru/concurrent], whose options work here too.
//
//	c, err := expiring.New[string, int](linkedlist.New, 1000, time.Minute)
//
// A TTL runs from the last Add of the key. A Get does not extend it, unless the cache is
// [Sliding]. A TTL of zero or less means that the entry never expires.
//
// An expired entry is never seen, and gives up its room before a live one is evicted.
// No goroutine runs permanently, so there is nothing to close. Calls sweep: they
// remove entries that have expired, and report them as [lru.Expired]. A call that names
// a key sweeps a few, and as many more as it needs for room. So an idle cache keeps its
// memory until [Cache.RemoveExpired], which [SweepEvery] can call for it.
//
// While OnEvict is running for an expired entry, lookups remove expired entries only when
// they need the room, and so do the callback's own writes. That limits how deeply callbacks
// nest. Writes from any other goroutine, even one that the callback started, sweep as usual,
// so that a slow callback does not let expired entries pile up.
//
// Time is read from the monotonic clock, or see [CoarseClock]. That clock stops while the
// machine is suspended, so a wall-clock deadline can then pass unnoticed: code that must
// never use an expired token should check the token too. A deadline more than about 290
// years ahead is brought forward to that. In a test, make the cache inside the synctest
// bubble that uses it, whose clock is not the one outside.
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
	handle[K, V]
}

var _ lru.Cache[int, int] = (*Cache[int, int])(nil)

// Entry is what the wrapped cache holds for a value of type V. Go infers it, so
// it need be named only in a constructor of one's own.
type Entry[V any] struct {
	value V
	stamp int64 // where the engine keeps the deadline
}

// New returns a cache made by newCache, under one lock, whose entries live for
// ttl unless they are added with another TTL.
func New[K comparable, V any, C lru.Cache[K, Entry[V]]](newCache func(int, ...lru.Option[K, Entry[V]]) (C, error), capacity int, ttl time.Duration, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	return NewSharded(newCache, capacity, 1, ttl, opts...)
}

// NewSharded is like [New], with shards as in concurrent.NewSharded: with 0, their
// number is chosen. The rules of package [lru] then hold for each shard, and so does
// the rule that expired entries give up their room first.
func NewSharded[K comparable, V any, C lru.Cache[K, Entry[V]]](newCache func(int, ...lru.Option[K, Entry[V]]) (C, error), capacity, shards int, ttl time.Duration, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	config, err := configure(opts)
	if err != nil {
		return nil, err
	}
	config.Capacity = capacity
	config.Shards = shards
	config.TTL = ttl
	e, err := engine.New(newCache, config)
	if err != nil {
		return nil, err
	}
	c := &Cache[K, V]{engine: e}
	c.handle = persist.NewHandle(c, source[K, V]{e})
	return c, nil
}

// Add stores value under key for the cache's TTL, which counts as a use. It
// reports whether it evicted a live entry for lack of room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	return c.engine.AddValue(key, Entry[V]{value: value})
}

// AddWithTTL is Add with a TTL for this entry alone. It takes O(log n)
// time where Add takes O(1).
//
// A ttl of zero or less never expires. So do not pass time.Until of a deadline,
// which may have passed: use [Cache.AddUntil].
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	return c.engine.AddWithTTL(key, Entry[V]{value: value}, ttl)
}

// AddUntil is Add with a deadline for this entry alone. The zero time never
// expires. With a deadline that has passed, key is absent afterwards: the old value is
// reported as [lru.Replaced], the new one as [lru.Expired], and nothing is evicted.
func (c *Cache[K, V]) AddUntil(key K, value V, deadline time.Time) (evicted bool) {
	return c.engine.AddUntil(key, Entry[V]{value: value}, deadline)
}

// Deadline returns when the live value of key expires, or the zero time if it
// never does, without using it.
func (c *Cache[K, V]) Deadline(key K) (deadline time.Time, ok bool) { return c.engine.Deadline(key) }

// RemoveExpired removes all entries that have expired, and returns their
// number. It lets other calls in between, and gives storage back when most of it
// is unused. It is needed only to free memory or run callbacks sooner.
func (c *Cache[K, V]) RemoveExpired() (removed int) { return c.engine.State.RemoveExpired() }

// Get returns the live value of key. Finding it counts as a use.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	e, ok := c.engine.GetValue(key)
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
	e, ok := c.engine.PeekValue(key)
	return e.value, ok
}

// Contains reports whether key has a live value, without using it.
func (c *Cache[K, V]) Contains(key K) bool { return c.engine.ContainsKey(key) }

// Remove deletes key, and reports whether it had a live value. A load of key that is in
// progress is not stored, and new callers do not join it.
func (c *Cache[K, V]) Remove(key K) (present bool) { return c.engine.RemoveKey(key) }

// Len returns the number of entries that are live at one moment. It visits and sweeps
// every shard.
func (c *Cache[K, V]) Len() int { return c.engine.State.Len() }

// Weight returns the weight of the live entries, or 0 without concurrent.MaxWeight.
func (c *Cache[K, V]) Weight() int64 { return c.engine.State.Weight() }

// MaxWeight returns the limit on Weight, or 0 without the option concurrent.MaxWeight.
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

// All yields a copy of the entries that were live when the loop began, shard by
// shard, without using them. No lock is held during the loop.
func (c *Cache[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		c.engine.AllEntries(func(key K, e Entry[V]) bool { return yield(key, e.value) })
	}
}

// Resize shares a new capacity out among the shards, and returns how many live
// entries that evicted. A capacity below Shards is an [lru.ErrCapacity]. It works on
// one shard at a time, and raising the capacity copies no entries.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	return c.engine.State.Resize(capacity)
}

// Purge removes every entry, at one moment. It does not reset the counters.
func (c *Cache[K, V]) Purge() { c.engine.State.Purge() }

// Stats returns the counters. An expired entry counts once it has been swept. Stats
// visits one shard at a time, and the counters never go backwards.
func (c *Cache[K, V]) Stats() lru.Stats { return c.engine.State.Stats() }

// LoadStats returns the counters of the loads. It visits one shard at a time, and
// sweeps nothing.
func (c *Cache[K, V]) LoadStats() lru.LoadStats { return c.engine.State.LoadStats() }

// String shows the sizes and the counters, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.engine.State.Summary("expiring") }
