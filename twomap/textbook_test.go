package twomap

import (
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm written plainly, with two of Go's own maps. The test at the
// end checks that the real cache gives the same results. This version leaves out
// callbacks, Resize and NaN keys.
type textbook[K comparable, V any] struct {
	capacity int
	leader   map[K]V // holds every entry
	follower map[K]V // holds the entries used in the current round
	work     int     // counts the keys swept, as lrulab explain does
}

func newTextbook[K comparable, V any](capacity int) *textbook[K, V] {
	return &textbook[K, V]{capacity: capacity, leader: map[K]V{}, follower: map[K]V{}}
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	value, ok = c.leader[key]
	if ok {
		c.Add(key, value) // A hit is a use, just as an Add is.
	}
	return value, ok
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.leader[key] = value
	c.follower[key] = value
	if len(c.follower) < c.capacity {
		return false
	}
	// The round is over. The follower takes the lead, and the old leader is emptied to
	// serve as the new follower.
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
