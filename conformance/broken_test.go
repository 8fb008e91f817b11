package conformance_test

import (
	"iter"
	"slices"
	"sync"

	"github.com/lru/lru"
)

// bug names a mistake that a cache in this file makes on purpose, to test the suite. With
// the empty bug, the caches are correct.
type bug string

type constructor = func(int, ...lru.Option[any, any]) (lru.Cache[any, any], error)

type item struct {
	key   any
	value any
}

// base is what the three plain caches share: entries in one slice, oldest first.
type base struct {
	bug      bug
	items    []item
	capacity int
	onEvict  func(key, value any, reason lru.Reason)
	leaked   []item
	lock     sync.Mutex
}

func (b *base) init(withBug bug, capacity int, opts []lru.Option[any, any]) error {
	b.bug = withBug
	b.capacity = capacity
	b.onEvict = lru.ReadOptions(opts...).OnEvict
	if withBug == "allocates its capacity" && capacity > 0 && capacity <= 1<<20 {
		b.items = make([]item, 0, capacity)
	}
	if withBug == "accepts capacity 0" && capacity == 0 {
		return nil
	}
	return lru.CheckCapacity(capacity)
}

func (b *base) find(key any) int {
	if b.bug != "takes unhashable keys" {
		_ = map[any]bool{}[key] // This panics on an unhashable key.
	}
	return slices.IndexFunc(b.items, func(it item) bool { return it.key == key })
}

// removeIf removes and returns the items for which drop is true.
func (b *base) removeIf(drop func(i int, it item) bool) (removed []item) {
	var kept []item
	for i, it := range b.items {
		if drop(i, it) {
			removed = append(removed, it)
		} else {
			kept = append(kept, it)
		}
	}
	if b.bug == "shrinks in place" {
		clear(b.items)
		kept = append(b.items[:0], kept...)
	}
	b.items = kept
	return removed
}

// trim removes and returns all but the newest n items.
func (b *base) trim(n int) []item {
	if len(b.items) <= n {
		return nil
	}
	return b.removeIf(func(i int, _ item) bool { return i < len(b.items)-n })
}

// put makes key the newest, and returns what that overwrote.
func (b *base) put(key, value any) (old []item) {
	if i := b.find(key); i >= 0 {
		old = []item{b.items[i]}
		if b.bug != "inserts an overwritten key again" {
			b.items = slices.Delete(b.items, i, i+1)
		}
	}
	b.items = append(b.items, item{key, value})
	return old
}

func (b *base) report(removed []item, reason lru.Reason) {
	if b.bug == "keeps its last victims" && len(removed) > 0 {
		b.leaked = removed
	}
	if b.bug == "holds a lock in the callback" && len(removed) > 0 {
		b.lock.Lock()
		defer b.lock.Unlock()
	}
	for _, it := range removed {
		if b.onEvict != nil {
			b.onEvict(it.key, it.value, reason)
		}
	}
}

func (b *base) Peek(key any) (any, bool) {
	if i := b.find(key); i >= 0 {
		return b.items[i].value, true
	}
	return nil, false
}

func (b *base) Contains(key any) bool { return b.find(key) >= 0 }
func (b *base) Len() int              { return len(b.items) }
func (b *base) Cap() int              { return b.capacity }

func (b *base) Remove(key any) bool {
	at := b.find(key)
	b.report(b.removeIf(func(i int, _ item) bool { return i == at }), lru.Removed)
	return at >= 0
}

func (b *base) Purge() { b.report(b.trim(0), lru.Removed) }

func (b *base) Resize(capacity int) (int, error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	var removed []item
	if capacity < b.capacity || b.bug == "trims when it grows" {
		removed = b.trim(capacity)
	}
	if capacity == b.capacity && b.bug == "drops the newest at the same capacity" {
		removed = b.removeIf(func(i int, _ item) bool { return i >= capacity })
	}
	b.capacity = capacity
	b.report(removed, lru.Overflow)
	return len(removed), nil
}

func (b *base) All() iter.Seq2[any, any] {
	return func(yield func(any, any) bool) {
		items := b.items
		if b.bug != "iterates in place" {
			items = slices.Clone(items)
		}
		if b.bug == "iterates newest first" {
			slices.Reverse(items)
		}
		for _, it := range items {
			if !yield(it.key, it.value) {
				return
			}
		}
	}
}

