package engine

import (
	"errors"
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// foreign is the [store.Store] round a cache that is not one of the four strategies.
//
// If the shard keeps nothing by slot, calls pass straight through: every entry is
// in slot 0, but for the NaNs, which Entries numbers from 1. Otherwise
// a ledger gives each entry a slot of its own.
type foreign[K comparable, V any] struct {
	inner  lru.Cache[K, V]
	shard  *shard[K, V]
	exact  lru.Exact[K, V] // the cache, if it is one
	ledger *ledger[K, V]   // or nil

	found entry.Entry[K, V] // without a ledger: slot 0, until anything leaves

	// The cache may evict at any call. So Put only opens a record, and Maintain
	// adds it, once the shard has given the slot its timer and its weight.
	adding bool
	slot   uint32

	reason lru.Reason // what the Remove under way is for, or 0
	muted  bool
}

var errNotWeighable = errors.New("lru: concurrent.MaxWeight needs an empty cache: an lru.Exact, or one of the four strategies as its New returns it")

func (f *foreign[K, V]) adopt(inner lru.Cache[K, V]) error {
	c := f.shard.cache
	f.inner, c.Whole.adapted = inner, true
	if f.exact, _ = inner.(lru.Exact[K, V]); c.weigh != nil && (f.exact == nil || inner.Len() > 0) {
		return errNotWeighable
	}
	if c.stamp != nil || c.weigh != nil {
		f.ledger = newLedger[K](c.stamp)
	}
	return nil
}

// plainForeign returns the cache under the shard, if that is foreign and has no
// expiry. Its own Contains and Remove then serve.
func (s *shard[K, V]) plainForeign() lru.Cache[K, V] {
	if f, ok := s.store.(*foreign[K, V]); ok && s.core.timers == nil {
		return f.inner
	}
	return nil
}

// useForeign and writeForeign are for a store whose methods may panic, and a caller
// who has not deferred the unlock.
func (s *shard[K, V]) useForeign(hash uint32, key K, maySweep bool) (value V, slot uint32, ok bool) {
	returned := false
	defer s.unlockUnless(&returned)
	value, slot, ok = s.use(hash, key, maySweep)
	returned = true
	return value, slot, ok
}

func (s *shard[K, V]) writeForeign(hash uint32, key K, value V, it *item) {
	returned := false
	defer s.unlockUnless(&returned)
	s.write(hash, key, value, it)
	returned = true
}

func (s *shard[K, V]) unlockUnless(returned *bool) {
	if !*returned {
		s.unlock()
	}
}

// heard is the callback of the cache.
func (f *foreign[K, V]) heard(key K, value V, reason lru.Reason) {
	if f.muted || f.inner == nil {
		return
	}
	if reason == lru.Removed && f.reason != 0 {
		reason = f.reason
	}
	if f.found = (entry.Entry[K, V]{}); f.ledger == nil {
		f.shifted(key)
		f.shard.note(key, value, reason)
	} else if slot, ok := f.ledger.slotOf(key, value); ok {
		f.close(slot, reason)
	}
}

// close ends the record of an entry that the cache no longer has.
func (f *foreign[K, V]) close(slot uint32, reason lru.Reason) {
	s := &f.shard.core
	if s.timers != nil {
		s.timers.stop(&s.queue, slot)
	}
	if reason != 0 {
		f.shard.leave(slot, f.At(slot), reason)
	} else if s.weights != nil {
		s.weights.unweigh(slot)
	}
	f.ledger.close(slot)
}

// shifted is told of a key that comes or goes without a ledger. A NaN changes the
// numbers of the others.
func (f *foreign[K, V]) shifted(key K) {
	if keyhash.Unfindable(key) {
		f.shard.watches.renumber(nil)
	}
}

// answer turns what the cache found into a slot and an entry.
func (f *foreign[K, V]) answer(key K, value V, ok bool) (uint32, *entry.Entry[K, V]) {
	switch {
	case !ok:
	case f.ledger == nil:
		f.found = entry.Entry[K, V]{Key: key, Value: value}
		return 0, &f.found
	default:
		if slot, ok := f.ledger.slotOf(key, value); ok {
			return slot, f.At(slot)
		}
	}
	return 0, nil
}

func (f *foreign[K, V]) Find(_ uint32, key K) (uint32, *entry.Entry[K, V]) {
	value, ok := f.inner.Peek(key)
	return f.answer(key, value, ok)
}

func (f *foreign[K, V]) Use(_ uint32, key K) (uint32, *entry.Entry[K, V], store.Effect) {
	if s := &f.shard.core; s.next != clock.Never && f.exact == nil { // so a Get can evict
		s.tick()
		s.clearWay()
	}
	value, ok := f.inner.Get(key)
	slot, e := f.answer(key, value, ok)
	return slot, e, store.Unchanged
}

func (f *foreign[K, V]) Put(_ uint32, key K, value V) (uint32, *entry.Entry[K, V], store.Effect) {
	if f.ledger == nil {
		f.shifted(key)
		f.inner.Add(key, value)
		return 0, nil, store.Changed
	}
	f.adding, f.slot = true, f.ledger.open(key, value)
	return f.slot, f.At(f.slot), store.MaintenanceDue
}

func (f *foreign[K, V]) WouldEvict() bool { return f.Len() > f.Cap() || f.adding && f.Len() == f.Cap() }

func (f *foreign[K, V]) Maintain() {
	f.adding = false
	key, value := f.ledger.issue(f.slot)
	defer f.ledger.file(f.slot)
	if f.inner.Add(key, value); f.Len() < f.ledger.len && f.ledger.isOpen(f.slot) {
		if slot, e := f.Find(0, key); e == nil || slot != f.slot {
			f.close(f.slot, 0) // the cache has turned it away without a word
		}
	}
}

func (f *foreign[K, V]) Drop(slot uint32, reason lru.Reason) {
	f.reason = reason
	defer func() { f.reason = 0 }()
	if key := f.At(slot).Key; keyhash.Unfindable(key) || f.ledger == nil && slot != 0 {
		f.dropUnfindable(slot, reason)
	} else {
		f.inner.Remove(key)
	}
	if f.ledger != nil && f.ledger.isOpen(slot) {
		f.close(slot, reason)
	}
}

// dropUnfindable removes a NaN, which Remove cannot. Unless it is the oldest,
// that takes adding all the others anew.
func (f *foreign[K, V]) dropUnfindable(slot uint32, reason lru.Reason) {
	if f.ledger != nil && f.exact != nil && f.Len() > 0 && f.Victim(none) == slot {
		f.exact.RemoveOldest()
		return
	}
	var others []entry.Entry[K, V]
	f.each(func(other uint32, key K, value V) bool {
		if other != slot {
			others = append(others, entry.Entry[K, V]{Key: key, Value: value})
		} else if f.ledger == nil {
			f.shifted(key)
			f.shard.note(key, value, reason)
		}
		return true
	})
	f.muted = true
	defer func() { f.muted = false }()
	f.inner.Purge()
	f.muted = false
	for _, e := range others {
		f.inner.Add(e.Key, e.Value)
	}
}

func (f *foreign[K, V]) Victim(uint32) uint32 {
	key, value, _ := f.exact.Oldest()
	if slot, ok := f.ledger.slotOf(key, value); ok {
		return slot
	}
	// Only a cache that alters its keys gets here, and its order is unknown.
	slot := uint32(0)
	for !f.ledger.isOpen(slot) {
		slot++
	}
	return slot
}

func (f *foreign[K, V]) At(slot uint32) *entry.Entry[K, V] {
	if f.ledger == nil {
		return &f.found
	}
	return &f.ledger.records[slot].Entry
}

// each yields the entries as the cache holds them, with their slots.
func (f *foreign[K, V]) each(yield func(slot uint32, key K, value V) bool) {
	nans := 0
	f.inner.All()(func(key K, value V) bool {
		slot, ok := uint32(0), true
		if keyhash.Unfindable(key) && f.shard.core.timers == nil {
			if nans++; f.ledger == nil {
				slot = uint32(nans)
			} else if ok = nans <= len(f.ledger.unfindable); ok {
				slot = f.ledger.unfindable[nans-1]
			}
		} else if f.ledger != nil {
			if slot, ok = f.ledger.slotOf(key, value); !ok && f.shard.core.timers == nil {
				slot, ok = none, true // the cache has altered its key
			}
		}
		return !ok || yield(slot, key, value)
	})
}

func (f *foreign[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		var e entry.Entry[K, V]
		f.each(func(slot uint32, key K, value V) bool {
			if e.Key, e.Value = key, value; f.shard.core.timers != nil {
				e.Value = f.At(slot).Value // with the deadline, and not the ticket
			}
			return yield(slot, &e)
		})
	}
}

func (f *foreign[K, V]) Len() int    { return f.inner.Len() }
func (f *foreign[K, V]) Cap() int    { return f.inner.Cap() }
func (f *foreign[K, V]) MaxLen() int { return f.inner.MaxLen() }

func (f *foreign[K, V]) NumSlots() int {
	if f.ledger == nil {
		return 0
	}
	return cap(f.ledger.records)
}

func (f *foreign[K, V]) Rebuild(capacity int) (from []uint32, err error) {
	if _, err = f.inner.Resize(capacity); err != nil || f.ledger == nil {
		return nil, err
	}
	return f.ledger.compact(), nil
}

func (f *foreign[K, V]) Grow(capacity int) error {
	_, err := f.inner.Resize(capacity)
	return err
}

func (f *foreign[K, V]) TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]] {
	f.Clear() // the cache reports its entries itself
	return func(func(uint32, *entry.Entry[K, V]) bool) {}
}

func (f *foreign[K, V]) Clear() {
	if f.inner.Purge(); f.ledger == nil {
		return
	}
	for slot := range uint32(len(f.ledger.records)) {
		if f.ledger.isOpen(slot) {
			f.close(slot, 0)
		}
	}
	f.ledger.compact()
}
