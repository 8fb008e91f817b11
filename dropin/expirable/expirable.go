// Package expirable has the API of github.com/hashicorp/golang-lru/v2/expirable
// v2.0.7, on the engine of package expiring. Package
// [github.com/lru/lru/dropin] lists the differences.
package expirable

import (
	"iter"
	"math"
	"sync"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/dropin/internal/sizing"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/linkedlist"
)

// EvictCallback is told of each entry that expires, is evicted or is removed, but
// not of a live value that is overwritten.
//
// It runs under the cache's lock, so two calls never overlap, and it must not call
// the cache. It runs in Add, Remove, RemoveOldest, Resize and Purge, or in the
// background within about a hundredth of the TTL, and never inside a read.
type EvictCallback[K comparable, V any] func(key K, value V)

// LRU is an exact LRU cache whose entries expire. It is safe for concurrent use.
type LRU[K comparable, V any] struct {
	onEvict EvictCallback[K, V] // or nil
	ttl     time.Duration
	engine  *engine.Cache[K, stamped[V]]

	// mu guards the fields below, and is held around every call of the engine. Only a
	// lookup in a cache without a callback, which touches none of them, does not take it.
	mu             sync.Mutex
	size           int                 // math.MaxInt for no limit
	pending        []entry.Entry[K, V] // removed, and not yet reported; a read never reports them
	sweepScheduled bool
}

// stamped is a value, with the field in which the engine keeps its deadline.
type stamped[V any] struct {
	value V
	stamp int64
}

// NewLRU returns a cache of up to size entries, which live for ttl from their last
// Add. A size of zero or less means no limit, and such a ttl no expiry. onEvict
// may be nil.
func NewLRU[K comparable, V any](size int, onEvict EvictCallback[K, V], ttl time.Duration) *LRU[K, V] {
	c := &LRU[K, V]{onEvict: onEvict, ttl: ttl, size: sizeLimit(size)}
	config := &engine.Config[K, stamped[V]]{Capacity: sizing.First(c.size), Shards: 1, TTL: ttl}
	if ttl > 0 {
		config.Stamp = func(s *stamped[V]) *int64 { return &s.stamp }
	}
	if onEvict != nil {
		config.OnEvict = func(key K, s stamped[V], reason lru.Reason) {
			if reason != lru.Replaced {
				c.pending = append(c.pending, entry.Entry[K, V]{Key: key, Value: s.value})
			}
		}
	}
	c.engine, _ = engine.New(linkedlist.New[K, stamped[V]], config) // the capacity is in range
	return c
}

func sizeLimit(size int) int {
	if size <= 0 {
		return math.MaxInt
	}
	return size
}

// reportAndUnlock ends a write. It runs the callback for the pending entries, under the lock.
func (c *LRU[K, V]) reportAndUnlock() {
	defer c.mu.Unlock()
	pending := c.pending
	if len(pending) == 0 {
		return
	}
	const maxReused = 64 // A larger buffer is not worth keeping.
	c.pending = pending[:0]
	if cap(pending) > maxReused {
		c.pending = nil
	}
	evict.Each(pending, func(e entry.Entry[K, V]) { c.onEvict(e.Key, e.Value) })
}

// scheduleSweepLocked sets a timer, which does not keep c alive. It is set again only while
// there are entries, so an empty cache costs nothing.
func (c *LRU[K, V]) scheduleSweepLocked() {
	cache := weak.Make(c)
	c.sweepScheduled = true
	time.AfterFunc(max(c.ttl/100, time.Millisecond), func() {
		if c := cache.Value(); c != nil {
			c.mu.Lock()
			defer c.reportAndUnlock()
			c.engine.State.RemoveExpired()
			c.sweepScheduled = false
			if c.engine.State.Len() > 0 {
				c.scheduleSweepLocked()
			}
		}
	})
}

// Add stores value under key with a new TTL, and makes key the newest. It
// reports whether a live entry was evicted.
func (c *LRU[K, V]) Add(key K, value V) (evicted bool) {
	c.mu.Lock()
	defer c.reportAndUnlock()
	if !c.sweepScheduled && c.ttl > 0 {
		c.scheduleSweepLocked()
	}
	if c.size < c.engine.State.Cap() {
		return c.engine.AddAndTrim(key, stamped[V]{value: value}, c.size)
	}
	return c.engine.AddValue(key, stamped[V]{value: value})
}

// Get returns the live value of key, and makes key the newest. Its TTL runs on.
func (c *LRU[K, V]) Get(key K) (value V, ok bool) {
	if c.onEvict != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	s, ok := c.engine.GetValue(key)
	return s.value, ok
}

// Peek returns the live value of key, and leaves the order alone.
func (c *LRU[K, V]) Peek(key K) (value V, ok bool) {
	if c.onEvict != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	s, ok := c.engine.PeekValue(key)
	return s.value, ok
}

// Contains reports whether key has a live value, and leaves the order alone.
func (c *LRU[K, V]) Contains(key K) (ok bool) {
	_, ok = c.Peek(key)
	return ok
}

// Remove deletes key, and reports whether it had a live value.
func (c *LRU[K, V]) Remove(key K) bool {
	c.mu.Lock()
	defer c.reportAndUnlock()
	return c.engine.RemoveKey(key)
}

// RemoveOldest removes and returns the least recently used live entry.
func (c *LRU[K, V]) RemoveOldest() (key K, value V, ok bool) {
	c.mu.Lock()
	defer c.reportAndUnlock()
	key, s, ok := c.engine.TakeOldest()
	return key, s.value, ok
}

// GetOldest returns the least recently used live entry, and leaves it so.
func (c *LRU[K, V]) GetOldest() (key K, value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	key, s, ok := c.engine.PeekOldest()
	return key, s.value, ok
}

// Keys returns a copy of the live keys, oldest first. It is never nil.
func (c *LRU[K, V]) Keys() []K {
	c.mu.Lock()
	defer c.mu.Unlock()
	return entry.Keys(c.all(), c.engine.State.Len())
}

// Values returns a copy of the live values, oldest first. It is never nil.
func (c *LRU[K, V]) Values() []V {
	c.mu.Lock()
	defer c.mu.Unlock()
	return entry.Values(c.all(), c.engine.State.Len())
}

func (c *LRU[K, V]) all() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		c.engine.AllEntries(func(key K, s stamped[V]) bool { return yield(key, s.value) })
	}
}

// Len returns the number of live entries.
func (c *LRU[K, V]) Len() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.engine.State.Len()
}

// Purge removes every entry.
func (c *LRU[K, V]) Purge() {
	c.mu.Lock()
	defer c.reportAndUnlock()
	c.engine.State.Purge()
}

// Resize changes the size, and returns the number of live entries evicted. A size
// of zero or less means no limit.
func (c *LRU[K, V]) Resize(size int) (evicted int) {
	c.mu.Lock()
	defer c.reportAndUnlock()
	c.size = sizeLimit(size)
	evicted = c.engine.State.Trim(c.size)
	_, _ = c.engine.State.Resize(sizing.Next(c.engine.State.Cap(), c.size)) // it is in range
	return evicted
}
