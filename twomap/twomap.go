// Package twomap is an LRU cache that evicts in batches. It keeps no order of use,
// so a hit only sets a bit.
//
// The cache has two maps. The leader holds every entry, and the follower holds the
// keys used in the current round. The round ends when the follower reaches the
// capacity n. In that turnover the follower becomes the leader, the entries that
// were only in the old leader are evicted, and a new, empty follower begins.
//
//	n = 3       before         after adding e
//	leader      a b c d        b d e             a and c are evicted
//	follower      b   d        (empty)
//
// So the n most recently used keys are always kept, among up to 2n-1 entries.
//
// Get and Add take O(1) amortized time. The call that causes a turnover takes
// O(n), and it may be a Get. Once the cache has held n entries nothing is allocated,
// until the next Resize or Purge. To learn the algorithm, start with textbook_test.go,
// which builds it from two of Go's own maps. This version stores each entry only
// once, and its follower is one bit for each entry of the leader.
//
// A Cache is not safe for concurrent use, because even Get changes the follower.
// For a thread-safe cache, wrap it with [github.com/lru/lru/concurrent].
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
	// leader holds every entry. Each has a slot: its index in the table's slice of
	// entries, which does not change while it is in the cache.
	leader table.Table[K, V]
	// follower holds the slots of the entries used in the current round.
	follower bitset.Set
	// followerLen is the number of slots in follower. It is below capacity between
	// calls.
	followerLen int
	capacity    int
	// onEvict calls the user's callback. The callback may call the cache, so a
	// turnover queues its evictions, and they are reported when it is over.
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
	config, err := store.Configure(capacity, opts)
	if err != nil {
		return nil, err
	}
	c := allocate(config)
	c.onEvict = evict.New(config.OnEvict)
	c.leader.Hasher = keyhash.New[K]()
	c.reset(capacity)
	if config.Preallocate > 0 {
		c.growStorage(config.Preallocate)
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
	roundOver := c.markUsed(slot)
	if roundOver {
		c.turnOver(c.onEvict.QueueFunc())
		c.onEvict.Flush()
	}
	return value, true
}

// Add stores value under key, and puts key in the follower. It reports whether
// that caused a turnover which evicted at least one entry.
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	slot, hash, found := c.leader.FindToAdd(key)
	if found {
		return c.overwrite(slot, key, value)
	}
	if c.leader.NeedsGrow() {
		c.growStorage(1)
	}
	slot = c.leader.Insert(hash, key, value)
	roundOver := c.markUsed(slot)
	if roundOver {
		evicted = c.turnOver(c.onEvict.QueueFunc())
		c.onEvict.Flush()
	}
	return evicted
}

// overwrite is Add for a key that is already in slot.
func (c *Cache[K, V]) overwrite(slot uint32, key K, value V) (evicted bool) {
	e := c.leader.At(slot)
	old := *e
	e.Key, e.Value = key, value
	roundOver := c.markUsed(slot)
	if roundOver {
		evicted = c.turnOver(c.onEvict.QueueFunc())
	}
	c.onEvict.FlushWithReplaced(old.Key, old.Value)
	return evicted
}

// markUsed puts slot in the follower, and reports whether the follower is now full.
func (c *Cache[K, V]) markUsed(slot uint32) (roundOver bool) {
	c.followerLen += c.follower.Add(slot)
	return c.followerLen == c.capacity
}

// turnOver evicts the entries that are not in the follower, passing each to
// onRemove, and begins a new round. It reports whether there were any.
func (c *Cache[K, V]) turnOver(onRemove store.RemovalFunc[K, V]) (evicted bool) {
	victims := c.leader.Retain(c.follower, c.followerLen, onRemove)
	clear(c.follower)
	c.followerLen = 0
	return victims > 0
}

// Peek returns the value of key, without putting key in the follower.
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) { return c.leader.Peek(key) }

// Contains reports whether key is present, without putting it in the follower.
func (c *Cache[K, V]) Contains(key K) bool { return c.leader.Contains(key) }

// Remove deletes key from the leader and the follower, and reports whether it
// was present.
func (c *Cache[K, V]) Remove(key K) (present bool) {
	slot, present := c.leader.FindReadOnly(key)
	if present {
		c.followerLen -= c.follower.Remove(slot)
		old := c.leader.Delete(slot)
		c.onEvict.Report(old.Key, old.Value, lru.Removed)
	}
	return present
}

