package array

import (
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm on one plain slice.
type textbook[K comparable, V any] struct {
	capacity int
	entries  []pair[K, V] // most recently used first
	work     int          // cells scanned and shifted
}

type pair[K comparable, V any] struct {
	key   K
	value V
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity}
}

func (c *textbook[K, V]) scan(key K) int {
	for i, p := range c.entries {
		if c.work++; p.key == key {
			return i
		}
	}
	return -1
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	i := c.scan(key)
	if i < 0 {
		return value, false
	}
	found := c.entries[i]
	c.work += copy(c.entries[1:], c.entries[:i])
	c.entries[0] = found
	return found.value, true
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.Remove(key)
	c.entries = append(c.entries, pair[K, V]{})
	c.work += copy(c.entries[1:], c.entries)
	c.entries[0] = pair[K, V]{key, value}
	if c.Len() <= c.capacity {
		return false
	}
	c.entries = c.entries[:c.capacity]
	return true
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	i := c.scan(key)
	if i >= 0 {
		c.work += copy(c.entries[i:], c.entries[i+1:])
		c.entries = c.entries[:c.Len()-1]
	}
	return i >= 0
}

func (c *textbook[K, V]) Len() int { return len(c.entries) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.MatchWork(t, New[int, int], newTextbook[int, int], func(c *textbook[int, int]) int { return c.work })
	cachetest.Match(t, New[int, int], newTextbook[int, int], nil)
}
