package snapshot_test

import (
	"iter"
	"slices"

	"github.com/lru/lru"
)

// A row is as much of a cache as a snapshot uses, with no limit. It serves the tests of
// what becomes of each of some forty types, for which a real cache would be compiled
// forty times.
type row[K comparable, V any] struct {
	lru.Cache[K, V]
	keys   []K
	values []V
}

func (r *row[K, V]) Len() int { return len(r.keys) }

func (r *row[K, V]) Contains(key K) bool { return slices.Contains(r.keys, key) }

func (r *row[K, V]) Add(key K, value V) (evicted bool) {
	r.keys, r.values = append(r.keys, key), append(r.values, value)
	return false
}

func (r *row[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i, key := range r.keys {
			if !yield(key, r.values[i]) {
				return
			}
		}
	}
}
