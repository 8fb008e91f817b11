package linkedlist

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inside"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/seam"
)

// store is the cache as a wrapper sees it: a [seam.Strategy].
type store[K comparable, V any] struct {
	// These come first, since every call reads them, and the last line of the Cache
	// is written by whichever core relinks.
	leave seam.Sink[K, V]
	notes *seam.Notes
	Cache[K, V]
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

func (s *store[K, V]) Adopt(h keyhash.Hasher[K], leave seam.Sink[K, V], notes *seam.Notes) {
	s.table.Hasher, s.report, s.leave, s.notes = h, evict.Reporter[K, V]{}, leave, notes
}

func (s *store[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.table.LookUp(hash, key); ok {
		return slot, s.table.At(slot)
	}
	return 0, nil
}

func (s *store[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], seam.Effect) {
	c := &s.Cache
	slot, ok := c.table.LookUp(hash, key)
	if !ok {
		return 0, nil, seam.Unchanged
	}
	s.note(slot)
	return slot, c.table.At(slot), seam.Touched
}

func (s *store[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], seam.Effect) {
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
	return slot, c.table.At(slot), seam.Touched
}

func (s *store[K, V]) Crowded() bool { return false }
func (s *store[K, V]) Settle()       {}

func (s *store[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.table.At(slot), reason)
	s.catchUp()
	s.remove(slot)
}

func (s *store[K, V]) Coldest(uint32) uint32 {
	s.catchUp()
	return s.list.back
}

func (s *store[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	s.catchUp()
	return s.table.Entries(s.list.backToFront)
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

func (s *store[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.table.At(slot) }
func (s *store[K, V]) Size() int                         { return s.table.Size() }
func (s *store[K, V]) State() inside.State[K, V]         { return s.state() }
