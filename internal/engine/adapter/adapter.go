// Package adapter makes a third-party [lru.Cache] serve as a [store.Store].
//
// A store keeps each entry in a numbered slot, and a third-party cache has no such thing. There are two
// ways around that:
//
//   - If the owner keeps nothing by slot, calls pass straight through. The entry that was found last is
//     in slot 0. Only NaN keys, which cannot be looked up, need to be told apart, and Entries numbers
//     them from 1.
//   - If the owner keeps deadlines or weights, a ledger gives each entry a slot of its own.
package adapter

import (
	"errors"
	"iter"
	"math"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// Owner is told what the cache removes. It takes the place of a [store.RemovalFunc].
type Owner[K comparable, V any] interface {
	// Vacated reports an entry of the ledger whose slot is about to be freed. The slot is freed after
	// [lru.Replaced] too, since the new value has another.
	Vacated(slot uint32, e *entry.Entry[K, V], reason lru.Reason)
	// Evicted reports an entry that was removed, when there is no ledger.
	Evicted(key K, value V, reason lru.Reason)
	// NaNsMoved reports that the numbers which Entries gave to NaN keys no longer hold.
	NaNsMoved()
}

// Unreported is the reason for an entry that the cache has dropped without calling its callback.
const Unreported lru.Reason = 0

// unknownSlot is the slot of an entry whose key the cache has altered, so that the ledger cannot find it.
const unknownSlot = math.MaxUint32

// Store is the [store.Store] around a third-party cache. Its owner locks. Give [Store.OnEvict] to the
// cache's constructor, and then the cache to [Store.Init].
type Store[K comparable, V any] struct {
	_      [0]func() // keeps the compiler from generating == for this type
	inner  lru.Cache[K, V]
	exact  lru.Exact[K, V] // inner, if it is one
	owner  Owner[K, V]
	ledger *ledger[K, V] // or nil

	found entry.Entry[K, V] // slot 0 when there is no ledger; cleared when anything is removed

	// The cache's Add may evict any entry, even the one being added. So Put only opens a slot.
	// Maintain adds the entry, once the owner has given that slot its timer and its weight.
	adding     bool
	addingSlot uint32

	dropReason lru.Reason // the reason of the Drop in progress, which the cache reports as Removed
	muted      bool       // the cache's callback is to be ignored
}

var errNotWeighable = errors.New("lru: concurrent.MaxWeight needs an empty cache: an lru.Exact, or one of the four strategies as its New returns it")

// Init connects the Store to its cache. stamp is nil without expiry. Otherwise it returns the field of a
// value in which the owner keeps the deadline.
func (s *Store[K, V]) Init(inner lru.Cache[K, V], owner Owner[K, V], stamp func(*V) *int64, weighted bool) error {
	s.inner = inner
	s.owner = owner
	s.exact, _ = inner.(lru.Exact[K, V])
	if weighted && (s.exact == nil || inner.Len() > 0) {
		return errNotWeighable
	}
	if stamp != nil || weighted {
		s.ledger = newLedger[K](stamp)
	}
	return nil
}

// Inner returns the cache.
func (s *Store[K, V]) Inner() lru.Cache[K, V] { return s.inner }

// Exact reports whether the cache is an [lru.Exact].
func (s *Store[K, V]) Exact() bool { return s.exact != nil }

// OnEvict is the callback for the cache.
func (s *Store[K, V]) OnEvict(key K, value V, reason lru.Reason) {
	if s.muted || s.inner == nil {
		return
	}
	if reason == lru.Removed && s.dropReason != Unreported {
		reason = s.dropReason
	}
	s.found = entry.Entry[K, V]{}
	if s.ledger == nil {
		s.noteIfNaN(key)
		s.owner.Evicted(key, value, reason)
	} else if slot, ok := s.ledger.slotOf(key, value); ok {
		s.vacate(slot, reason)
	}
}

// vacate frees the slot of an entry that the cache no longer has.
func (s *Store[K, V]) vacate(slot uint32, reason lru.Reason) {
	s.owner.Vacated(slot, s.At(slot), reason)
	s.ledger.close(slot)
}

// noteIfNaN is told of each key that comes or goes when there is no ledger.
func (s *Store[K, V]) noteIfNaN(key K) {
	if keyhash.Unfindable(key) {
		s.owner.NaNsMoved()
	}
}

// locate turns the result of a lookup in the cache into a slot and an entry.
func (s *Store[K, V]) locate(key K, value V, ok bool) (uint32, *entry.Entry[K, V]) {
	if !ok {
		return 0, nil
	}
	if s.ledger == nil {
		s.found = entry.Entry[K, V]{Key: key, Value: value}
		return 0, &s.found
	}
	if slot, ok := s.ledger.slotOf(key, value); ok {
		return slot, s.At(slot)
	}
	return 0, nil
}

// Find implements [store.Store] with the cache's Peek.
func (s *Store[K, V]) Find(_ uint32, key K) (uint32, *entry.Entry[K, V]) {
	value, ok := s.inner.Peek(key)
	return s.locate(key, value, ok)
}

// Use implements [store.Store] with the cache's Get. That may evict, unless the cache is Exact.
func (s *Store[K, V]) Use(_ uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	value, ok := s.inner.Get(key)
	slot, e := s.locate(key, value, ok)
	return slot, e, store.Changed
}

// Put implements [store.Store]. It returns no entry when there is no ledger.
func (s *Store[K, V]) Put(_ uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	if s.ledger == nil {
		s.noteIfNaN(key)
		s.inner.Add(key, value)
		return 0, nil, store.Changed
	}
	s.adding = true
	s.addingSlot = s.ledger.open(key, value)
	return s.addingSlot, s.At(s.addingSlot), store.MaintenanceDue
}

// WouldEvict implements [store.Store].
func (s *Store[K, V]) WouldEvict() bool {
	return s.Len() > s.Cap() || s.adding && s.Len() == s.Cap()
}

// Maintain implements [store.Store]. It adds the entry of the last Put to the cache.
func (s *Store[K, V]) Maintain() {
	s.adding = false
	slot := s.addingSlot
	key, value := s.ledger.issue(slot)
	defer s.ledger.indexKey(slot)
	s.inner.Add(key, value)

	// A cache with an admission policy may turn the entry away without a word.
	if s.Len() < s.ledger.len && s.ledger.isOpen(slot) {
		if found, e := s.Find(0, key); e == nil || found != slot {
			s.vacate(slot, Unreported)
		}
	}
}

// Drop implements [store.Store].
func (s *Store[K, V]) Drop(slot uint32, reason lru.Reason) {
	s.dropReason = reason
	defer func() { s.dropReason = Unreported }()
	if key := s.At(slot).Key; keyhash.Unfindable(key) || s.ledger == nil && slot != 0 {
		s.dropNaN(slot, reason)
	} else {
		s.inner.Remove(key)
	}
	if s.ledger != nil && s.ledger.isOpen(slot) {
		s.vacate(slot, reason)
	}
}

// dropNaN removes an entry that the cache's Remove cannot find. Unless it is the oldest, that takes
// emptying the cache and adding all the others again.
func (s *Store[K, V]) dropNaN(slot uint32, reason lru.Reason) {
	if s.ledger != nil && s.exact != nil && s.Len() > 0 && s.Victim(unknownSlot) == slot {
		s.exact.RemoveOldest()
		return
	}
	var others []entry.Entry[K, V]
	s.each(func(other uint32, key K, value V) bool {
		if other != slot {
			others = append(others, entry.Entry[K, V]{Key: key, Value: value})
		} else if s.ledger == nil {
			s.owner.NaNsMoved()
			s.owner.Evicted(key, value, reason)
		}
		return true
	})
	s.muted = true
	defer func() { s.muted = false }() // in case Purge panics
	s.inner.Purge()
	s.muted = false
	for _, e := range others {
		s.inner.Add(e.Key, e.Value)
	}
}

// Victim implements [store.Store]. It needs a ledger, and an Exact cache.
func (s *Store[K, V]) Victim(uint32) uint32 {
	key, value, _ := s.exact.Oldest()
	if slot, ok := s.ledger.slotOf(key, value); ok {
		return slot
	}
	// Only a cache that alters its keys gets here, and then any entry will do.
	slot := uint32(0)
	for !s.ledger.isOpen(slot) {
		slot++
	}
	return slot
}

// At implements [store.Store].
func (s *Store[K, V]) At(slot uint32) *entry.Entry[K, V] {
	if s.ledger == nil {
		return &s.found
	}
	return &s.ledger.records[slot].entry
}

// each yields the entries as the cache holds them, with their slots.
func (s *Store[K, V]) each(yield func(slot uint32, key K, value V) bool) {
	nans := 0
	s.inner.All()(func(key K, value V) bool {
		if keyhash.Unfindable(key) {
			nans++
		}
		slot, ok := s.slotInOrder(key, value, nans)
		return !ok || yield(slot, key, value)
	})
}

// slotInOrder returns the slot of an entry that the cache's All has yielded. nans counts the NaN keys so
// far, this one included.
func (s *Store[K, V]) slotInOrder(key K, value V, nans int) (slot uint32, ok bool) {
	isNaN := keyhash.Unfindable(key)
	switch {
	case s.ledger == nil && isNaN:
		return uint32(nans), true
	case s.ledger == nil:
		return 0, true
	case s.ledger.usesTickets():
		return s.ledger.slotOf(key, value)
	case isNaN && nans <= len(s.ledger.nans):
		return s.ledger.nans[nans-1], true
	case isNaN:
		return 0, false
	}
	if slot, ok := s.ledger.slotOf(key, value); ok {
		return slot, true
	}
	return unknownSlot, true
}

// Entries implements [store.Store].
func (s *Store[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		var e entry.Entry[K, V]
		s.each(func(slot uint32, key K, value V) bool {
			e.Key, e.Value = key, value
			if s.ledger != nil && s.ledger.usesTickets() {
				e.Value = s.At(slot).Value // It has the deadline, where the cache has the ticket.
			}
			return yield(slot, &e)
		})
	}
}

// TakeAll implements [store.Store] as well as it can. The cache will not give up its storage, so this
// purges it, tells the Owner of each entry at once, and returns none.
func (s *Store[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	s.inner.Purge()
	if s.ledger != nil {
		for slot := range uint32(len(s.ledger.records)) {
			if s.ledger.isOpen(slot) {
				s.vacate(slot, Unreported)
			}
		}
		s.ledger.compact()
	}
	return func(func(uint32, *entry.Entry[K, V]) bool) {}
}

// RaiseCapacity implements [store.Store] with the cache's Resize.
func (s *Store[K, V]) RaiseCapacity(capacity int) error {
	_, err := s.inner.Resize(capacity)
	return err
}

// Rebuild implements [store.Store] with the cache's Resize.
func (s *Store[K, V]) Rebuild(capacity int) (from []uint32, err error) {
	if _, err := s.inner.Resize(capacity); err != nil || s.ledger == nil {
		return nil, err
	}
	return s.ledger.compact(), nil
}

// NumSlots implements [store.Store].
func (s *Store[K, V]) NumSlots() int {
	if s.ledger == nil {
		return 0
	}
	return cap(s.ledger.records)
}

// Len implements [store.Store].
func (s *Store[K, V]) Len() int { return s.inner.Len() }

// Cap implements [store.Store].
func (s *Store[K, V]) Cap() int { return s.inner.Cap() }

// MaxLen implements [store.Store].
func (s *Store[K, V]) MaxLen() int { return s.inner.MaxLen() }
