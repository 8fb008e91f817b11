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

// slotStore is the cache as a wrapper sees it. It implements [store.Strategy],
// [store.Rounds] and [store.SharedReader], where its methods are documented. The
// wrapper does the locking. Nothing in this file is needed to understand the algorithm.
type slotStore[K comparable, V any] struct {
	// cache is not embedded, because its promoted methods would enlarge the program.
	cache    Cache[K, V]
	onRemove store.RemovalFunc[K, V]
	search   victimSearch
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
	s.cache.leader.Hasher = hasher
	s.cache.onEvict = evict.Reporter[K, V]{} // The wrapper calls the user's callback.
	s.onRemove = onRemove
}

func (s *slotStore[K, V]) Find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, found := s.cache.leader.FindHashed(hash, key)
	if !found {
		return 0, nil
	}
	return slot, s.cache.leader.At(slot)
}

// FindShared finds that a use would change nothing if the key is absent, or is in
// the follower already.
func (s *slotStore[K, V]) FindShared(hash uint32, key K) (uint32, *entry.Entry[K, V], bool) {
	c := &s.cache
	if slot, found := c.leader.FindHashed(hash, key); found {
		return slot, c.leader.At(slot), c.follower.Has(slot)
	}
	return 0, nil, true
}

func (s *slotStore[K, V]) Use(hash uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.leader.FindHashed(hash, key)
	if !found {
		return 0, nil, store.Unchanged
	}
	if c.follower.Has(slot) {
		return slot, c.leader.At(slot), store.Unchanged
	}
	roundOver := c.markUsed(slot)
	return slot, c.leader.At(slot), store.MaintenanceDueIf(roundOver)
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.leader.FindHashed(hash, key)
	if found {
		c.leader.Overwrite(slot, key, value, s.onRemove)
		if c.follower.Has(slot) {
			// Marking it again would invalidate two CPU cache lines on the other cores.
			return slot, c.leader.At(slot), store.Changed
		}
	} else {
		if c.leader.NeedsGrow() {
			c.growStorage(1)
		}
		slot = c.leader.Insert(hash, key, value)
	}
	roundOver := c.markUsed(slot)
	return slot, c.leader.At(slot), store.MaintenanceDueIf(roundOver)
}

func (s *slotStore[K, V]) WouldEvict() bool { return s.cache.followerLen == s.cache.capacity }

// Maintain checks again that the follower is full, because the wrapper may have
// dropped entries since the use that filled it.
func (s *slotStore[K, V]) Maintain() {
	if s.WouldEvict() {
		s.cache.turnOver(s.onRemove)
		s.search.restart()
	}
}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	c := &s.cache
	s.onRemove(slot, c.leader.At(slot), reason)
	c.followerLen -= c.follower.Remove(slot)
	c.leader.Delete(slot)
}

func (s *slotStore[K, V]) InRound(slot uint32) bool { return s.cache.follower.Has(slot) }

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return s.cache.leader.Entries(s.cache.slotsByRound)
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.cache.reset(s.cache.capacity)
	s.search = victimSearch{}
	return old.Entries()
}

func (s *slotStore[K, V]) RaiseCapacity(capacity int) error {
	_, err := s.cache.Resize(capacity)
	return err
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	kept := store.ReportExcess(s, capacity, s.onRemove)
	s.cache.rebuild(capacity)
	s.search = victimSearch{}
	return kept, nil
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.cache.leader.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.cache.leader.NumSlots() }
func (s *slotStore[K, V]) Len() int                          { return s.cache.Len() }
func (s *slotStore[K, V]) Cap() int                          { return s.cache.Cap() }
func (s *slotStore[K, V]) MaxLen() int                       { return s.cache.MaxLen() }
func (s *slotStore[K, V]) Name() string                      { return name }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.cache.state() }
