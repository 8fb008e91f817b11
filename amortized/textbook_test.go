package amortized

import (
	"slices"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm written plainly, with Go's own map and slices. The test at the
// end checks that the real cache gives the same results. This version leaves out
// callbacks, Resize and NaN keys.
type textbook[K comparable, V any] struct {
	capacity, factor int
	entries          map[K]V
	log              []K // has a record of each use, oldest first
	work             int // counts the records read, as lrulab explain does
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	value, ok = c.entries[key]
	if ok {
		c.Add(key, value) // A hit is a use, just as an Add is.
	}
	return value, ok
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.entries[key] = value
	c.log = append(c.log, key)
	if len(c.log) < c.factor*c.capacity {
		return false
	}
	return c.prune()
}

// prune reads the log from the newest record back, and keeps the first capacity entries
// that it meets.
func (c *textbook[K, V]) prune() (evicted bool) {
	kept := map[K]V{}
	var log []K
	for _, key := range slices.Backward(c.log) {
		c.work++
		value, live := c.entries[key]
		if live && len(kept) < c.capacity {
			kept[key] = value
			log = append(log, key)
			delete(c.entries, key) // This makes the key's older records stale.
		}
	}
	slices.Reverse(log)
	evicted = len(c.entries) > 0
	c.entries = kept
	c.log = log
	return evicted
}

func (c *textbook[K, V]) Remove(key K) (present bool) {
	_, present = c.entries[key]
	delete(c.entries, key)
	return present
}

func (c *textbook[K, V]) Len() int { return len(c.entries) }

func TestMatchesTextbook(t *testing.T) {
	for _, factor := range []int{2, 3, 9} {
		tuned := func(capacity int, opts ...lru.Option[int, int]) (*Cache[int, int], error) {
			return NewWithFactor(capacity, factor, opts...)
		}
		plain := func(capacity int) *textbook[int, int] {
			return &textbook[int, int]{capacity: capacity, factor: factor, entries: map[int]int{}}
		}
		cachetest.Match(t, tuned, plain, invariant)
		if factor == 2 {
			cachetest.MatchWork(t, tuned, plain, func(c *textbook[int, int]) int { return c.work })
			cachetest.MatchLarge(t, tuned, plain, invariant)
		}
	}
}
