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

// slotStore is the cache as a wrapper sees it. It implements [store.Strategy], where
// its methods are documented. The wrapper does the locking. Nothing in this file is
// needed to understand the algorithm.
type slotStore[K comparable, V any] struct {
	Cache[K, V]
	onRemove store.RemovalFunc[K, V]
}

// allocate returns a zero Cache. If a wrapper is making the cache, it is allocated
// inside its slotStore, which saves every call from following a pointer.
func allocate[K comparable, V any](config store.Config[K, V]) *Cache[K, V] {
	if config.Registration == nil {
		return new(Cache[K, V])
	}
	s := new(slotStore[K, V])
	config.Register(&s.Cache, s)
	return &s.Cache
}

func (s *slotStore[K, V]) Attach(hasher keyhash.Hasher[K], onRemove store.RemovalFunc[K, V], _ *store.UseBuffer) {
	s.entries.Hasher = hasher
	s.onEvict = evict.Reporter[K, V]{} // The wrapper calls the user's callback.
	s.onRemove = onRemove
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, found := s.entries.LookUp(hash, key)
	if !found {
		return 0, nil
	}
	return slot, s.entries.At(slot)
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	slot, found := s.entries.LookUp(hash, key)
	if !found {
		return 0, nil, store.Unchanged
	}
	s.order.ToFront(slot)
	return slot, s.entries.At(slot), store.Changed
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	slot, found := s.entries.LookUp(hash, key)
	switch {
	case found:
		s.onRemove(slot, s.entries.At(slot), lru.Replaced)
		s.order.ToFront(slot)
		s.entries.Put(slot, swar.Tag(hash), key, value)

	case s.len < s.capacity:
		slot = s.insert(swar.Tag(hash), key, value)

	default:
		slot = s.order.PullToFront(s.len - 1)
		s.onRemove(slot, s.entries.At(slot), lru.Overflow)
		s.entries.Put(slot, swar.Tag(hash), key, value)
	}
	return slot, s.entries.At(slot), store.Changed
}

// WouldEvict and Maintain have nothing to do, because an exact cache evicts in Put.
func (s *slotStore[K, V]) WouldEvict() bool { return false }
func (s *slotStore[K, V]) Maintain()        {}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.onRemove(slot, s.entries.At(slot), reason)
	s.remove(slot)
}

// Victim can ignore the slot to spare: that entry was just used, so it is last only
// if it is alone.
func (s *slotStore[K, V]) Victim(uint32) uint32 { return s.order.At(s.len - 1) }

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		for position := s.len - 1; position >= 0; position-- {
			slot := s.order.At(position)
			if !yield(slot, s.entries.At(slot)) {
				return
			}
		}
	}
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.reset(s.capacity)
	return old.Entries()
}

func (s *slotStore[K, V]) Grow(capacity int) error {
	_, err := s.Resize(capacity)
	return err
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := store.ReportExcess(s, capacity, s.onRemove)
	s.rebuild(capacity)
	return kept, nil
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.entries.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.entries.NumSlots() }
func (s *slotStore[K, V]) Name() string                      { return name }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.state() }
