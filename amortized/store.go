package amortized

import (
	"iter"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// slotStore is the cache as a wrapper sees it: a [store.Strategy].
type slotStore[K comparable, V any] struct {
	Cache[K, V]
	leave  store.RemovalFunc[K, V]
	oldest cursor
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
	s.table.Hasher, s.report, s.leave = h, evict.Reporter[K, V]{}, leave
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
	return slot, c.table.At(slot), store.DueIf(c.log.append(slot))
}

func (s *slotStore[K, V]) Put(hash uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	c := &s.Cache
	slot, ok := c.table.LookUp(hash, key)
	if ok {
		c.table.Overwrite(slot, key, value, s.leave)
	} else {
		if c.table.Full() {
			c.grow(1)
		}
		slot = c.table.Insert(hash, key, value)
	}
	return slot, c.table.At(slot), store.DueIf(c.log.append(slot))
}

func (s *slotStore[K, V]) WouldEvict() bool { return s.log.due() && s.Len() > s.capacity }

func (s *slotStore[K, V]) Maintain() {
	s.prune(s.leave)
	s.oldest = cursor{later: s.oldest.later}
}

func (s *slotStore[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.leave(slot, s.table.At(slot), reason)
	s.table.Delete(slot)
}

// cursor finds the oldest record that is not stale, in O(1) amortized time. The
// records before end had no stale one among them when it was set.
type cursor struct {
	next, end int
	later     bitset.Set // the slots of the records from end to read
	read      int
}

func (s *slotStore[K, V]) Victim(uint32) uint32 {
	c := &s.oldest
	c.later = c.later.Grown(s.table.Size())
	for ; c.end > 0 && c.read < len(s.log.slots); c.read++ {
		c.later.Add(s.log.slots[c.read])
	}
	for ; c.next < c.end; c.next++ {
		if slot := s.log.slots[c.next]; s.table.Used(slot) && !c.later.Has(slot) {
			return slot
		}
	}
	s.log.squeeze(s.table.Free(s.log.seen))
	clear(c.later)
	c.next, c.end, c.read = 0, len(s.log.slots), len(s.log.slots)
	return s.log.slots[0]
}

func (s *slotStore[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return s.table.Entries(func(yield func(uint32) bool) { slices.Values(s.slotsByUse())(yield) })
}

func (s *slotStore[K, V]) Rebuild(capacity int) ([]uint32, error) {
	if err := checkCapacity(capacity, s.factor); err != nil {
		return nil, err
	}
	kept := store.Shed(s, capacity, s.leave)
	s.rebuild(capacity)
	s.oldest = cursor{}
	return kept, nil
}

func (s *slotStore[K, V]) Grow(capacity int) error {
	_, err := s.Resize(capacity)
	s.oldest = cursor{later: s.oldest.later}
	return err
}

func (s *slotStore[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	old := *s
	s.reset(s.capacity)
	s.oldest = cursor{}
	return old.Entries()
}

func (s *slotStore[K, V]) Clear() {
	store.Empty(s, s.leave)
	s.Purge()
	s.oldest = cursor{}
}

func (s *slotStore[K, V]) At(slot uint32) *entry.Entry[K, V] { return s.table.At(slot) }
func (s *slotStore[K, V]) NumSlots() int                     { return s.table.Size() }
func (s *slotStore[K, V]) State() inspect.State[K, V]        { return s.state() }
func (s *slotStore[K, V]) Name() string                      { return "amortized" }
