// Package twomap is an LRU cache that evicts a round at a time. It keeps no
// order, so a hit only sets a bit.
//
// The leader holds every entry. Each use also puts the key in the follower.
// When the follower reaches the capacity n it becomes the leader: what was
// only in the old leader is gone, and a new, empty follower begins.
//
//	n = 3       before         use e: turnover
//	leader      a b c d        b d e
//	follower      b   d        (empty)
//
// So the n most recently used keys are always kept, among up to 2n-1 entries.
// An entry is stored once: the follower is a set of the leader's slots.
//
// Get and Add take O(1) amortized time. The use that causes a turnover takes
// O(n), and may be a Get. Nothing is allocated once the cache has held n
// entries. The same algorithm on two of Go's own maps is in textbook_test.go,
// which is the place to start reading.
//
// A Cache is not safe for concurrent use, not even for Get. Package
// [github.com/lru/lru/concurrent] makes it so.
package twomap

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/table"
)

// Cache is an [lru.Cache]. Make one with [New].
type Cache[K comparable, V any] struct {
	leader    table.Table[K, V] // every entry
	follower  bitset.Set        // the slots of those used in this round
	followers int               // the size of follower; below capacity between calls
	capacity  int
	report    evict.Reporter[K, V]
}

// These also let importers inline the helpers; see package inline.
var (
	_ lru.Cache[int, int]    = (*Cache[int, int])(nil)
	_ lru.Cache[string, int] = (*Cache[string, int])(nil)
)

// New returns an empty cache that keeps the capacity most recently used keys,
// and holds up to 2×capacity-1 entries.
func New[K comparable, V any](capacity int, opts ...lru.Option[K, V]) (*Cache[K, V], error) {
	config, err := store.Configure(capacity, opts)
	if err != nil {
		return nil, err
	}
	c := allocate(config)
	*c = Cache[K, V]{report: evict.New(config.OnEvict)}
	c.leader.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.grow(config.Preallocate)
	}
	return c, nil
}

// Get returns the value of key, and puts key in the follower. That may cause a
// turnover, which evicts other entries.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	slot, ok := c.leader.Find(key)
	if !ok {
		return value, false
	}
	value = c.leader.At(slot).Value
	if c.follow(slot) {
		c.turnOver(c.report.Queue())
		c.report.Flush()
	}
	return value, true
}

// Add stores value under key, and puts key in the follower. It reports whether
// that caused a turnover which evicted at least one entry.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, hash, ok := c.leader.FindToAdd(key)
	if ok {
		return c.overwrite(slot, key, value)
	}
	if c.leader.Full() {
		c.grow(1)
	}
	if c.follow(c.leader.Insert(hash, key, value)) {
		evicted = c.turnOver(c.report.Queue())
		c.report.Flush()
	}
	return evicted
}

func (c *Cache[K, V]) overwrite(slot uint32, key K, value V) (evicted bool) {
	e := c.leader.At(slot)
	old := *e
	e.Key, e.Value = key, value
	evicted = c.follow(slot) && c.turnOver(c.report.Queue())
	c.report.FlushReplaced(old.Key, old.Value)
	return evicted
}

// follow puts slot in the follower, and reports whether that filled it.
func (c *Cache[K, V]) follow(slot uint32) (full bool) {
	c.followers += c.follower.Add(slot)
	return c.followers == c.capacity
}

// turnOver makes the follower the leader, and begins a new round.
func (c *Cache[K, V]) turnOver(leave store.RemovalFunc[K, V]) (evicted bool) {
	evicted = c.leader.Retain(c.follower, c.followers, leave) > 0
	clear(c.follower)
	c.followers = 0
	return evicted
}

// Peek returns the value of key, and leaves the follower alone.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.leader.Peek(key) }

// Contains reports whether key is present, and leaves the follower alone.
func (c *Cache[K, V]) Contains(key K) bool { return c.leader.Contains(key) }

// Remove deletes key from the leader and the follower, and reports whether it
// was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, ok := c.leader.Locate(key)
	if ok {
		c.followers -= c.follower.Remove(slot)
		old := c.leader.Delete(slot)
		c.report.One(old.Key, old.Value, lru.Removed)
	}
	return ok
}

// Len returns the number of entries, which may be more than Cap.
func (c *Cache[K, V]) Len() int { return c.leader.Len() }

// Cap returns the capacity: the number of distinct keys in a round.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns 2×Cap-1: one whole round, and all but the end of the next.
func (c *Cache[K, V]) MaxLen() int { return 2*c.capacity - 1 }

// All yields a copy of the entries, those of the older round first, and leaves
// the follower alone. Within a round the order means nothing.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.olderRoundFirst) }

// Resize changes the capacity, and returns how many entries that evicted. It
// takes O(Len) time. Growing keeps every entry, and the round goes on.
// Shrinking keeps capacity entries, the follower's before the others, and
// begins a new round; as a round has no order, retention counts from there.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		c.leader.RaiseLimit(2 * capacity)
		return 0, nil
	}
	dropped := c.rebuild(capacity)
	c.report.All(dropped, lru.Overflow)
	return len(dropped), nil
}

// Purge removes every entry, and gives the memory back.
func (c *Cache[K, V]) Purge() {
	gone := c.report.Snapshot(c.olderRoundFirst)
	c.reset(c.capacity)
	c.report.All(gone, lru.Removed)
}

// rebuild moves the entries that fit a capacity to new storage, oldest first.
func (c *Cache[K, V]) rebuild(capacity int) (dropped []entry.Entry[K, V]) {
	keep, followers := c.Len(), c.followers
	if capacity < c.capacity {
		keep, followers = capacity, 0
	}
	dropped, kept := entry.KeepLast(c.olderRoundFirst(), keep)
	c.reset(capacity)
	for i, e := range kept {
		if c.leader.Full() {
			c.grow(1)
		}
		slot := c.leader.Insert(c.leader.Hasher.Sum(e.Key), e.Key, e.Value)
		if i >= len(kept)-followers {
			c.follow(slot)
		}
	}
	return dropped
}

func (c *Cache[K, V]) reset(capacity int) {
	c.capacity, c.follower, c.followers = capacity, nil, 0
	// One slot more than MaxLen: a new key goes in before its turnover.
	c.leader.Reset(table.Plan{Slots: int32(2 * capacity), IndexBytes: 11})
	c.report.Reserve(0)
}

func (c *Cache[K, V]) grow(entries int) {
	size := c.leader.Grow(entries)
	c.follower = c.follower.Grown(size)
	c.report.Reserve(max(size-c.capacity, 0) + 1)
}

func (c *Cache[K, V]) olderRoundFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], 0, c.Len())
	for slot := range c.slotsByRound {
		entries = append(entries, *c.leader.At(slot))
	}
	return entries
}

func (c *Cache[K, V]) slotsByRound(yield func(slot uint32) bool) {
	for _, thisRound := range []bool{false, true} {
		for slot := range uint32(c.leader.Size()) {
			if c.leader.Used(slot) && c.follower.Has(slot) == thisRound && !yield(slot) {
				return
			}
		}
	}
}
