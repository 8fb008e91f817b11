package twomap

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inside"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/seam"
)

// store is the cache as a wrapper sees it: a [seam.Strategy] with [seam.Rounds],
// and a [seam.Sharer].
type store[K comparable, V any] struct {
	Cache[K, V]
	leave seam.Sink[K, V]
	ages  ages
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
	s.leader.Hasher, s.report, s.leave = h, evict.Reporter[K, V]{}, leave
}

func (s *store[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.leader.LookUp(hash, key); ok {
		return slot, s.leader.At(slot)
	}
	return 0, nil
}

func (s *store[K, V]) Share(hash uint32, key K) (uint32, *entry.Entry[K, V], bool) {
	c := &s.Cache
	if slot, ok := c.leader.LookUp(hash, key); ok {
		return slot, c.leader.At(slot), c.follower.Has(slot)
	}
	return 0, nil, true
}

func (s *store[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], seam.Effect) {
	c := &s.Cache
	slot, ok := c.leader.LookUp(hash, key)
	switch {
	case !ok:
		return 0, nil, seam.Unchanged
	case c.follower.Has(slot):
		return slot, c.leader.At(slot), seam.Unchanged
	}
	return slot, c.leader.At(slot), seam.DueIf(c.follow(slot))
}

func (s *store[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], seam.Effect) {
	c := &s.Cache
	slot, ok := c.leader.LookUp(hash, key)
	if ok {
		c.leader.Overwrite(slot, key, value, s.leave)
	} else {
		if c.leader.Full() {
			c.grow(1)
		}
		slot = c.leader.Insert(hash, key, value)
	}
	return slot, c.leader.At(slot), seam.DueIf(c.follow(slot))
}

func (s *store[K, V]) Crowded() bool { return s.followers == s.capacity }

func (s *store[K, V]) Settle() {
	if s.Crowded() {
		s.turnOver(s.leave)
		s.ages.forget()
	}
}

func (s *store[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.leader.At(slot), reason)
	s.followers -= s.follower.Remove(slot)
	s.leader.Delete(slot)
}

func (s *store[K, V]) InRound(slot uint32) bool { return s.follower.Has(slot) }

func (s *store[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return s.leader.Entries(s.slotsByRound)
}

func (s *store[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := seam.Shed(s, capacity, s.leave)
	s.rebuild(capacity)
	s.ages = ages{}
	return kept, nil
}

func (s *store[K, V]) Clear() {
	seam.Empty(s, s.leave)
	s.Purge()
	s.ages = ages{}
}

func (s *store[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.leader.At(slot) }
func (s *store[K, V]) Size() int                         { return s.leader.Size() }
func (s *store[K, V]) State() inside.State[K, V]         { return s.state() }