// exact is an exact LRU cache.
type exact struct{ base }

func newExact(withBug bug) constructor {
	return func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c := &exact{}
		return c, c.init(withBug, capacity, opts)
	}
}

func (c *exact) MaxLen() int { return c.capacity }

func (c *exact) Add(key, value any) bool {
	old := c.put(key, value)
	removed := c.trim(c.capacity)
	c.report(old, lru.Replaced)
	c.report(removed, lru.Overflow)
	return len(removed) > 0 || c.bug == "calls overwriting an eviction" && len(old) > 0
}

func (c *exact) Get(key any) (any, bool) {
	value, ok := c.base.Peek(key)
	if ok && c.bug == "moves a copy to the front" {
		return c.items[len(c.items)-1].value, true
	}
	if ok && c.bug != "Get does not promote" {
		c.put(key, value)
	}
	return value, ok
}

func (c *exact) Peek(key any) (any, bool) {
	if c.bug == "Peek promotes" {
		return c.Get(key)
	}
	return c.base.Peek(key)
}

func (c *exact) Oldest() (key, value any, ok bool) {
	if len(c.items) == 0 {
		return nil, nil, false
	}
	return c.items[0].key, c.items[0].value, true
}

func (c *exact) RemoveOldest() (key, value any, ok bool) {
	key, value, ok = c.Oldest()
	c.report(c.trim(max(c.Len()-1, 0)), lru.Removed)
	return key, value, ok
}

// batched is a two-map cache, or with a log an amortized one.
type batched struct {
	base
	hasLog   bool
	follower map[any]any
	log      []any
}

func newBatched(withBug bug, hasLog bool) constructor {
	return func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c := &batched{hasLog: hasLog, follower: map[any]any{}}
		return c, c.init(withBug, capacity, opts)
	}
}

func (c *batched) MaxLen() int { return 2*c.capacity - 1 }

func (c *batched) Len() int {
	switch c.bug {
	case "Len counts both maps":
		return len(c.items) + len(c.follower)
	case "Len is clamped":
		return min(len(c.items), c.capacity)
	}
	return len(c.items)
}

func (c *batched) Add(key, value any) bool {
	old := c.put(key, value)
	removed := c.use(key, value)
	c.report(old, lru.Replaced)
	c.report(removed, lru.Overflow)
	return len(removed) > 0
}

func (c *batched) Get(key any) (any, bool) {
	value, ok := c.Peek(key)
	if ok && c.bug != "Get does not promote" {
		c.put(key, value)
		c.report(c.use(key, value), lru.Overflow)
	}
	return value, ok
}

func (c *batched) use(key, value any) (removed []item) {
	if c.hasLog {
		return c.logUse(key)
	}
	c.follower[key] = value
	if len(c.follower) != c.capacity {
		return nil
	}
	leader := slices.Clone(c.items)
	removed = c.trim(c.capacity)
	clear(c.follower)
	if c.bug == "reports the whole old leader" && len(removed) > 0 {
		return leader
	}
	return removed
}

func (c *batched) logUse(key any) []item {
	c.log = append(c.log, key)
	if len(c.log) < 2*c.capacity {
		return nil
	}
	var kept []any
	for _, k := range slices.Backward(c.log) {
		if len(kept) < c.capacity && !slices.Contains(kept, k) && c.Contains(k) {
			kept = append(kept, k)
		}
	}
	if c.bug != "rebuilds the log in reverse" {
		slices.Reverse(kept)
	}
	c.log = kept
	return c.removeIf(func(_ int, it item) bool { return !slices.Contains(kept, it.key) })
}

func (c *batched) Peek(key any) (any, bool) {
	if value, ok := c.follower[key]; ok {
		return value, true
	}
	return c.base.Peek(key)
}

func (c *batched) Remove(key any) bool {
	if c.bug != "Remove misses the follower" {
		delete(c.follower, key)
	}
	return c.base.Remove(key)
}

func (c *batched) Purge() {
	c.follower = map[any]any{}
	c.log = nil
	c.base.Purge()
}

func (c *batched) Resize(capacity int) (int, error) {
	if capacity > 0 && capacity < c.capacity {
		c.follower = map[any]any{}
		c.log = nil
		for _, it := range c.items[max(len(c.items)-capacity, 0):] {
			if c.hasLog {
				c.log = append(c.log, it.key)
			}
		}
	}
	return c.base.Resize(capacity)
}
