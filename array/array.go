// Package array is an exact LRU cache in flat arrays, with no links and no hash
// table. It is the smallest of the strategies, and is meant for capacities up
// to 64. Any capacity works.
//
// A use scans for the key and moves it to the front. A new key in a full cache
// drops the last.
//
//	before      | a | b | c | d |
//	get c       | c | a | b | d |
//	add e       | e | c | a | b |     and d is evicted
//
// Get, Add and Remove take O(capacity) time, and allocate nothing once the
// cache has been full. The same algorithm on one plain slice is in
// textbook_test.go, which is the place to start reading. Here the entries stay
// where they are, and only their order moves.
//
// A Cache is not safe for concurrent use, not even for Get. Package
// [github.com/lru/lru/concurrent] makes it so.
package array

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/tagarray"
)

// Cache is an [lru.Exact] cache. Make one with [New].
type Cache[K comparable, V any] struct {
	shelf    tagarray.Shelf[K, V]
	order    tagarray.Order // len entries, most recently used first, then the free slots
	len      int
	capacity int
	report   evict.Reporter[K, V]
}

// These also let importers inline the helpers; see package inline.
var (
	_ lru.Exact[int, int]    = (*Cache[int, int])(nil)
	_ lru.Exact[string, int] = (*Cache[string, int])(nil)
)

// New returns an empty cache that holds up to capacity entries.
func New[K comparable, V any](capacity int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	config, err := store.Configure(capacity, opts)
	if err != nil {
		return nil, err
	}
	c := allocate(config)
	*c = Cache[K, V]{capacity: capacity, report: evict.New(config.OnEvict)}
	c.shelf.Hasher = keyhash.New[K]()
	if config.Preallocate > 0 {
		c.grow(config.Preallocate)
	}
	return c, nil
}

// Get returns the value of key, and makes key the most recently used.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	slot, _, ok := c.shelf.Scan(key)
	if !ok {
		return value, false
	}
	c.order.ToFront(slot)
	return c.shelf.At(slot).Value, true
}

// Add stores value under key, and makes key the most recently used. It reports
// whether the least recently used entry was evicted to make room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, tag, ok := c.shelf.Scan(key)
	switch {
	case ok:
		e := c.shelf.At(slot)
		old := *e
		e.Key, e.Value = key, value
		c.order.ToFront(slot)
		c.report.One(old.Key, old.Value, lru.Replaced)
		return false
	case c.len < c.capacity:
		c.insert(tag, key, value)
		return false
	default:
		slot = c.order.PullToFront(c.len - 1)
		victim := *c.shelf.At(slot)
		c.shelf.Put(slot, tag, key, value)
		c.report.One(victim.Key, victim.Value, lru.Overflow)
		return true
	}
}

// Peek returns the value of key, and leaves the order of use alone.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.shelf.Peek(key) }

// Contains reports whether key is present, and leaves the order of use alone.
func (c *Cache[K, V]) Contains(key K) bool {
	_, ok := c.shelf.Peek(key)
	return ok
}

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, _, ok := c.shelf.Scan(key)
	if ok {
		c.remove(slot)
	}
	return ok
}

// Oldest returns the least recently used entry, and leaves it so.
func (c *Cache[K, V]) Oldest() (key K, value V, ok bool) {
	if c.len == 0 {
		return key, value, false
	}
	e := c.shelf.At(c.order.At(c.len - 1))
	return e.Key, e.Value, true
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	if key, value, ok = c.Oldest(); ok {
		c.remove(c.order.At(c.len - 1))
	}
	return key, value, ok
}

// Len returns the number of entries.
func (c *Cache[K, V]) Len() int { return c.len }

// Cap returns the capacity.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns the capacity, which Len never exceeds.
func (c *Cache[K, V]) MaxLen() int { return c.capacity }

// All yields a copy of the entries, least recently used first, and leaves the
// order of use alone.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, evicts the least recently used entries that no
// longer fit, and returns their number. Shrinking adds each entry anew.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		return 0, nil
	}
	dropped := c.rebuild(capacity)
	c.report.All(dropped, lru.Overflow)
	return len(dropped), nil
}

// Purge removes every entry, and gives the memory back.
func (c *Cache[K, V]) Purge() {
	gone := c.report.Snapshot(c.oldestFirst)
	c.reset(c.capacity)
	c.report.All(gone, lru.Removed)
}

// rebuild moves the entries that fit a capacity to new storage, oldest first.
func (c *Cache[K, V]) rebuild(capacity int) (dropped []entry.Entry[K, V]) {
	dropped, kept := entry.KeepLast(c.oldestFirst(), capacity)
	c.reset(capacity)
	for _, e := range kept {
		c.Add(e.Key, e.Value)
	}
	return dropped
}

func (c *Cache[K, V]) reset(capacity int) {
	c.capacity, c.len, c.order = capacity, 0, tagarray.Order{}
	c.shelf.Reset()
}

func (c *Cache[K, V]) grow(entries int) { c.order.Grow(c.shelf.Grow(entries, c.capacity)) }

func (c *Cache[K, V]) insert(tag uint64, key K, value V) (slot uint32) {
	if c.len == c.shelf.Size() {
		c.grow(1)
	}
	slot = c.order.PullToFront(c.len)
	c.shelf.Put(slot, tag, key, value)
	c.len++
	return slot
}

func (c *Cache[K, V]) remove(slot uint32) {
	c.order.ToBack(slot)
	c.len--
	old := c.shelf.Take(slot)
	c.report.One(old.Key, old.Value, lru.Removed)
}

func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], c.len)
	for i := range entries {
		entries[i] = *c.shelf.At(c.order.At(c.len - 1 - i))
	}
	return entries
}
