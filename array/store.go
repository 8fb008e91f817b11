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
	// cache is not embedded, because its promoted methods would enlarge the program.
	cache    Cache[K, V]
	onRemove store.RemovalFunc[K, V]
}

// allocate returns a zero Cache. If a wrapper is making the cache, it is allocated
// inside its slotStore, which saves every call from following a pointer.
func allocate[K comparable, V any](config store.Config[K, V]) *Cache[K, V] {
	if config.Registration == nil {
		return new(Cache[K, V])
	}
	s := new(slotStore[K, V])
	config.Register(&s.cache, s)
	return &s.cache
}

func (s *slotStore[K, V]) Attach(hasher keyhash.Hasher[K], onRemove store.RemovalFunc[K, V], _ *store.UseBuffer) {
	s.cache.entries.Hasher = hasher
	s.cache.onEvict = evict.Reporter[K, V]{} // The wrapper calls the user's callback.
	s.onRemove = onRemove
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, found := s.cache.entries.FindHashed(hash, key)
	if !found {
		return 0, nil
	}
	return slot, s.cache.entries.At(slot)
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.entries.FindHashed(hash, key)
	if !found {
		return 0, nil, store.Unchanged
	}
	c.order.ToFront(slot)
	return slot, c.entries.At(slot), store.Changed
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.entries.FindHashed(hash, key)
	switch {
	case found:
		s.onRemove(slot, c.entries.At(slot), lru.Replaced)
		c.order.ToFront(slot)
		c.entries.Put(slot, swar.Tag(hash), key, value)

	case c.len < c.capacity:
		slot = c.insert(swar.Tag(hash), key, value)

	default:
		slot = c.order.PullToFront(c.len - 1)
		s.onRemove(slot, c.entries.At(slot), lru.Overflow)
		c.entries.Put(slot, swar.Tag(hash), key, value)
	}
	return slot, c.entries.At(slot), store.Changed
}

// WouldEvict and Maintain have nothing to do, because an exact cache evicts in Put.
func (s *slotStore[K, V]) WouldEvict() bool { return false }
func (s *slotStore[K, V]) Maintain()        {}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.onRemove(slot, s.cache.entries.At(slot), reason)
	s.cache.remove(slot)
}

// Victim can ignore the protected slot: that entry was just used, so it is last only
// if it is alone.
func (s *slotStore[K, V]) Victim(uint32) uint32 { return s.cache.order.At(s.cache.len - 1) }

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	c := &s.cache
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		for position := c.len - 1; position >= 0; position-- {
			slot := c.order.At(position)
			if !yield(slot, c.entries.At(slot)) {
				return
			}
		}
	}
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.cache.reset(s.cache.capacity)
	return old.Entries()
}

func (s *slotStore[K, V]) RaiseCapacity(capacity int) error {
	_, err := s.cache.Resize(capacity)
	return err
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := store.ReportExcess(s, capacity, s.onRemove)
	s.cache.rebuild(capacity)
	return kept, nil
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.cache.entries.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.cache.entries.NumSlots() }
func (s *slotStore[K, V]) Len() int                          { return s.cache.Len() }
func (s *slotStore[K, V]) Cap() int                          { return s.cache.Cap() }
func (s *slotStore[K, V]) MaxLen() int                       { return s.cache.MaxLen() }
func (s *slotStore[K, V]) Name() string                      { return name }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.cache.state() }
