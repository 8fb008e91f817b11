// Package amortized is an LRU cache that puts off ordering its keys. A hit only
// appends to a log.
//
// Each use appends a record of the key. When the log reaches factor×n records,
// where n is the capacity, a prune keeps the n most recently used distinct
// keys, in their order, as the new log, and drops all other entries.
//
//	n = 3, factor 2
//	log before the prune    a b c a d a
//	log after it            c d a         and b is evicted
//
// So the n most recently used keys are always kept, among up to factor×n-1
// entries, and their exact order can be told at any time.
//
// Get and Add take O(1) amortized time. The use that causes a prune takes
// O(factor×n), and may be a Get. At factor 2 nothing is allocated once the
// cache has held n entries. The same algorithm on Go's own map and slices is
// in textbook_test.go, which is the place to start reading.
//
// A Cache is not safe for concurrent use, not even for Get. Package
// [github.com/lru/lru/concurrent] makes it so.
package amortized

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/table"
)

// Cache is an [lru.Cache]. Make one with [New] or [NewWithFactor].
type Cache[K comparable, V any] struct {
	table    table.Table[K, V]
	log      log // has a record of every entry; below factor×capacity between calls
	capacity int
	factor   int
	report   evict.Reporter[K, V]
}

// These also let importers inline the helpers; see package inline.
var (
	_ lru.Cache[int, int]    = (*Cache[int, int])(nil)
	_ lru.Cache[string, int] = (*Cache[string, int])(nil)
)

// New returns an empty cache that keeps the capacity most recently used keys,
// and holds up to 2×capacity-1 entries.
func New[K comparable, V any](capacity int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	return NewWithFactor(capacity, 2, opts...)
}

// NewWithFactor is like [New], but the cache holds up to factor×capacity-1
// entries. A larger factor prunes less often. The factor must be at least 2,
// and factor×capacity at most [math.MaxInt32].
func NewWithFactor[K comparable, V any](capacity, factor int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	if factor < 2 || factor > math.MaxInt32 {
		return nil, fmt.Errorf("lru: invalid factor %d: must be from 2 to %d", factor, math.MaxInt32)
	}
	if err := checkCapacity(capacity, factor); err != nil {
		return nil, err
	}
	config, err := store.Configure(capacity, opts)
	if err != nil {
		return nil, err
	}
	c := allocate(config)
	*c = Cache[K, V]{factor: factor, report: evict.New(config.OnEvict)}
	c.table.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.grow(config.Preallocate)
	}
	return c, nil
}

func checkCapacity(capacity, factor int) error {
	if most := math.MaxInt32 / factor; most < lru.MaxCapacity && capacity > most {
		return fmt.Errorf("%w %d: must be from 1 to %d at factor %d", lru.ErrCapacity, capacity, most, factor)
	}
	return lru.CheckCapacity(capacity)
}

// Get returns the value of key, and logs the use. That may cause a prune,
// which evicts other entries.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	slot, ok := c.table.Find(key)
	if !ok {
		return value, false
	}
	value = c.table.At(slot).Value
	if c.log.append(slot) {
		c.prune(c.report.Queue())
		c.report.Flush()
	}
	return value, true
}

// Add stores value under key, and logs the use. It reports whether that caused
// a prune which evicted at least one entry.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, hash, ok := c.table.FindToAdd(key)
	if ok {
		return c.overwrite(slot, key, value)
	}
	if c.table.Full() {
		c.grow(1)
	}
	if c.log.append(c.table.Insert(hash, key, value)) {
		evicted = c.prune(c.report.Queue())
		c.report.Flush()
	}
	return evicted
}

func (c *Cache[K, V]) overwrite(slot uint32, key K, value V) (evicted bool) {
	e := c.table.At(slot)
	old := *e
	e.Key, e.Value = key, value
	evicted = c.log.append(slot) && c.prune(c.report.Queue())
	c.report.FlushReplaced(old.Key, old.Value)
	return evicted
}

// prune keeps the most recently used entries, and drops the others.
func (c *Cache[K, V]) prune(leave store.RemovalFunc[K, V]) (evicted bool) {
	if !c.log.due() { // the log is only out of room; see its type
		c.log.grow(c.table.Size()) // Resize may have raised the limit
		c.log.squeeze(c.table.Free(c.log.seen))
		return false
	}
	kept := c.log.keepNewest(c.capacity, c.table.Free(c.log.seen))
	return c.table.Retain(kept, len(c.log.slots), leave) > 0
}

// Peek returns the value of key, and logs nothing.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.table.Peek(key) }

// Contains reports whether key is present, and logs nothing.
func (c *Cache[K, V]) Contains(key K) bool { return c.table.Contains(key) }

// Remove deletes key, and reports whether it was present. Its records stay in
// the log, stale, until the next prune.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, ok := c.table.Locate(key)
	if ok {
		old := c.table.Delete(slot)
		c.report.One(old.Key, old.Value, lru.Removed)
	}
	return ok
}

// Len returns the number of entries, which may be more than Cap.
func (c *Cache[K, V]) Len() int { return c.table.Len() }

// Cap returns the capacity: the number of entries that a prune keeps.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns factor×Cap-1: the longest that the log is between calls.
func (c *Cache[K, V]) MaxLen() int { return c.factor*c.capacity - 1 }

// All yields a copy of the entries, least recently used first, and logs
// nothing.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, and returns how many entries that evicted. It
// takes O(Len) time. Growing keeps every entry, and shrinking the capacity
// most recently used. Either way the log is left with no stale record.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := checkCapacity(capacity, c.factor); err != nil || capacity == c.capacity {
		return 0, err
	}
	if capacity > c.capacity {
		c.capacity = capacity
		c.log.limit = c.factor * capacity
		c.table.RaiseLimit(c.log.limit)
		c.log.keepNewest(c.Len(), c.table.Free(c.log.seen))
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
	keep := c.Len()
	if capacity < c.capacity {
		keep = capacity
	}
	dropped, kept := entry.KeepLast(c.oldestFirst(), keep)
	c.reset(capacity)
	for _, e := range kept {
		c.Add(e.Key, e.Value)
	}
	return dropped
}

func (c *Cache[K, V]) reset(capacity int) {
	c.capacity, c.log = capacity, log{limit: c.factor * capacity}
	// One slot more than MaxLen: a new key goes in before its prune.
	c.table.Reset(table.Plan{Slots: int32(c.log.limit), IndexBytes: 14, OwnerBytes: 4})
	c.report.Reserve(0)
}

func (c *Cache[K, V]) grow(entries int) {
	size := c.table.Grow(entries)
	c.log.grow(size)
	c.report.Reserve(max(size-c.capacity, 0) + 1)
}

func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	slots := c.slotsByUse()
	entries := make([]entry.Entry[K, V], len(slots))
	for i, slot := range slots {
		entries[i] = *c.table.At(slot)
	}
	return entries
}

func (c *Cache[K, V]) slotsByUse() []uint32 {
	return newest(slices.Clone(c.log.slots), c.Len(), c.table.Free(c.log.seen))
}
