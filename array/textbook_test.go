package array

import (
	"slices"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm on one plain slice.
type textbook[K comparable, V any] struct {
	capacity int
	entries  []pair[K, V] // most recently used first
}

type pair[K comparable, V any] struct {
	key   K
	value V
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity}
}

func (c *textbook[K, V]) scan(key K) int {
	return slices.IndexFunc(c.entries, func(p pair[K, V]) bool { return p.key == key })
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	i := c.scan(key)
	if i < 0 {
		return value, false
	}
	found := c.entries[i]
	copy(c.entries[1:], c.entries[:i])
	c.entries[0] = found
	return found.value, true
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.Remove(key)
	c.entries = slices.Insert(c.entries, 0, pair[K, V]{key, value})
	if c.Len() <= c.capacity {
		return false
	}
	c.entries = c.entries[:c.capacity]
	return true
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	i := c.scan(key)
	if i >= 0 {
		c.entries = slices.Delete(c.entries, i, i+1)
	}
	return i >= 0
}

func (c *textbook[K, V]) Len() int { return len(c.entries) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.Match(t, New[int, int], newTextbook[int, int], nil)
}
