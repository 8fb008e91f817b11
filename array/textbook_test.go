package array

import (
	"slices"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm written plainly, with one slice. The test at the end checks
// that the real cache gives the same results. This version leaves out
// callbacks, Resize and NaN keys.
type textbook[K comparable, V any] struct {
	capacity int
	entries  []pair[K, V] // most recently used first
	work     int          // counts the cells scanned and shifted, as lrulab explain does
}

type pair[K comparable, V any] struct {
	key   K
	value V
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity}
}

// scan returns the position of key, or -1.
func (c *textbook[K, V]) scan(key K) int {
	for i, p := range c.entries {
		c.work++
		if p.key == key {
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
	c.putInFront(found, i)
	return found.value, true
}

// putInFront shifts the first n entries back by one, and puts p in front of them.
func (c *textbook[K, V]) putInFront(p pair[K, V], n int) {
	copy(c.entries[1:], c.entries[:n])
	c.entries[0] = p
	c.work += n
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.Remove(key)
	c.entries = append(c.entries, pair[K, V]{})
	c.putInFront(pair[K, V]{key, value}, c.Len()-1)
	if c.Len() <= c.capacity {
		return false
	}
	c.entries = c.entries[:c.capacity]
	return true
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	i := c.scan(key)
	if i < 0 {
		return false
	}
	c.entries = slices.Delete(c.entries, i, i+1)
	c.work += c.Len() - i
	return true
}

func (c *textbook[K, V]) Len() int { return len(c.entries) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.MatchWork(t, New[int, int], newTextbook[int, int], func(c *textbook[int, int]) int { return c.work })
	cachetest.Match(t, New[int, int], newTextbook[int, int], nil)
}
