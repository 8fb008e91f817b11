// Package amortized is an LRU cache that postpones the work of ordering its keys.
// A hit only appends to a log.
//
// Each use appends a record of the key. When the log reaches factor×n records,
// where n is the capacity, the cache prunes it. The n most recently used distinct
// keys become the new log, in their order, and all other entries are evicted.
//
//	n = 3, factor 2
//	log before the prune    a b c a d a
//	log after it            c d a         and b is evicted
//
// So the n most recently used keys are always kept, among up to factor×n-1
// entries, and the log always determines their exact order.
//
// Get and Add take O(1) amortized time. The call that causes a prune takes
// O(factor×n), and it may be a Get. At factor 2, once the cache has held n entries
// nothing is allocated, until the next Resize or Purge. To learn the algorithm, start
// with textbook_test.go, which builds it from Go's own map and slices.
//
// A Cache is not safe for concurrent use, because even Get changes the log. For
// a thread-safe cache, wrap it with [github.com/lru/lru/concurrent].
package amortized

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/table"
)

// Cache is an [lru.Cache]. Make one with [New] or [NewWithFactor].
type Cache[K comparable, V any] struct {
	// table holds every entry. Each has a slot: its index in the table's slice of
	// entries, which does not change while it is in the cache.
	table table.Table[K, V]
	// log has at least one record of every entry. Between calls it has fewer than
	// factor×capacity records.
	log      log
	capacity int
	factor   int
	// onEvict calls the user's callback. The callback may call the cache, so a prune
	// queues its evictions, and they are reported when it is over.
	onEvict evict.Reporter[K, V]
}

// These lines check that Cache implements the interface. They also affect speed: see
// "Small helpers" in internal/inline/inline.go.
var (
	_ lru.Cache[int, int]    = (*Cache[int, int])(nil)
	_ lru.Cache[string, int] = (*Cache[string, int])(nil)
)

// New returns an empty cache. With a capacity of n, it always keeps the n most recently
// used keys, and holds up to 2n-1 entries.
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
	c.factor = factor
	c.onEvict = evict.New(config.OnEvict)
	c.table.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.growStorage(config.Preallocate)
	}
	return c, nil
}

// checkCapacity is [lru.CheckCapacity], but a large factor reduces the largest capacity.
func checkCapacity(capacity, factor int) error {
	limit := math.MaxInt32 / factor
	if limit < lru.MaxCapacity && (capacity < 1 || capacity > limit) {
		return fmt.Errorf("%w %d: must be from 1 to %d at factor %d", lru.ErrCapacity, capacity, limit, factor)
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
	logFull := c.log.append(slot)
	if logFull {
		c.makeRoomInLog(c.onEvict.QueueFunc())
		c.onEvict.Flush()
	}
	return value, true
}

// Add stores value under key, and logs the use. It reports whether that caused
// a prune which evicted at least one entry.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, hash, found := c.table.FindToAdd(key)
	if found {
		return c.overwrite(slot, key, value)
	}
	if c.table.NeedsGrow() {
		c.growStorage(1)
	}
	slot = c.table.Insert(hash, key, value)
	logFull := c.log.append(slot)
	if logFull {
		evicted = c.makeRoomInLog(c.onEvict.QueueFunc())
		c.onEvict.Flush()
	}
	return evicted
}

// overwrite is Add for a key that is already in slot.
func (c *Cache[K, V]) overwrite(slot uint32, key K, value V) (evicted bool) {
	e := c.table.At(slot)
	old := *e
	e.Key, e.Value = key, value
	logFull := c.log.append(slot)
	if logFull {
		evicted = c.makeRoomInLog(c.onEvict.QueueFunc())
	}
	c.onEvict.FlushWithReplaced(old.Key, old.Value)
	return evicted
}

// makeRoomInLog prunes a log that has reached factor×capacity records. The log's buffer
// grows with the entries, so it can also fill before that. Dropping the stale records
// then makes room, and evicts nothing.
func (c *Cache[K, V]) makeRoomInLog(onRemove store.RemovalFunc[K, V]) (evicted bool) {
	if c.log.pruneDue() {
		return c.prune(onRemove)
	}
	c.log.grow(c.table.NumSlots())
	c.log.compact(c.freeSlots())
	return false
}

