package engine

import (
	"errors"
	"iter"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/seam"
)

// foreign is the [seam.Store] round a cache that is not one of the four strategies.
//
// If the shard keeps nothing by slot, calls pass straight through, and every
// entry is in slot 0. Otherwise a ledger gives each entry a slot of its own.
type foreign[K comparable, V any] struct {
	lru.Cache[K, V]
	shard  *shard[K, V]
	exact  lru.Exact[K, V] // the cache, if it is one
	ledger *ledger[K, V]   // or nil

	found entry.Entry[K, V] // without a ledger: slot 0, until anything leaves

	// The cache may evict at any call. So Put only opens a record, and Settle
	// adds it, once the shard has given the slot its timer and its weight.
	adding bool
	slot   uint32

	reason lru.Reason // what the Remove under way is for, or 0
	muted  bool
}

func (f *foreign[K, V]) adopt(inner lru.Cache[K, V]) error {
	c := f.shard.cache
	f.Cache = inner
	if f.exact, _ = inner.(lru.Exact[K, V]); c.scale != nil && (f.exact == nil || inner.Len() > 0) {
		return errors.New("lru: concurrent.MaxWeight needs an empty cache: an lru.Exact, or one of the four strategies as its New returns it")
	}
	if c.expiry != nil {
		f.ledger = newLedger[K](c.expiry.stamp)
	} else if c.scale != nil {
		f.ledger = newLedger[K, V](nil)
	}
	return nil
}

// getForeign is Get for a store whose methods may panic.
func (s *shard[K, V]) getForeign(key K) (value V, ok bool) {
	s.lock()
	defer s.unlock()
	value, _, ok = s.use(0, key)
	s.count(ok)
	return value, ok
}

// heard is the callback of the cache.
func (f *foreign[K, V]) heard(key K, value V, reason lru.Reason) {
	if f.muted || f.Cache == nil {
		return
	}
	if reason == lru.Removed && f.reason != 0 {
		reason = f.reason
	}
	if f.found = (entry.Entry[K, V]{}); f.ledger == nil {
		f.shard.note(key, value, reason)
	} else if slot, ok := f.ledger.slotOf(key, value); ok {
		f.close(slot, reason)
	}
}

// close ends the record of an entry that the cache no longer has.
func (f *foreign[K, V]) close(slot uint32, reason lru.Reason) {
	s := f.shard
	if s.timers != nil {
		s.timers.stop(&s.queue, slot)
	}
	if reason != 0 {
		s.leave(slot, f.At(slot), reason)
	} else if s.weights != nil {
		s.unweigh(slot)
	}
	f.ledger.close(slot)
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
	value, ok := f.Peek(key)
	return f.answer(key, value, ok)
}

func (f *foreign[K, V]) Use(_ uint32, key K) (uint32, *entry.Entry[K, V], seam.Effect) {
	if s := f.shard; s.next != never && f.exact == nil { // so a Get can evict
		s.tick()
		s.clearWay()
	}
	value, ok := f.Get(key)
	slot, e := f.answer(key, value, ok)
	return slot, e, seam.Unchanged
}

func (f *foreign[K, V]) Put(_ uint32, key K, value V) (uint32, *entry.Entry[K, V], seam.Effect) {
	if f.ledger == nil {
		f.Add(key, value)
		return 0, nil, seam.Touched
	}
	f.adding, f.slot = true, f.ledger.open(key, value)
	return f.slot, f.At(f.slot), seam.Due
}

func (f *foreign[K, V]) Crowded() bool { return f.Len() > f.Cap() || f.adding && f.Len() == f.Cap() }

func (f *foreign[K, V]) Settle() {
	f.adding = false
	key, value := f.ledger.issue(f.slot)
	defer f.ledger.file(f.slot)
	if f.Add(key, value); f.Len() < f.ledger.len && f.ledger.isOpen(f.slot) {
		if slot, e := f.Find(0, key); e == nil || slot != f.slot {
			f.close(f.slot, 0) // the cache has turned it away without a word
		}
	}
}

func (f *foreign[K, V]) Drop(slot uint32, reason lru.Reason) {
	f.reason = reason
	defer func() { f.reason = 0 }()
	if key := f.At(slot).Key; keyhash.Unfindable(key) {
		f.dropUnfindable(slot)
	} else {
		f.Remove(key)
	}
	if f.ledger != nil && f.ledger.isOpen(slot) {
		f.close(slot, reason)
	}
}

// dropUnfindable removes a NaN, which Remove cannot. Unless it is the oldest,
// that takes adding all the others anew.
func (f *foreign[K, V]) dropUnfindable(slot uint32) {
	if f.exact != nil && f.Len() > 0 && f.Coldest(none) == slot {
		f.exact.RemoveOldest()
		return
	}
	var others []entry.Entry[K, V]
	for key, value := range f.All() {
		if other, ok := f.ledger.slotOf(key, value); ok && other != slot {
			others = append(others, entry.Entry[K, V]{Key: key, Value: value})
		}
	}
	func() {
		f.muted = true
		defer func() { f.muted = false }()
		f.Purge()
	}()
	for _, e := range others {
		f.Add(e.Key, e.Value)
	}
}

func (f *foreign[K, V]) Coldest(uint32) uint32 {
	key, value, _ := f.exact.Oldest()
	if slot, ok := f.ledger.slotOf(key, value); ok {
		return slot
	}
	// Only a cache that alters its keys gets here, and its order is unknown.
	return uint32(slices.IndexFunc(f.ledger.records, func(r record[K, V]) bool { return r.ticket != 0 }))
}

func (f *foreign[K, V]) At(slot uint32) *entry.Entry[K, V] {
	if f.ledger == nil {
		return &f.found
	}
	return &f.ledger.records[slot].Entry
}

func (f *foreign[K, V]) Entries() iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		var e entry.Entry[K, V]
		for e.Key, e.Value = range f.All() {
			if f.shard.timers == nil { // nobody needs the slot
				if !yield(0, &e) {
					return
				}
			} else if slot, ok := f.ledger.slotOf(e.Key, e.Value); ok {
				if e.Value = f.At(slot).Value; !yield(slot, &e) {
					return
				}
			}
		}
	}
}

func (f *foreign[K, V]) Size() int {
	if f.ledger == nil {
		return 0
	}
	return cap(f.ledger.records)
}

func (f *foreign[K, V]) Rebuild(capacity int) (from []uint32, err error) {
	if _, err = f.Resize(capacity); err != nil || f.ledger == nil {
		return nil, err
	}
	return f.ledger.compact(), nil
}

func (f *foreign[K, V]) Clear() {
	if f.Purge(); f.ledger == nil {
		return
	}
	for slot := range uint32(len(f.ledger.records)) {
		if f.ledger.isOpen(slot) {
			f.close(slot, 0)
		}
	}
	f.ledger.compact()
}
