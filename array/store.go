package array

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inside"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/seam"
	"github.com/lru/lru/internal/swar"
)

// store is the cache as a wrapper sees it: a [seam.Strategy].
type store[K comparable, V any] struct {
	Cache[K, V]
	leave seam.Sink[K, V]
}

// allocate returns a zero Cache. Under a wrapper it lies within its store, which
// spares every call a load.
func allocate[K comparable, V any](config seam.Config[K, V]) *Cache[K, V] {
	if config.Socket == nil {
		return new(Cache[K, V])
	}
	s := new(store[K, V])
	config.Plug(&s.Cache, s)
	return &s.Cache
}

func (s *store[K, V]) Adopt(h keyhash.Hasher[K], leave seam.Sink[K, V], _ *seam.Notes) {
	s.shelf.Hasher, s.report, s.leave = h, evict.Reporter[K, V]{}, leave
}

func (s *store[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.shelf.LookUp(hash, key); ok {
		return slot, s.shelf.At(slot)
	}
	return 0, nil
}

func (s *store[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], seam.Effect) {
	slot, ok := s.shelf.LookUp(hash, key)
	if !ok {
		return 0, nil, seam.Unchanged
	}
	s.order.ToFront(slot)
	return slot, s.shelf.At(slot), seam.Touched
}

func (s *store[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], seam.Effect) {
	slot, ok := s.shelf.LookUp(hash, key)
	switch {
	case ok:
		s.leave(slot, s.shelf.At(slot), lru.Replaced)
		s.order.ToFront(slot)
		s.shelf.Put(slot, swar.Tag(hash), key, value)
	case s.len < s.capacity:
		slot = s.insert(swar.Tag(hash), key, value)
	default:
		slot = s.order.PullToFront(s.len - 1)
		s.leave(slot, s.shelf.At(slot), lru.Overflow)
		s.shelf.Put(slot, swar.Tag(hash), key, value)
	}
	return slot, s.shelf.At(slot), seam.Touched
}

func (s *store[K, V]) Crowded() bool { return false }
func (s *store[K, V]) Settle()       {}

func (s *store[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.shelf.At(slot), reason)
	s.remove(slot)
}

func (s *store[K, V]) Coldest(uint32) uint32 { return s.order.At(s.len - 1) }

func (s *store[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		for position := s.len - 1; position >= 0; position-- {
			if slot := s.order.At(position); !yield(slot, s.shelf.At(slot)) {
				return
			}
		}
	}
}

func (s *store[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := seam.Shed(s, capacity, s.leave)
	s.rebuild(capacity)
	return kept, nil
}

func (s *store[K, V]) Clear() {
	seam.Empty(s, s.leave)
	s.Purge()
}

func (s *store[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.shelf.At(slot) }
func (s *store[K, V]) Size() int                         { return s.shelf.Size() }
func (s *store[K, V]) State() inside.State[K, V]         { return s.state() }
