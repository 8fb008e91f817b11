package snapshot_test

import (
	"iter"
	"slices"

	"github.com/lru/lru"
)

// fakeCache has only the methods that a snapshot calls, and no limit. The tests try
// some forty key and value types, and a real cache is slow to compile for each.
type fakeCache[K comparable, V any] struct {
	lru.Cache[K, V]
	keys   []K
	values []V
}

// withKeys returns a fakeCache that maps each of keys to 1.
func withKeys[K comparable](keys ...K) *fakeCache[K, int] {
	return &fakeCache[K, int]{keys: keys, values: slices.Repeat([]int{1}, len(keys))}
}

func (c *fakeCache[K, V]) Len() int { return len(c.keys) }

func (c *fakeCache[K, V]) Contains(key K) bool { return slices.Contains(c.keys, key) }

func (c *fakeCache[K, V]) Add(key K, value V) (evicted bool) {
	c.keys = append(c.keys, key)
	c.values = append(c.values, value)
	return false
}

func (c *fakeCache[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i, key := range c.keys {
			if !yield(key, c.values[i]) {
				return
			}
		}
	}
}
