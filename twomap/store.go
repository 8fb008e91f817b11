package twomap

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// slotStore is the cache as a wrapper sees it: a [store.Strategy] with [store.Rounds],
// and a [store.SharedReader].
type slotStore[K comparable, V any] struct {
	Cache[K, V]
	leave store.RemovalFunc[K, V]
	ages  ages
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
	s.leader.Hasher, s.report, s.leave = h, evict.Reporter[K, V]{}, leave
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	if slot, ok := s.leader.LookUp(hash, key); ok {
		return slot, s.leader.At(slot)
	}
	return 0, nil
}

func (s *slotStore[K, V]) FindShared(hash uint32, key K) (uint32, *entry.Entry[K, V], bool) {
	c := &s.Cache
	if slot, ok := c.leader.LookUp(hash, key); ok {
		return slot, c.leader.At(slot), c.follower.Has(slot)
	}
	return 0, nil, true
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.Cache
	slot, ok := c.leader.LookUp(hash, key)
	switch {
	case !ok:
		return 0, nil, store.Unchanged
	case c.follower.Has(slot):
		return slot, c.leader.At(slot), store.Unchanged
	}
	return slot, c.leader.At(slot), store.DueIf(c.follow(slot))
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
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
	return slot, c.leader.At(slot), store.DueIf(c.follow(slot))
}

func (s *slotStore[K, V]) WouldEvict() bool { return s.followers == s.capacity }

func (s *slotStore[K, V]) Maintain() {
	if s.WouldEvict() {
		s.turnOver(s.leave)
		s.ages.forget()
	}
}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.leader.At(slot), reason)
	s.followers -= s.follower.Remove(slot)
	s.leader.Delete(slot)
}

func (s *slotStore[K, V]) InRound(slot uint32) bool { return s.follower.Has(slot) }

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return s.leader.Entries(s.slotsByRound)
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := store.Shed(s, capacity, s.leave)
	s.rebuild(capacity)
	s.ages = ages{}
	return kept, nil
}

func (s *slotStore[K, V]) Grow(capacity int) error {
	_, err := s.Resize(capacity)
	return err
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.reset(s.capacity)
	s.ages = ages{}
	return old.Entries()
}

func (s *slotStore[K, V]) Clear() {
	store.Empty(s, s.leave)
	s.Purge()
	s.ages = ages{}
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.leader.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.leader.Size() }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.state() }
func (s *slotStore[K, V]) Name() string                      { return "twomap" }
