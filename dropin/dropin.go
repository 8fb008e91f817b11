// Package dropin is a drop-in replacement for github.com/hashicorp/golang-lru/v2 at
// v2.0.7, without its 2Q cache. The subpackages simplelru and expirable replace
// hashicorp's packages of the same names. A program changes only the import:
//
//	import lru "github.com/lru/lru/dropin"
//
// # Differences
//
// In all three packages:
//
//   - A cache holds at most 268,435,456 entries, whatever its size.
//   - A NaN key is evicted and purged like any other, and leaves nothing behind.
//   - Purge calls the callback for the oldest entry first, after removing them all.
//   - Overwriting a key stores the key again too. That shows only with keys that are
//     equal and yet differ, such as 0.0 and -0.0.
//   - A panic, such as from an unhashable key, leaves the cache unlocked.
//   - When [New] fails it returns nil, and not a cache that panics.
//
// In expirable:
//
//   - No method sees an expired entry: Contains, Len, GetOldest, Remove and
//     RemoveOldest do not, and Values has no gaps for them.
//   - Expired entries are removed before a live one is evicted. The callback is
//     called for an expired entry even if its key is added again first.
//   - There is no goroutine. An unreachable cache is garbage collected, and the
//     callback is not called for its entries.
package dropin

import (
	"sync"

	"github.com/lru/lru/dropin/simplelru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
)

// DefaultEvictedBufferSize is how many evicted entries a cache with a callback has
// room for before it allocates.
const DefaultEvictedBufferSize = 16

// Cache is an exact LRU cache that is safe for concurrent use (thread-safe).
type Cache[K comparable, V any] struct {
	onEvicted func(K, V) // may be nil

	mu    sync.Mutex // guards the fields below
	inner simplelru.LRU[K, V]
	// pendingEvictions holds the entries that the current call has evicted or removed,
	// until it unlocks mu and can run the callback. It is empty while mu is unlocked.
	pendingEvictions []entry.Entry[K, V]
}

var _ simplelru.LRUCache[int, int] = (*Cache[int, int])(nil)

// New returns a cache of up to size entries, which must be at least 1.
func New[K comparable, V any](size int) (*Cache[K, V], error) { return NewWithEvict[K, V](size, nil) }

// NewWithEvict is like [New], with a callback for each entry that is evicted or
// removed, but not for a value that is overwritten. It runs before the call
// returns, with no lock held, so it may call the cache.
func NewWithEvict[K comparable, V any](size int, onEvicted func(key K, value V)) (c *Cache[K, V], err error) {
	c = &Cache[K, V]{onEvicted: onEvicted}
	var queueEviction simplelru.EvictCallback[K, V]
	if onEvicted != nil {
		c.pendingEvictions = make([]entry.Entry[K, V], 0, DefaultEvictedBufferSize)
		queueEviction = func(key K, value V) {
			c.pendingEvictions = append(c.pendingEvictions, entry.Entry[K, V]{Key: key, Value: value})
		}
	}
	inner, err := simplelru.NewLRU(size, queueEviction)
	if err != nil {
		return nil, err
	}
	c.inner = *inner
	return c, nil
}

// unlockAndNotify unlocks the cache, and then runs the callback for each pending eviction.
func (c *Cache[K, V]) unlockAndNotify() {
	pending := c.pendingEvictions
	switch len(pending) {
	case 0:
		c.mu.Unlock()
	case 1:
		// This is the usual case. Copying the entry out lets the next call reuse the buffer.
		e := pending[0]
		clear(pending)
		c.pendingEvictions = pending[:0]
		c.mu.Unlock()
		c.onEvicted(e.Key, e.Value)
	default:
		// The callbacks read this buffer without the lock, so the next call needs another.
		c.pendingEvictions = make([]entry.Entry[K, V], 0, DefaultEvictedBufferSize)
		c.mu.Unlock()
		evict.Each(pending, func(e entry.Entry[K, V]) { c.onEvicted(e.Key, e.Value) })
	}
}

// Add stores value under key, and marks key as the most recently used. It reports
// whether the oldest entry was evicted.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	c.mu.Lock()
	defer c.unlockAndNotify()
	return c.inner.Add(key, value)
}

// Get returns the value of key, and marks key as the most recently used.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Get(key)
}

// Peek returns the value of key, without marking it as used.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Peek(key)
}

// Contains reports whether key is present, without marking it as used.
func (c *Cache[K, V]) Contains(key K) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Contains(key)
}

// PeekOrAdd calls Peek, and then Add if key is absent, in one atomic step.
func (c *Cache[K, V]) PeekOrAdd(key K, value V) (previous V, ok, evicted bool) {
	c.mu.Lock()
	defer c.unlockAndNotify()
	previous, ok = c.inner.Peek(key)
	if !ok {
		evicted = c.inner.Add(key, value)
	}
	return previous, ok, evicted
}

// ContainsOrAdd calls Contains, and then Add if key is absent, in one atomic step.
func (c *Cache[K, V]) ContainsOrAdd(key K, value V) (ok, evicted bool) {
	_, ok, evicted = c.PeekOrAdd(key, value)
	return ok, evicted
}

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	c.mu.Lock()
	defer c.unlockAndNotify()
	return c.inner.Remove(key)
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	c.mu.Lock()
	defer c.unlockAndNotify()
	return c.inner.RemoveOldest()
}

// GetOldest returns the least recently used entry, without marking it as used.
func (c *Cache[K, V]) GetOldest() (key K, value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.GetOldest()
}

// Keys returns a copy of the keys, oldest first. It is never nil.
func (c *Cache[K, V]) Keys() []K {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Keys()
}

// Values returns a copy of the values, oldest first. It is never nil.
func (c *Cache[K, V]) Values() []V {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Values()
}

// Len returns the number of entries.
func (c *Cache[K, V]) Len() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Len()
}

// Purge removes every entry.
func (c *Cache[K, V]) Purge() {
	c.mu.Lock()
	defer c.unlockAndNotify()
	c.inner.Purge()
}

// Resize changes the size, evicts the oldest entries that no longer fit, and returns
// how far Len was above size. At a size of zero or less, Add evicts what it adds.
func (c *Cache[K, V]) Resize(size int) (evicted int) {
	c.mu.Lock()
	defer c.unlockAndNotify()
	return c.inner.Resize(size)
}