// prune keeps the n most recently used entries, where n is the capacity, and evicts the
// others, passing each to onRemove. It reports whether there were any.
func (c *Cache[K, V]) prune(onRemove store.RemovalFunc[K, V]) (evicted bool) {
	// The set starts as the free slots, so that keepNewest skips their records. keepNewest
	// adds the survivors, and Retain ignores free slots.
	keep := c.freeSlots()
	c.log.keepNewest(c.capacity, keep)
	victims := c.table.Retain(keep, len(c.log.records), onRemove)
	return victims > 0
}

// freeSlots returns the slots that hold no entry, whose records are all stale. The
// set is the log's scratch space, so the next call overwrites it.
func (c *Cache[K, V]) freeSlots() bitset.Set { return c.table.FreeSlots(c.log.scratch) }

// Peek returns the value of key, without logging a use.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.table.Peek(key) }

// Contains reports whether key is present, without logging a use.
func (c *Cache[K, V]) Contains(key K) bool { return c.table.Contains(key) }

// Remove deletes key, and reports whether it was present. Its records stay in
// the log, as stale records, until the next prune.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, present := c.table.FindReadOnly(key)
	if present {
		old := c.table.Delete(slot)
		c.onEvict.Report(old.Key, old.Value, lru.Removed)
	}
	return present
}

// Len returns the number of entries, which may be more than Cap.
func (c *Cache[K, V]) Len() int { return c.table.Len() }

// Cap returns the capacity: the number of entries that a prune keeps.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns factor×Cap-1: the most records that the log has between calls.
func (c *Cache[K, V]) MaxLen() int { return c.factor*c.capacity - 1 }

// All yields a copy of the entries, least recently used first, without logging a
// use.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.oldestFirst) }

// Resize changes the capacity, and returns the number of entries evicted. Any change
// takes one pass over the log, which is left with no stale record.
//
// Growing keeps every entry and copies none. The storage grows later, when it is
// needed. Shrinking to n keeps the n most recently used entries, and frees the
// spare memory.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := checkCapacity(capacity, c.factor); err != nil {
		return 0, err
	}
	if capacity == c.capacity {
		return 0, nil
	}
	if capacity > c.capacity {
		c.capacity = capacity
		c.log.limit = c.factor * capacity
		c.log.keepNewest(c.Len(), c.freeSlots())
		c.table.RaiseMaxSlots(c.log.limit)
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

// oldestFirst returns a copy of the entries, least recently used first.
func (c *Cache[K, V]) oldestFirst() []entry.Entry[K, V] {
	slots := c.slotsByUse()
	entries := make([]entry.Entry[K, V], len(slots))
	for i, slot := range slots {
		entries[i] = *c.table.At(slot)
	}
	return entries
}

// slotsByUse returns the slots of the entries, least recently used first.
func (c *Cache[K, V]) slotsByUse() []uint32 {
	return gatherNewest(slices.Clone(c.log.records), c.Len(), c.freeSlots())
}

// rebuild moves the entries to new storage. If capacity is lower than before, it
// keeps only that many of the newest, and returns the others. A wrapper also calls it
// with the same capacity, to free spare memory.
func (c *Cache[K, V]) rebuild(capacity int) (victims []entry.Entry[K, V]) {
	keep := c.Len()
	if capacity < c.capacity {
		keep = capacity
	}
	victims, kept := entry.KeepLast(c.oldestFirst(), keep)
	c.reset(capacity)
	for _, e := range kept {
		c.Add(e.Key, e.Value)
	}
	return victims
}

// reset empties the cache, drops its storage, and sets its capacity.
func (c *Cache[K, V]) reset(capacity int) {
	c.capacity = capacity
	c.log = log{limit: c.factor * capacity}
	// The table needs one slot more than MaxLen, because a new key is inserted
	// before the prune that it causes.
	c.table.Reset(table.Plan{MaxSlots: int32(c.log.limit), IndexBytesPerSlot: 14, OwnerBytesPerSlot: recordBytes})
	c.onEvict.Reserve(0)
}

// growStorage enlarges the table and the log, to at least minSlots slots if the
// capacity allows. Storage grows as keys arrive, so unused capacity costs nothing.
func (c *Cache[K, V]) growStorage(minSlots int) {
	numSlots := c.table.Grow(minSlots)
	c.log.grow(numSlots)
	// One call reports at most the victims of a prune, and a replaced value.
	maxVictims := max(numSlots-c.capacity, 0)
	c.onEvict.Reserve(maxVictims + 1)
}
