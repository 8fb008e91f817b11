// Package simplelru is a drop-in replacement for
// github.com/hashicorp/golang-lru/v2/simplelru at v2.0.7, built on package linkedlist.
// Package [github.com/lru/lru/dropin] lists the differences.
package simplelru

import (
	"errors"

	"github.com/lru/lru"
	"github.com/lru/lru/dropin/internal/sizing"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/linkedlist"
)

// LRUCache is the interface that the caches of dropin, simplelru and expirable
// implement. [LRU] documents each method.
type LRUCache[K comparable, V any] interface {
	Add(key K, value V) bool
	Get(key K) (value V, ok bool)
	Contains(key K) (ok bool)
	Peek(key K) (value V, ok bool)
	Remove(key K) bool
	RemoveOldest() (K, V, bool)
	GetOldest() (K, V, bool)
	Keys() []K
	Values() []V
	Len() int
	Purge()
	Resize(int) int
}

// EvictCallback is called for each entry that is evicted or removed, before the
// cache's method returns. It is not called for a value that is overwritten.
type EvictCallback[K comparable, V any] func(key K, value V)

// LRU is an exact LRU cache that is not safe for concurrent use. Peek, Contains,
// GetOldest, Keys, Values and Len write nothing, so a read lock is enough for them.
type LRU[K comparable, V any] struct {
	// list may have a larger capacity than size, as sizing.Next explains, so Add and
	// Resize enforce size themselves.
	list *linkedlist.Cache[K, V]
	size int
}

var _ LRUCache[int, int] = (*LRU[int, int])(nil)

// NewLRU returns a cache of up to size entries, which must be at least 1. onEvict
// may be nil.
func NewLRU[K comparable, V any](size int, onEvict EvictCallback[K, V]) (*LRU[K, V], error) {
	if size <= 0 {
		return nil, errors.New("must provide a positive size")
	}
	var option lru.Option[K, V]
	if onEvict != nil {
		option = lru.OnEvict(func(key K, value V, reason lru.Reason) {
			if reason != lru.Replaced {
				onEvict(key, value)
			}
		})
	}
	list, err := linkedlist.New(sizing.First(size), option)
	return &LRU[K, V]{list: list, size: size}, err
}

// Add stores value under key, and marks key as the most recently used. It reports
// whether the oldest entry was evicted.
func (c *LRU[K, V]) Add(key K, value V) (evicted bool) {
	evicted = c.list.Add(key, value)
	if c.list.Len() > c.size {
		_, _, removed := c.list.RemoveOldest()
		return evicted || removed
	}
	return evicted
}

// Get returns the value of key, and marks key as the most recently used.
func (c *LRU[K, V]) Get(key K) (value V, ok bool) { return c.list.Get(key) }

// Contains reports whether key is present, without marking it as used.
func (c *LRU[K, V]) Contains(key K) (ok bool) { return c.list.Contains(key) }

// Peek returns the value of key, without marking it as used.
func (c *LRU[K, V]) Peek(key K) (value V, ok bool) { return c.list.Peek(key) }

// Remove deletes key, and reports whether it was present.
func (c *LRU[K, V]) Remove(key K) (present bool) { return c.list.Remove(key) }

// RemoveOldest removes and returns the least recently used entry.
func (c *LRU[K, V]) RemoveOldest() (key K, value V, ok bool) { return c.list.RemoveOldest() }

// GetOldest returns the least recently used entry, without marking it as used.
func (c *LRU[K, V]) GetOldest() (key K, value V, ok bool) { return c.list.Oldest() }

// Keys returns a copy of the keys, oldest first. It is never nil.
func (c *LRU[K, V]) Keys() []K { return entry.Keys(c.list.All(), c.Len()) }

// Values returns a copy of the values, oldest first. It is never nil.
func (c *LRU[K, V]) Values() []V { return entry.Values(c.list.All(), c.Len()) }

// Len returns the number of entries.
func (c *LRU[K, V]) Len() int { return c.list.Len() }

// Purge removes every entry.
func (c *LRU[K, V]) Purge() { c.list.Purge() }

// Resize changes the size, evicts the oldest entries that no longer fit, and
// returns how far Len was above size. At a size of zero or less, Add evicts what
// it adds.
func (c *LRU[K, V]) Resize(size int) (evicted int) {
	evicted = max(c.Len()-size, 0)
	for range min(evicted, c.Len()) {
		c.list.RemoveOldest()
	}
	c.size = size
	_, _ = c.list.Resize(sizing.Next(c.list.Cap(), size)) // Next returns only valid capacities.
	return evicted
}
