package twomap

import (
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm on two of Go's own maps.
type textbook[K comparable, V any] struct {
	capacity int
	leader   map[K]V // every entry
	follower map[K]V // those used in this round
	work     int     // keys swept
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity, leader: map[K]V{}, follower: map[K]V{}}
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	if value, ok = c.leader[key]; ok {
		c.Add(key, value)
	}
	return value, ok
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.leader[key], c.follower[key] = value, value
	if len(c.follower) < c.capacity {
		return false
	}
	evicted = len(c.leader) > len(c.follower)
	c.work += len(c.leader)
	clear(c.leader)
	c.leader, c.follower = c.follower, c.leader
	return evicted
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	_, present = c.leader[key]
	delete(c.leader, key)
	delete(c.follower, key)
	return present
}

func (c *textbook[K, V]) Len() int { return len(c.leader) }

func TestMatchesTextbook(t *testing.T) {
	cachetest.MatchWork(t, New[int, int], newTextbook[int, int], func(c *textbook[int, int]) int { return c.work })
	cachetest.Match(t, New[int, int], newTextbook[int, int], invariant)
	cachetest.MatchLarge(t, New[int, int], newTextbook[int, int], invariant)
}
