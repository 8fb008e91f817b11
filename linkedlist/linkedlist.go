// Package linkedlist is an exact LRU cache made of a hash table and a doubly
// linked list. It is the default choice.
//
// The table finds a key's node. A use moves the node to the front of the list.
// A new key in a full cache takes the place of the one at the back.
//
//	table      a       c       b
//	           |       |       |
//	list    [a:1] <-> [c:3] <-> [b:2]
//	        front               back: the next victim
//
// Get, Add and Remove take O(1) time, and allocate nothing once the cache has
// been full. The same algorithm on Go's own map and list is in
// textbook_test.go, which is the place to start reading.
//
// A Cache is not safe for concurrent use, not even for Get. Package
// [github.com/lru/lru/concurrent] makes it so.
package linkedlist

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/prefetch"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/table"
)

// Cache is an [lru.Exact] cache. Make one with [New].
type Cache[K comparable, V any] struct {
	table    table.Table[K, V] // at most capacity entries
	list     list              // the slot of every entry, most recently used first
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
	*c = Cache[K, V]{report: evict.New(config.OnEvict)}
	c.table.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.grow(config.Preallocate)
	}
	return c, nil
}

// Get returns the value of key, and makes key the most recently used.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	slot, ok := c.table.Find(key)
	if !ok {
		return value, false
	}
	c.list.moveToFront(slot)
	return c.table.At(slot).Value, true
}

// Add stores value under key, and makes key the most recently used. It reports
// whether the least recently used entry was evicted to make room.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, hash, ok := c.table.FindToAdd(key)
	switch {
	case ok:
		e := c.table.At(slot)
		old := *e
		e.Key, e.Value = key, value
		c.list.moveToFront(slot)
		c.report.One(old.Key, old.Value, lru.Replaced)
		return false
	case c.table.Len() < c.capacity:
		c.insert(hash, key, value)
		return false
	default:
		slot = c.list.moveBackToFront()
		victim := *c.table.At(slot)
		c.table.Replace(slot, hash, key, value)
		if prefetch.Worthwhile(c.capacity) {
			c.expectVictims()
		}
		c.report.One(victim.Key, victim.Value, lru.Overflow)
		return true
	}
}

// Peek returns the value of key, and leaves the order of use alone.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.table.Peek(key) }

// Contains reports whether key is present, and leaves the order of use alone.
func (c *Cache[K, V]) Contains(key K) bool { return c.table.Contains(key) }

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, ok := c.table.Locate(key)
	if ok {
		c.remove(slot)
	}
	return ok
}

// Oldest returns the least recently used entry, and leaves it so.
func (c *Cache[K, V]) Oldest() (key K, value V, ok bool) {
	if c.Len() == 0 {
		return key, value, false
	}
	e := c.table.At(c.list.back)
	return e.Key, e.Value, true
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	if key, value, ok = c.Oldest(); ok {
		c.remove(c.list.back)
	}
	return key, value, ok
}

// Len returns the number of entries.
func (c *Cache[K, V]) Len() int { return c.table.Len() }

// Cap returns the capacity.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns the capacity, which Len never exceeds.
func (c *Cache[K, V]) MaxLen() int { return c.capacity }

// All yields a copy of the entries, least recently used first, and leaves the
// order of use alone.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, evicts the least recently used entries that no
// longer fit, and returns their number. It takes O(Len) time.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		c.table.RaiseLimit(capacity)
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
	c.capacity, c.list = capacity, list{}
	c.table.Reset(table.Plan{Slots: int32(capacity), IndexBytes: 13, OwnerBytes: 8})
}

func (c *Cache[K, V]) grow(entries int) { c.list.grow(c.table.Grow(entries)) }

func (c *Cache[K, V]) insert(hash uint32, key K, value V) (slot uint32) {
	if c.table.Full() {
		c.grow(1)
	}
	slot = c.table.Insert(hash, key, value)
	c.list.pushFront(slot)
	return slot
}

// expectVictims is for speed only.
//
//go:noinline
func (c *Cache[K, V]) expectVictims() { c.table.Expect(c.list.lastTwo()) }

func (c *Cache[K, V]) remove(slot uint32) {
	c.list.remove(slot)
	old := c.table.Delete(slot)
	c.report.One(old.Key, old.Value, lru.Removed)
}

func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], 0, c.Len())
	for slot := range c.list.backToFront {
		entries = append(entries, *c.table.At(slot))
	}
	return entries
}
