// Package exercise is the worked answer to the exercise in docs/strategies.md.
// It is all in test files, so that it is not part of the library.
package exercise

import (
	"cmp"
	"iter"
	"slices"

	"github.com/lru/lru"
)

// stamps is an LRU cache that keeps its entries in no order. Each use stamps the entry
// with a counter, and an eviction searches for the lowest stamp.
type stamps[K comparable, V any] struct {
	entries  []entry[K, V]
	clock    uint64 // counts the uses
	capacity int
	onEvict  func(K, V, lru.Reason)
}

type entry[K comparable, V any] struct {
	key   K
	value V
	stamp uint64 // the clock at the last use
}

func newStamps[K comparable, V any](capacity int, opts ...lru.Option[K, V]) (*stamps[K, V], error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return nil, err
	}
	return &stamps[K, V]{capacity: capacity, onEvict: lru.ReadOptions(opts...).OnEvict}, nil
}

func (c *stamps[K, V]) Get(key K) (value V, ok bool) {
	i := c.find(key)
	if i < 0 {
		return value, false
	}
	c.clock++
	c.entries[i].stamp = c.clock
	return c.entries[i].value, true
}

func (c *stamps[K, V]) Add(key K, value V) (evicted bool) {
	c.clock++
	e := entry[K, V]{key, value, c.clock}
	if i := c.find(key); i >= 0 {
		c.replace(i, e, lru.Replaced)
		return false
	}
	if len(c.entries) < c.capacity {
		c.entries = append(c.entries, e)
		return false
	}
	c.replace(c.oldest(), e, lru.Overflow)
	return true
}

// replace puts e at index i. It reports the old entry last, because the callback may
// call the cache.
func (c *stamps[K, V]) replace(i int, e entry[K, V], reason lru.Reason) {
	old := c.entries[i]
	c.entries[i] = e
	c.report(reason, old)
}

func (c *stamps[K, V]) Peek(key K) (value V, ok bool) {
	if i := c.find(key); i >= 0 {
		return c.entries[i].value, true
	}
	return value, false
}

func (c *stamps[K, V]) Remove(key K) (present bool) {
	i := c.find(key)
	if i < 0 {
		return false
	}
	old := c.entries[i]
	c.entries = slices.Delete(c.entries, i, i+1)
	c.report(lru.Removed, old)
	return true
}

func (c *stamps[K, V]) Contains(key K) bool { return c.find(key) >= 0 }
func (c *stamps[K, V]) Len() int            { return len(c.entries) }
func (c *stamps[K, V]) Cap() int            { return c.capacity }
func (c *stamps[K, V]) MaxLen() int         { return c.capacity }

func (c *stamps[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, e := range c.oldestFirst() {
			if !yield(e.key, e.value) {
				return
			}
		}
	}
}

func (c *stamps[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	all := c.oldestFirst()
	evicted = max(len(all)-capacity, 0)
	c.capacity = capacity
	c.entries = slices.Clone(all[evicted:]) // The copy lets the old array be freed.
	c.report(lru.Overflow, all[:evicted]...)
	return evicted, nil
}

func (c *stamps[K, V]) Purge() {
	removed := c.entries
	c.entries = nil
	c.report(lru.Removed, removed...)
}

// find returns the index of key, or -1.
func (c *stamps[K, V]) find(key K) int {
	_ = map[K]bool(nil)[key] // An unhashable key must panic, as it does in a map.
	return slices.IndexFunc(c.entries, func(e entry[K, V]) bool { return e.key == key })
}

// oldest returns the index of the least recently used entry.
func (c *stamps[K, V]) oldest() (oldest int) {
	for i, e := range c.entries {
		if e.stamp < c.entries[oldest].stamp {
			oldest = i
		}
	}
	return oldest
}

// oldestFirst returns a copy of the entries, least recently used first.
func (c *stamps[K, V]) oldestFirst() []entry[K, V] {
	byStamp := func(a, b entry[K, V]) int { return cmp.Compare(a.stamp, b.stamp) }
	return slices.SortedFunc(slices.Values(c.entries), byStamp)
}

// report calls the callback, if there is one, for each removed entry.
func (c *stamps[K, V]) report(reason lru.Reason, removed ...entry[K, V]) {
	if c.onEvict == nil {
		return
	}
	for _, e := range removed {
		c.onEvict(e.key, e.value, reason)
	}
}
