package linkedlist

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// slotStore is the cache as a wrapper sees it. It implements [store.Strategy], where
// its methods are documented. The wrapper does the locking. Nothing in this file is
// needed to understand the algorithm.
type slotStore[K comparable, V any] struct {
	// Every call reads these two fields. They come before cache to avoid false sharing
	// with its last fields, which every relink writes.
	onRemove store.RemovalFunc[K, V]
	uses     *store.UseBuffer
	// cache is not embedded, because its promoted methods would enlarge the program.
	cache Cache[K, V]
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

func (s *slotStore[K, V]) Attach(hasher keyhash.Hasher[K], onRemove store.RemovalFunc[K, V], uses *store.UseBuffer) {
	s.cache.table.Hasher = hasher
	s.cache.onEvict = evict.Reporter[K, V]{} // The wrapper calls the user's callback.
	s.onRemove = onRemove
	s.uses = uses
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, found := s.cache.table.FindHashed(hash, key)
	if !found {
		return 0, nil
	}
	return slot, s.cache.table.At(slot)
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.table.FindHashed(hash, key)
	if !found {
		return 0, nil, store.Unchanged
	}
	s.bufferUse(slot)
	return slot, c.table.At(slot), store.Changed
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.table.FindHashed(hash, key)
	switch {
	case found:
		c.table.Overwrite(slot, key, value, s.onRemove)
		s.bufferUse(slot)

	case c.table.Len() < c.capacity:
		s.applyUses()
		slot = c.insert(hash, key, value)

	default:
		s.applyUses()
		slot = c.list.moveBackToFront()
		s.onRemove(slot, c.table.At(slot), lru.Overflow)
		c.table.ReuseSlot(slot, hash, key, value)
		if s.uses.Large {
			c.prefetchVictims()
		}
	}
	return slot, c.table.At(slot), store.Changed
}

// WouldEvict and Maintain have nothing to do, because an exact cache evicts in Put.
func (s *slotStore[K, V]) WouldEvict() bool { return false }
func (s *slotStore[K, V]) Maintain()        {}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.onRemove(slot, s.cache.table.At(slot), reason)
	s.applyUses()
	s.cache.remove(slot)
}

// Victim can ignore the protected slot: that entry was just used, so it is at the
// back only if it is alone.
func (s *slotStore[K, V]) Victim(uint32) uint32 {
	s.applyUses()
	return s.cache.list.back
}

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	s.applyUses()
	return s.cache.table.Entries(s.cache.list.backToFront)
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	s.applyUses()
	old := s.cache
	s.cache.reset(s.cache.capacity)
	return old.table.Entries(old.list.backToFront)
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

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.cache.table.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.cache.table.NumSlots() }
func (s *slotStore[K, V]) Len() int                          { return s.cache.Len() }
func (s *slotStore[K, V]) Cap() int                          { return s.cache.Cap() }
func (s *slotStore[K, V]) MaxLen() int                       { return s.cache.MaxLen() }
func (s *slotStore[K, V]) Name() string                      { return name }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.cache.state() }
