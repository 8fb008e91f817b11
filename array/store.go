package array

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/swar"
)

// slotStore is the cache as a wrapper sees it: a [store.Strategy].
type slotStore[K comparable, V any] struct {
	Cache[K, V]
	leave store.RemovalFunc[K, V]
}

// allocate returns a zero Cache. Under a wrapper it lies within its store, which
// spares every call a load.
func allocate[K comparable, V any](config store.Config[K, V]) *Cache[K, V] {
	if config.Registration == nil {
		return new(Cache[K, V])
	}
	s := new(slotStore[K, V])
	config.Register(&s.Cache, s)
	return &s.Cache
}

func (s *slotStore[K, V]) Attach(h keyhash.Hasher[K], leave store.RemovalFunc[K, V], _ *store.UseBuffer) {
	s.shelf.Hasher, s.report, s.leave = h, evict.Reporter[K, V]{}, leave
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.shelf.LookUp(hash, key); ok {
		return slot, s.shelf.At(slot)
	}
	return 0, nil
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	slot, ok := s.shelf.LookUp(hash, key)
	if !ok {
		return 0, nil, store.Unchanged
	}
	s.order.ToFront(slot)
	return slot, s.shelf.At(slot), store.Changed
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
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
	return slot, s.shelf.At(slot), store.Changed
}

func (s *slotStore[K, V]) WouldEvict() bool { return false }
func (s *slotStore[K, V]) Maintain()        {}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.shelf.At(slot), reason)
	s.remove(slot)
}

func (s *slotStore[K, V]) Victim(uint32) uint32 { return s.order.At(s.len - 1) }

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		for position := s.len - 1; position >= 0; position-- {
			if slot := s.order.At(position); !yield(slot, s.shelf.At(slot)) {
				return
			}
		}
	}
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := store.Shed(s, capacity, s.leave)
	s.rebuild(capacity)
	return kept, nil
}

func (s *slotStore[K, V]) Grow(capacity int) error {
	_, err := s.Resize(capacity)
	return err
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.reset(s.capacity)
	return old.Entries()
}

func (s *slotStore[K, V]) Clear() {
	store.Empty(s, s.leave)
	s.Purge()
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.shelf.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.shelf.Size() }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.state() }
func (s *slotStore[K, V]) Name() string                      { return "array" }
