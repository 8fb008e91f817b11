package amortized

import (
	"slices"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// textbook is the algorithm on Go's own map and slices.
type textbook[K comparable, V any] struct {
	capacity, factor int
	entries          map[K]V
	log              []K // oldest first
	work             int // records read
}

func (c *textbook[K, V]) Get(key K) (value V, ok bool) {
	if value, ok = c.entries[key]; ok {
		c.Add(key, value)
	}
	return value, ok
}

func (c *textbook[K, V]) Add(key K, value V) (evicted bool) {
	c.entries[key] = value
	c.log = append(c.log, key)
	return len(c.log) == c.factor*c.capacity && c.prune()
}

func (c *textbook[K, V]) prune() (evicted bool) {
	kept, log := map[K]V{}, []K{}
	for _, key := range slices.Backward(c.log) {
		c.work++
		if value, live := c.entries[key]; live && len(kept) < c.capacity {
			delete(c.entries, key) // so that its older records are stale
			kept[key], log = value, append(log, key)
		}
	}
	slices.Reverse(log)
	evicted = len(c.entries) > 0
	c.entries, c.log = kept, log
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