// Len returns the number of entries, which may be more than Cap.
func (c *Cache[K, V]) Len() int { return c.leader.Len() }

// Cap returns the capacity: the number of distinct keys in a round.
func (c *Cache[K, V]) Cap() int { return c.capacity }

// MaxLen returns 2×Cap-1: the keys of one whole round, and all but the last key of
// the next.
func (c *Cache[K, V]) MaxLen() int { return 2*c.capacity - 1 }

// All yields a copy of the entries, without putting them in the follower. Those
// that have not been used in the current round come first. Within each of the two
// groups the order is arbitrary.
func (c *Cache[K, V]) All() iter.Seq2[K, V] { return entry.Seq(c.olderRoundFirst) }

// Resize changes the capacity, and returns the number of entries evicted.
//
// Growing takes O(1) time, keeps every entry, and continues the round. The storage
// grows later, when a new key needs it.
//
// Shrinking takes time in proportion to the storage. It keeps capacity entries,
// preferring those in the follower, and begins a new round. A round has no order, so
// this may evict even the most recently used key. Keys that are used after the Resize
// are kept as usual.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity >= c.capacity {
		c.capacity = capacity
		c.leader.RaiseMaxSlots(maxSlots(capacity))
		return 0, nil
	}
	victims := c.rebuild(capacity)
	c.onEvict.ReportAll(victims, lru.Overflow)
	return len(victims), nil
}

// Purge removes every entry, and frees the cache's memory.
func (c *Cache[K, V]) Purge() {
	removed := c.onEvict.Collect(c.olderRoundFirst)
	c.reset(c.capacity)
	c.onEvict.ReportAll(removed, lru.Removed)
}

// olderRoundFirst returns a copy of the entries, with those in the follower last.
func (c *Cache[K, V]) olderRoundFirst() []entry.Entry[K, V] {
	entries := make([]entry.Entry[K, V], 0, c.Len())
	for slot := range c.slotsByRound {
		entries = append(entries, *c.leader.At(slot))
	}
	return entries
}

// slotsByRound yields the slots of the entries, with those in the follower last.
func (c *Cache[K, V]) slotsByRound(yield func(slot uint32) bool) {
	for _, inFollower := range []bool{false, true} {
		for slot := range uint32(c.leader.NumSlots()) {
			if !c.leader.Occupied(slot) || c.follower.Has(slot) != inFollower {
				continue
			}
			if !yield(slot) {
				return
			}
		}
	}
}

// rebuild moves the entries to new storage. If capacity is lower than before, it
// keeps only that many, returns the others, and begins a new round. A wrapper also
// calls it with the same capacity, to free spare memory.
func (c *Cache[K, V]) rebuild(capacity int) (victims []entry.Entry[K, V]) {
	keep := c.Len()
	followerLen := c.followerLen
	if capacity < c.capacity {
		keep = capacity
		followerLen = 0
	}
	victims, kept := entry.KeepLast(c.olderRoundFirst(), keep)
	firstInFollower := len(kept) - followerLen

	c.reset(capacity)
	for i, e := range kept {
		if c.leader.NeedsGrow() {
			c.growStorage(1)
		}
		slot := c.leader.Insert(c.leader.Hasher.Sum(e.Key), e.Key, e.Value)
		if i >= firstInFollower {
			c.markUsed(slot)
		}
	}
	return victims
}

// reset empties the cache, drops its storage, and sets its capacity.
func (c *Cache[K, V]) reset(capacity int) {
	c.capacity = capacity
	c.follower = nil
	c.followerLen = 0
	c.leader.Reset(table.Plan{MaxSlots: int32(maxSlots(capacity)), IndexBytesPerSlot: 11})
	c.onEvict.Reserve(0)
}

// maxSlots returns the most slots that the leader needs. That is one more than
// MaxLen, because a new key is inserted before the turnover that it causes.
func maxSlots(capacity int) int { return 2 * capacity }

// growStorage enlarges the leader and the follower, to at least minSlots slots if the
// capacity allows. Storage grows as keys arrive, so unused capacity costs nothing.
func (c *Cache[K, V]) growStorage(minSlots int) {
	numSlots := c.leader.Grow(minSlots)
	c.follower = c.follower.Grown(numSlots)
	// One call reports at most the victims of a turnover, and a replaced value.
	maxVictims := max(numSlots-c.capacity, 0)
	c.onEvict.Reserve(maxVictims + 1)
}
