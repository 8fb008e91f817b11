// Package dropin has the API of github.com/hashicorp/golang-lru/v2
// v2.0.7, without 2Q. Its packages simplelru and expirable have that of theirs. A
// program changes the import and nothing else:
//
//	import lru "github.com/lru/lru/dropin"
//
// # Differences
//
// In all three packages:
//
//   - A cache holds at most 268,435,456 entries, whatever its size.
//   - A NaN key is evicted and purged like any other, and leaves nothing behind.
//   - Purge reports the entries oldest first, once all of them are gone.
//   - Overwriting a key stores the key again too. That shows only with keys that are
//     equal and yet differ, such as 0.0 and -0.0.
//   - A panic, as from an unhashable key, leaves the cache unlocked.
//   - With an error, [New] returns nil, and not a cache that panics.
//
// In expirable:
//
//   - No method sees an expired entry: Contains, Len, GetOldest, Remove and
//     RemoveOldest do not, and Values has no gaps for them.
//   - An expired entry gives up its room before a live one is evicted. The callback
//     hears of it even if its key is added again first.
//   - There is no goroutine. A cache that the program has dropped is collected, and
//     its entries are then not reported.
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

// Cache is an exact LRU cache that is safe for goroutines.
type Cache[K comparable, V any] struct {
	onEvicted func(K, V) // or nil

	mu    sync.Mutex // guards the fields below
	inner simplelru.LRU[K, V]
	left  []entry.Entry[K, V] // not yet reported; empty while mu is free
}

var _ simplelru.LRUCache[int, int] = (*Cache[int, int])(nil)

// New returns a cache of up to size entries, which must be at least 1.
func New[K comparable, V any](size int) (*Cache[K, V], error) { return NewWithEvict[K, V](size, nil) }

// NewWithEvict is like [New], with a callback for each entry that is evicted or
// removed, but not for a value that is overwritten. It runs before the call
// returns, with no lock held, so it may call the cache.
func NewWithEvict[K comparable, V any](size int, onEvicted func(key K, value V)) (c *Cache[K, V], err error) {
	c = &Cache[K, V]{onEvicted: onEvicted}
	var keep simplelru.EvictCallback[K, V]
	if onEvicted != nil {
		c.left = make([]entry.Entry[K, V], 0, DefaultEvictedBufferSize)
		keep = func(key K, value V) { c.left = append(c.left, entry.Entry[K, V]{Key: key, Value: value}) }
	}
	inner, err := simplelru.NewLRU(size, keep)
	if err != nil {
		return nil, err
	}
	c.inner = *inner
	return c, nil
}

// unlock frees the cache, and then reports what left while it was locked.
func (c *Cache[K, V]) unlock() {
	switch left := c.left; len(left) {
	case 0:
		c.mu.Unlock()
	case 1:
		e := left[0]
		left[0], c.left = entry.Entry[K, V]{}, left[:0]
		c.mu.Unlock()
		c.onEvicted(e.Key, e.Value)
	default:
		c.left = make([]entry.Entry[K, V], 0, DefaultEvictedBufferSize)
		c.mu.Unlock()
		evict.Each(left, func(e entry.Entry[K, V]) { c.onEvicted(e.Key, e.Value) })
	}
}

// Add stores value under key, and makes key the newest. It reports whether the
// oldest entry was evicted.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	c.mu.Lock()
	defer c.unlock()
	return c.inner.Add(key, value)
}

// Get returns the value of key, and makes key the newest.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Get(key)
}

// Peek returns the value of key, and leaves the order alone.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Peek(key)
}

// Contains reports whether key is present, and leaves the order alone.
func (c *Cache[K, V]) Contains(key K) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.inner.Contains(key)
}

// PeekOrAdd is Peek, and Add if key is absent, in one atomic step.
func (c *Cache[K, V]) PeekOrAdd(key K, value V) (previous V, ok, evicted bool) {
	c.mu.Lock()
	defer c.unlock()
	if previous, ok = c.inner.Peek(key); !ok {
		evicted = c.inner.Add(key, value)
	}
	return previous, ok, evicted
}

// ContainsOrAdd is Contains, and Add if key is absent, in one atomic step.
func (c *Cache[K, V]) ContainsOrAdd(key K, value V) (ok, evicted bool) {
	_, ok, evicted = c.PeekOrAdd(key, value)
	return ok, evicted
}

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	c.mu.Lock()
	defer c.unlock()
	return c.inner.Remove(key)
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	c.mu.Lock()
	defer c.unlock()
	return c.inner.RemoveOldest()
}

// GetOldest returns the least recently used entry, and leaves it so.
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
	defer c.unlock()
	c.inner.Purge()
}

// Resize is that of [simplelru.LRU].
func (c *Cache[K, V]) Resize(size int) (evicted int) {
	c.mu.Lock()
	defer c.unlock()
	return c.inner.Resize(size)
}
