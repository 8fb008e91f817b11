// Package linkedlist is an exact LRU cache made of a hash table and a doubly
// linked list. It is the default choice.
//
// The table finds a key's node, and each use moves that node to the front of the
// list. When the cache is full, a new key evicts the entry at the back.
//
//	table      a         c         b
//	           |         |         |
//	list     [a:1] <-> [c:3] <-> [b:2]
//	         front               back: the next to be evicted
//
// Get, Add and Remove take O(1) time. Once the cache has been full they allocate
// nothing, until the next Resize or Purge. To learn the algorithm, start with
// textbook_test.go, which builds it from Go's own map and container/list.
//
// A Cache is not safe for concurrent use, because even Get changes the list. For
// a thread-safe cache, wrap it with [github.com/lru/lru/concurrent].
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
	// table holds at most capacity entries. Each has a slot: its index in the
	// table's slice of entries, which does not change while it is in the cache.
	table table.Table[K, V]
	// list holds the slot of every entry, most recently used first.
	list     list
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
	c.table.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.growStorage(config.Preallocate)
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
	slot, hash, found := c.table.FindToAdd(key)
	switch {
	case found:
		e := c.table.At(slot)
		old := *e
		e.Key, e.Value = key, value
		c.list.moveToFront(slot)
		c.onEvict.Report(old.Key, old.Value, lru.Replaced)
		return false

	case c.table.Len() < c.capacity:
		c.insert(hash, key, value)
		return false

	default:
		// The cache is full, so the new entry takes over the slot and the node of
		// the least recently used one.
		slot = c.list.moveBackToFront()
		victim := *c.table.At(slot)
		c.table.ReuseSlot(slot, hash, key, value)
		if prefetch.Worthwhile(c.capacity) {
			c.prefetchVictims()
		}
		c.onEvict.Report(victim.Key, victim.Value, lru.Overflow)
		return true
	}
}

// Peek returns the value of key, without changing the order of use.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.table.Peek(key) }

// Contains reports whether key is present, without changing the order of use.
func (c *Cache[K, V]) Contains(key K) bool { return c.table.Contains(key) }

// Remove deletes key, and reports whether it was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, present := c.table.FindReadOnly(key)
	if present {
		c.remove(slot)
	}
	return present
}

// Oldest returns the least recently used entry, without changing the order of use.
func (c *Cache[K, V]) Oldest() (key K, value V, ok bool) {
	if c.Len() == 0 {
		return key, value, false
	}
	e := c.table.At(c.list.back)
	return e.Key, e.Value, true
}

// RemoveOldest removes and returns the least recently used entry.
func (c *Cache[K, V]) RemoveOldest() (key K, value V, ok bool) {
	key, value, ok = c.Oldest()
	if ok {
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

// All yields a copy of the entries, least recently used first, without changing
// the order of use.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, evicts the least recently used entries that no
// longer fit, and returns their number. Growing takes O(1) time and copies no
// entries. Shrinking takes O(Len) time, and frees the spare memory.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		c.table.RaiseMaxSlots(capacity)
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
func (c *Cache[K, V]) insert(hash uint32, key K, value V) (slot uint32) {
	if c.table.NeedsGrow() {
		c.growStorage(1)
	}
	slot = c.table.Insert(hash, key, value)
	c.list.pushFront(slot)
	return slot
}

// remove deletes the entry in slot, and reports it.
func (c *Cache[K, V]) remove(slot uint32) {
	c.list.remove(slot)
	old := c.table.Delete(slot)
	c.onEvict.Report(old.Key, old.Value, lru.Removed)
}

// oldestFirst returns a copy of the entries, least recently used first.
func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], 0, c.Len())
	for slot := range c.list.backToFront {
		entries = append(entries, *c.table.At(slot))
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
	c.list = list{}
	c.table.Reset(table.Plan{MaxSlots: int32(capacity), IndexBytesPerSlot: 13, OwnerBytesPerSlot: nodeBytes})
}

// growStorage enlarges the table and the list, to at least minSlots slots if the
// capacity allows. Storage grows as keys arrive, so unused capacity costs nothing.
func (c *Cache[K, V]) growStorage(minSlots int) {
	numSlots := c.table.Grow(minSlots)
	c.list.grow(numSlots)
}

// prefetchVictims asks the processor to load what the next two evictions will
// read. It affects only speed, and stays out of line to keep Add short for the
// small caches that never call it.
//
//go:noinline
func (c *Cache[K, V]) prefetchVictims() { c.table.PrefetchVictims(c.list.lastTwo()) }
