// Package exercise is the worked answer to the exercise in docs/strategies.md.
// It is all in test files, so that it is no part of the library.
package exercise

import (
	"cmp"
	"iter"
	"slices"

	"github.com/lru/lru"
)

// stamps is an LRU cache that keeps no order. A use stamps the entry with the
// time, and an eviction looks for the oldest stamp.
type stamps[K comparable, V any] struct {
	entries  []entry[K, V]
	clock    uint64
	capacity int
	onEvict  func(K, V, lru.Reason)
}

type entry[K comparable, V any] struct {
	key   K
	value V
	stamp uint64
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
	e, i, reason := entry[K, V]{key, value, c.clock}, c.find(key), lru.Replaced
	if i < 0 && len(c.entries) < c.capacity {
		c.entries = append(c.entries, e)
		return false
	}
	if i < 0 {
		i, reason = c.oldest(), lru.Overflow
	}
	e, c.entries[i] = c.entries[i], e
	c.report(reason, e) // last, since the callback may call the cache
	return reason == lru.Overflow
}

func (c *stamps[K, V]) Peek(key K) (value V, ok bool) {
	if i := c.find(key); i >= 0 {
		return c.entries[i].value, true
	}
	return value, false
}

func (c *stamps[K, V]) Remove(key K) (present bool) {
	i := c.find(key)
	if i >= 0 {
		e := c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
		c.report(lru.Removed, e)
	}
	return i >= 0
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
	c.capacity, c.entries = capacity, slices.Clone(all[evicted:])
	c.report(lru.Overflow, all[:evicted]...)
	return evicted, nil
}

func (c *stamps[K, V]) Purge() {
	gone := c.entries
	c.entries = nil
	c.report(lru.Removed, gone...)
}

func (c *stamps[K, V]) find(key K) int {
	return slices.IndexFunc(c.entries, func(e entry[K, V]) bool { return e.key == key })
}

func (c *stamps[K, V]) oldest() (oldest int) {
	for i, e := range c.entries {
		if e.stamp < c.entries[oldest].stamp {
			oldest = i
		}
	}
	return oldest
}

func (c *stamps[K, V]) oldestFirst() []entry[K, V] {
	return slices.SortedFunc(slices.Values(c.entries), func(a, b entry[K, V]) int { return cmp.Compare(a.stamp, b.stamp) })
}

func (c *stamps[K, V]) report(reason lru.Reason, gone ...entry[K, V]) {
	for _, e := range gone {
		if c.onEvict != nil {
			c.onEvict(e.key, e.value, reason)
		}
	}
}
