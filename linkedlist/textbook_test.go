package linkedlist

import (
	stdlist "container/list"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm on Go's own map and list.
type textbook[K comparable, V any] struct {
	capacity int
	order    *stdlist.List // of pair, most recently used first
	nodes    map[K]*stdlist.Element
	work     int // links changed
}

type pair[K comparable, V any] struct {
	key   K
	value V
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity, order: stdlist.New(), nodes: map[K]*stdlist.Element{}}
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	node, ok := c.nodes[key]
	if !ok {
		return value, false
	}
	if node != c.order.Front() {
		c.order.MoveToFront(node)
		c.work += 2 + 4 // out, and in again
	}
	return node.Value.(pair[K, V]).value, true
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.Remove(key)
	c.nodes[key] = c.order.PushFront(pair[K, V]{key, value})
	c.work += 4 // to it and from it, on both sides
	if c.Len() <= c.capacity {
		return false
	}
	return c.Remove(c.order.Back().Value.(pair[K, V]).key)
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	node, present := c.nodes[key]
	if present {
		c.order.Remove(node)
		delete(c.nodes, key)
		c.work += 2 // between its neighbours
	}
	return present
}

func (c *textbook[K, V]) Len() int { return len(c.nodes) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.MatchWork(t, New[int, int], newTextbook[int, int], func(c *textbook[int, int]) int { return c.work })
	cachetest.Match(t, New[int, int], newTextbook[int, int], invariant)
	cachetest.MatchLarge(t, New[int, int], newTextbook[int, int], invariant)
}
