package conformance_test

import (
	"iter"
	"slices"
	"sync"

	"github.com/lru/lru"
)

// fault names a mistake. The caches in this file are right when it is empty.
type fault string

type item struct {
	key   any
	value any
}

// base is what the three plain caches share: entries in one slice, oldest first.
type base struct {
	fault    fault
	items    []item
	capacity int
	onEvict  func(key, value any, reason lru.Reason)
	leaked   []item
	lock     sync.Mutex
}

func (b *base) init(f fault, capacity int, opts []lru.Option[any, any]) error {
	b.fault, b.capacity, b.onEvict = f, capacity, lru.ReadOptions(opts...).OnEvict
	if f == "allocates its capacity" && capacity > 0 && capacity <= 1<<20 {
		b.items = make([]item, 0, capacity)
	}
	if f == "accepts capacity 0" && capacity == 0 {
		return nil
	}
	return lru.CheckCapacity(capacity)
}

func (b *base) find(key any) int {
	if b.fault != "takes unhashable keys" {
		_ = map[any]bool{}[key]
	}
	return slices.IndexFunc(b.items, func(it item) bool { return it.key == key })
}

// take removes the items for which drop is true.
func (b *base) take(drop func(i int, it item) bool) (gone []item) {
	var kept []item
	for i, it := range b.items {
		if drop(i, it) {
			gone = append(gone, it)
		} else {
			kept = append(kept, it)
		}
	}
	if b.fault == "shrinks in place" {
		clear(b.items)
		kept = append(b.items[:0], kept...)
	}
	b.items = kept
	return gone
}

func (b *base) trim(n int) []item {
	if len(b.items) <= n {
		return nil
	}
	return b.take(func(i int, _ item) bool { return i < len(b.items)-n })
}

// put makes key the newest, and returns what that overwrote.
func (b *base) put(key, value any) (old []item) {
	if i := b.find(key); i >= 0 {
		old = []item{b.items[i]}
		if b.fault != "inserts an overwritten key again" {
			b.items = slices.Delete(b.items, i, i+1)
		}
	}
	b.items = append(b.items, item{key, value})
	return old
}

func (b *base) report(gone []item, reason lru.Reason) {
	if b.fault == "keeps its last victims" && len(gone) > 0 {
		b.leaked = gone
	}
	if b.fault == "holds a lock in the callback" && len(gone) > 0 {
		b.lock.Lock()
		defer b.lock.Unlock()
	}
	for _, it := range gone {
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
	b.report(b.take(func(i int, _ item) bool { return i == at }), lru.Removed)
	return at >= 0
}

func (b *base) Purge() { b.report(b.trim(0), lru.Removed) }

func (b *base) Resize(capacity int) (int, error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	var gone []item
	if capacity < b.capacity || b.fault == "trims when it grows" {
		gone = b.trim(capacity)
	}
	b.capacity = capacity
	b.report(gone, lru.Overflow)
	return len(gone), nil
}

func (b *base) All() iter.Seq2[any, any] {
	return func(yield func(any, any) bool) {
		items := b.items
		if b.fault != "iterates in place" {
			items = slices.Clone(items)
		}
		if b.fault == "iterates newest first" {
			slices.Reverse(items)
		}
		for _, it := range items {
			if !yield(it.key, it.value) {
				return
			}
		}
	}
}

type exact struct{ base }

func newExact(f fault) func(int, ...lru.Option[any, any]) (lru.Cache[any, any], error) {
	return func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c := &exact{}
		return c, c.init(f, capacity, opts)
	}
}

func (c *exact) MaxLen() int { return c.capacity }

func (c *exact) Add(key, value any) bool {
	old := c.put(key, value)
	gone := c.trim(c.capacity)
	c.report(old, lru.Replaced)
	c.report(gone, lru.Overflow)
	return len(gone) > 0 || c.fault == "calls overwriting an eviction" && len(old) > 0
}

func (c *exact) Get(key any) (any, bool) {
	value, ok := c.base.Peek(key)
	if ok && c.fault == "moves a copy to the front" {
		return c.items[len(c.items)-1].value, true
	}
	if ok && c.fault != "Get does not promote" {
		c.put(key, value)
	}
	return value, ok
}

func (c *exact) Peek(key any) (any, bool) {
	if c.fault == "Peek promotes" {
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

func newBatched(f fault, hasLog bool) func(int, ...lru.Option[any, any]) (lru.Cache[any, any], error) {
	return func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c := &batched{hasLog: hasLog, follower: map[any]any{}}
		return c, c.init(f, capacity, opts)
	}
}

func (c *batched) MaxLen() int { return 2*c.capacity - 1 }

func (c *batched) Len() int {
	switch c.fault {
	case "Len counts both maps":
		return len(c.items) + len(c.follower)
	case "Len is clamped":
		return min(len(c.items), c.capacity)
	}
	return len(c.items)
}

func (c *batched) Add(key, value any) bool {
	old := c.put(key, value)
	gone := c.use(key, value)
	c.report(old, lru.Replaced)
	c.report(gone, lru.Overflow)
	return len(gone) > 0
}

func (c *batched) Get(key any) (any, bool) {
	value, ok := c.Peek(key)
	if ok && c.fault != "Get does not promote" {
		c.put(key, value)
		c.report(c.use(key, value), lru.Overflow)
	}
	return value, ok
}

func (c *batched) use(key, value any) (gone []item) {
	if c.hasLog {
		return c.logUse(key)
	}
	if c.follower[key] = value; len(c.follower) != c.capacity {
		return nil
	}
	leader := slices.Clone(c.items)
	gone = c.trim(c.capacity)
	clear(c.follower)
	if c.fault == "reports the whole old leader" && len(gone) > 0 {
		return leader
	}
	return gone
}

func (c *batched) logUse(key any) []item {
	if c.log = append(c.log, key); len(c.log) < 2*c.capacity {
		return nil
	}
	var kept []any
	for _, k := range slices.Backward(c.log) {
		if len(kept) < c.capacity && !slices.Contains(kept, k) && c.Contains(k) {
			kept = append(kept, k)
		}
	}
	if c.fault != "rebuilds the log in reverse" {
		slices.Reverse(kept)
	}
	c.log = kept
	return c.take(func(_ int, it item) bool { return !slices.Contains(kept, it.key) })
}

func (c *batched) Peek(key any) (any, bool) {
	if value, ok := c.follower[key]; ok {
		return value, true
	}
	return c.base.Peek(key)
}

func (c *batched) Remove(key any) bool {
	if c.fault != "Remove misses the follower" {
		delete(c.follower, key)
	}
	return c.base.Remove(key)
}

func (c *batched) Purge() {
	c.follower, c.log = map[any]any{}, nil
	c.base.Purge()
}

func (c *batched) Resize(capacity int) (int, error) {
	if capacity > 0 && capacity < c.capacity {
		c.follower, c.log = map[any]any{}, nil
		for _, it := range c.items[max(len(c.items)-capacity, 0):] {
			if c.hasLog {
				c.log = append(c.log, it.key)
			}
		}
	}
	return c.base.Resize(capacity)
}
