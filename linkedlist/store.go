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

// slotStore is the cache as a wrapper sees it: a [store.Strategy].
type slotStore[K comparable, V any] struct {
	// These come first, since every call reads them, and the last line of the Cache
	// is written by whichever core relinks.
	leave store.RemovalFunc[K, V]
	notes *store.UseBuffer
	Cache[K, V]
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

func (s *slotStore[K, V]) Attach(h keyhash.Hasher[K], leave store.RemovalFunc[K, V], notes *store.UseBuffer) {
	s.table.Hasher, s.report, s.leave, s.notes = h, evict.Reporter[K, V]{}, leave, notes
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.table.LookUp(hash, key); ok {
		return slot, s.table.At(slot)
	}
	return 0, nil
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.Cache
	slot, ok := c.table.LookUp(hash, key)
	if !ok {
		return 0, nil, store.Unchanged
	}
	s.note(slot)
	return slot, c.table.At(slot), store.Changed
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.Cache
	slot, ok := c.table.LookUp(hash, key)
	switch {
	case ok:
		c.table.Overwrite(slot, key, value, s.leave)
		s.note(slot)
	case c.table.Len() < c.capacity:
		s.catchUp()
		slot = c.insert(hash, key, value)
	default:
		s.catchUp()
		slot = c.list.moveBackToFront()
		s.leave(slot, c.table.At(slot), lru.Overflow)
		if c.table.Replace(slot, hash, key, value); s.notes.Large {
			c.expectVictims()
		}
	}
	return slot, c.table.At(slot), store.Changed
}

func (s *slotStore[K, V]) WouldEvict() bool { return false }
func (s *slotStore[K, V]) Maintain()        {}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.table.At(slot), reason)
	s.catchUp()
	s.remove(slot)
}

func (s *slotStore[K, V]) Victim(uint32) uint32 {
	s.catchUp()
	return s.list.back
}

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	s.catchUp()
	return s.table.Entries(s.list.backToFront)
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
	s.catchUp()
	old := s.Cache
	s.reset(s.capacity)
	return old.table.Entries(old.list.backToFront)
}

func (s *slotStore[K, V]) Clear() {
	store.Empty(s, s.leave)
	s.Purge()
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.table.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.table.Size() }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.state() }
func (s *slotStore[K, V]) Name() string                      { return "linkedlist" }
