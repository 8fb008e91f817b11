// Package array is an exact LRU cache in flat arrays, with no links and no hash
// table. It takes the least memory of the four strategies, and is meant for
// capacities up to 64. Larger ones work, but are slow.
//
// Each use scans for the key and moves it to the front. When the cache is full, a
// new key evicts the entry at the end.
//
//	before      | a | b | c | d |
//	get c       | c | a | b | d |
//	add e       | e | c | a | b |     and d is evicted
//
// Get, Add and Remove take O(capacity) time. Once the cache has been full they
// allocate nothing, until the next Resize or Purge. To learn the algorithm, start with
// textbook_test.go, which builds it from one plain slice. In this version the entries
// stay where they are, and only a compact record of their order is shifted.
//
// A Cache is not safe for concurrent use, because even Get changes the order. For
// a thread-safe cache, wrap it with [github.com/lru/lru/concurrent].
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
	// entries holds each entry in a slot: an index that does not change while the
	// entry is in the cache. A scan compares tags, which are one-byte hashes, and
	// looks at a key only if its tag matches.
	entries tagarray.Array[K, V]
	// order lists every slot. The first len positions hold the entries, most
	// recently used first, and the free slots come after them.
	order    tagarray.Order
	len      int
	capacity int
	// onEvict calls the user's callback. The callback may call the cache, so every
	// method finishes its changes before it reports them.
	onEvict evict.Reporter[K, V]
}

// These lines check that Cache implements the interface. They also affect speed: see
// "Small helpers" in internal/inline/inline.go.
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
	c.onEvict = evict.New(config.OnEvict)
	c.entries.Hasher = keyhash.New[K]()
	c.capacity = capacity
	if config.Preallocate > 0 {
		c.growStorage(config.Preallocate)
	}
	return c, nil
}

// Get returns the value of key, and makes key the most recently used.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	slot, _, ok := c.entries.Scan(key)
	if !ok {
		return value, false
	}
	c.order.ToFront(slot)
	return c.entries.At(slot).Value, true
}

// Add stores value under key, and makes key the most recently used. It reports
// whether the least recently used entry was evicted to make room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, tag, found := c.entries.Scan(key)
	switch {
	case found:
		e := c.entries.At(slot)
		old := *e
		e.Key, e.Value = key, value
		c.order.ToFront(slot)
		c.onEvict.Report(old.Key, old.Value, lru.Replaced)
		return false

	case c.len < c.capacity:
		c.insert(tag, key, value)
		return false

	default:
		// The cache is full, so the new entry takes over the slot of the least
		// recently used one.
		slot = c.order.PullToFront(c.len - 1)
		victim := *c.entries.At(slot)
		c.entries.Put(slot, tag, key, value)
		c.onEvict.Report(victim.Key, victim.Value, lru.Overflow)
		return true
	}
}

// Peek returns the value of key, without changing the order of use.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.entries.Peek(key) }

// Contains reports whether key is present, without changing the order of use.
func (c *Cache[K, V]) Contains(key K) bool {
	_, ok := c.entries.Peek(key)
	return ok
}

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, _, present := c.entries.Scan(key)
	if present {
		c.remove(slot)
	}
	return present
}

// Oldest returns the least recently used entry, without changing the order of use.
func (c *Cache[K, V]) Oldest() (key K, value V, ok bool) {
	if c.len == 0 {
		return key, value, false
	}
	e := c.entries.At(c.order.At(c.len - 1))
	return e.Key, e.Value, true
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	key, value, ok = c.Oldest()
	if ok {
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

// All yields a copy of the entries, least recently used first, without changing
// the order of use.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, evicts the least recently used entries that no
// longer fit, and returns their number. Growing takes O(1) time and copies no
// entries. Shrinking costs one Add for each entry kept, and frees the spare memory.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		return 0, nil
	}
	victims := c.rebuild(capacity)
	c.onEvict.ReportAll(victims, lru.Overflow)
	return len(victims), nil
}

// Purge removes every entry, and frees the cache's memory.
func (c *Cache[K, V]) Purge() {
	removed := c.onEvict.Collect(c.oldestFirst)
	c.reset(c.capacity)
	c.onEvict.ReportAll(removed, lru.Removed)
}

// insert adds an absent key to a cache that is not full.
func (c *Cache[K, V]) insert(tag uint64, key K, value V) (slot uint32) {
	if c.len == c.entries.NumSlots() {
		c.growStorage(1)
	}
	slot = c.order.PullToFront(c.len) // This position holds the first free slot.
	c.entries.Put(slot, tag, key, value)
	c.len++
	return slot
}

// remove deletes the entry in slot, and reports it.
func (c *Cache[K, V]) remove(slot uint32) {
	c.order.ToBack(slot)
	c.len--
	old := c.entries.Delete(slot)
	c.onEvict.Report(old.Key, old.Value, lru.Removed)
}

// oldestFirst returns a copy of the entries, least recently used first.
func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], c.len)
	for i := range entries {
		slot := c.order.At(c.len - 1 - i)
		entries[i] = *c.entries.At(slot)
	}
	return entries
}

// rebuild moves the newest entries that fit in capacity to new storage, and
// returns the others.
func (c *Cache[K, V]) rebuild(capacity int) (victims []entry.Entry[K, V]) {
	victims, kept := entry.KeepLast(c.oldestFirst(), capacity)
	c.reset(capacity)
	for _, e := range kept {
		c.Add(e.Key, e.Value)
	}
	return victims
}

// reset empties the cache, drops its storage, and sets its capacity.
func (c *Cache[K, V]) reset(capacity int) {
	c.capacity = capacity
	c.len = 0
	c.order = tagarray.Order{}
	c.entries.Reset()
}

// growStorage enlarges the arrays, to at least minSlots slots if the capacity
// allows. Storage grows as keys arrive, so unused capacity costs nothing.
func (c *Cache[K, V]) growStorage(minSlots int) {
	numSlots := c.entries.Grow(minSlots, c.capacity)
	c.order.Grow(numSlots)
}
