package amortized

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
	s.cache.table.Hasher = hasher
	s.cache.onEvict = evict.Reporter[K, V]{} // The wrapper calls the user's callback.
	s.onRemove = onRemove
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
	logFull := c.log.append(slot)
	return slot, c.table.At(slot), store.MaintenanceDueIf(logFull)
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.cache
	slot, found := c.table.FindHashed(hash, key)
	if found {
		c.table.Overwrite(slot, key, value, s.onRemove)
	} else {
		if c.table.NeedsGrow() {
			c.growStorage(1)
		}
		slot = c.table.Insert(hash, key, value)
	}
	logFull := c.log.append(slot)
	return slot, c.table.At(slot), store.MaintenanceDueIf(logFull)
}

func (s *slotStore[K, V]) WouldEvict() bool {
	return s.cache.log.pruneDue() && s.Len() > s.cache.capacity
}

func (s *slotStore[K, V]) Maintain() {
	s.cache.makeRoomInLog(s.onRemove)
	s.search.restart()
}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.onRemove(slot, s.cache.table.At(slot), reason)
	s.cache.table.Delete(slot)
}

// Entries reads the log only when the loop begins, which keeps TakeAll O(1).
func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		for _, slot := range s.cache.slotsByUse() {
			if !yield(slot, s.cache.table.At(slot)) {
				return
			}
		}
	}
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.cache.reset(s.cache.capacity)
	s.search = victimSearch{}
	return old.Entries()
}

func (s *slotStore[K, V]) RaiseCapacity(capacity int) error {
	_, err := s.cache.Resize(capacity)
	s.search.restart()
	return err
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	if err := checkCapacity(capacity, s.cache.factor); err != nil {
		return nil, err
	}
	kept := store.ReportExcess(s, capacity, s.onRemove)
	s.cache.rebuild(capacity)
	s.search = victimSearch{}
	return kept, nil
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.cache.table.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.cache.table.NumSlots() }
func (s *slotStore[K, V]) Len() int                          { return s.cache.Len() }
func (s *slotStore[K, V]) Cap() int                          { return s.cache.Cap() }
func (s *slotStore[K, V]) MaxLen() int                       { return s.cache.MaxLen() }
func (s *slotStore[K, V]) Name() string                      { return name }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.cache.state() }
