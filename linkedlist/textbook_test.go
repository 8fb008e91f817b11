package linkedlist

import (
	stdlist "container/list"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm written plainly, with Go's own map and list. The test at the
// end checks that the real cache gives the same results. This version leaves out
// callbacks, Resize and NaN keys.
type textbook[K comparable, V any] struct {
	capacity int
	order    *stdlist.List // holds a pair for each entry, most recently used first
	nodes    map[K]*stdlist.Element
	work     int // counts the links changed, as lrulab explain does
}

// pair holds the key too, so that an eviction can delete it from the map.
type pair[K comparable, V any] struct {
	key   K
	value V
}

const (
	linksToUnlink = 2 // one from each neighbour to the other
	linksToInsert = 4 // to the node and from it, on both sides
)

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
		c.work += linksToUnlink + linksToInsert
	}
	return node.Value.(pair[K, V]).value, true
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.Remove(key)
	c.nodes[key] = c.order.PushFront(pair[K, V]{key, value})
	c.work += linksToInsert
	if c.Len() <= c.capacity {
		return false
	}
	oldest := c.order.Back().Value.(pair[K, V])
	c.Remove(oldest.key)
	return true
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	node, present := c.nodes[key]
	if present {
		c.order.Remove(node)
		delete(c.nodes, key)
		c.work += linksToUnlink
	}
	return present
}

func (c *textbook[K, V]) Len() int { return len(c.nodes) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.MatchWork(t, New[int, int], newTextbook[int, int], func(c *textbook[int, int]) int { return c.work })
	cachetest.Match(t, New[int, int], newTextbook[int, int], invariant)
	cachetest.MatchLarge(t, New[int, int], newTextbook[int, int], invariant)
}
