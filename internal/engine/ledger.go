package engine

import (
	"cmp"
	"slices"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
)

// ledger gives a slot to each entry of a foreign cache.
//
// If values have a stamp, the cache gets a ticket there in place of the deadline,
// and the ticket leads back to the slot, whatever the cache does to keys.
// Otherwise the key does; the cache is then exact, so its NaNs leave in the order
// they came.
type ledger[K comparable, V any] struct {
	records []record[K, V] // by slot
	free    []uint32
	len     int

	stamp    func(*V) *int64 // or nil
	scratch  V               // for stamp to look at, since its argument escapes
	tickets  int64
	byTicket map[int64]uint32

	byKey      map[K]uint32
	unfindable []uint32
}

type record[K comparable, V any] struct {
	_ [0]func() // so that no == is compiled for it
	entry.Entry[K, V]
	ticket int64 // 0 if the slot is free
}

func newLedger[K comparable, V any](stamp func(*V) *int64) *ledger[K, V] {
	return &ledger[K, V]{stamp: stamp, byTicket: map[int64]uint32{}, byKey: map[K]uint32{}}
}

func (l *ledger[K, V]) isOpen(slot uint32) bool { return l.records[slot].ticket != 0 }

func (l *ledger[K, V]) open(key K, value V) (slot uint32) {
	if n := len(l.free); n > 0 {
		slot, l.free = l.free[n-1], l.free[:n-1]
	} else {
		slot, l.records = uint32(len(l.records)), append(l.records, record[K, V]{})
	}
	l.len++
	l.tickets++
	l.records[slot] = record[K, V]{Entry: entry.Entry[K, V]{Key: key, Value: value}, ticket: l.tickets}
	return slot
}

// issue returns what to add to the cache for slot.
func (l *ledger[K, V]) issue(slot uint32) (key K, value V) {
	r := &l.records[slot]
	if l.stamp == nil {
		return r.Key, r.Value
	}
	l.byTicket[r.ticket], l.scratch = slot, r.Value
	*l.stamp(&l.scratch) = r.ticket
	value, l.scratch = l.scratch, value
	return r.Key, value
}

// file enters the key of slot, once the value that it replaces has left.
func (l *ledger[K, V]) file(slot uint32) {
	switch key := l.records[slot].Key; {
	case l.stamp != nil || !l.isOpen(slot):
	case keyhash.Unfindable(key):
		l.unfindable = append(l.unfindable, slot)
	default:
		l.byKey[key] = slot
	}
}

// slotOf returns the slot of an entry as the cache holds it.
func (l *ledger[K, V]) slotOf(key K, value V) (slot uint32, ok bool) {
	switch {
	case l.stamp != nil:
		l.scratch = value
		slot, ok = l.byTicket[*l.stamp(&l.scratch)]
		l.scratch = *new(V)
	case keyhash.Unfindable(key) && len(l.unfindable) > 0:
		slot, ok = l.unfindable[0], true
	default:
		slot, ok = l.byKey[key]
	}
	return slot, ok
}

func (l *ledger[K, V]) close(slot uint32) {
	switch r := &l.records[slot]; {
	case l.stamp != nil:
		delete(l.byTicket, r.ticket)
	case len(l.unfindable) > 0 && l.unfindable[0] == slot:
		l.unfindable = l.unfindable[1:]
	case keyhash.Unfindable(r.Key):
		l.unfindable = without(l.unfindable, slot)
	case l.byKey[r.Key] == slot:
		delete(l.byKey, r.Key)
	}
	l.records[slot], l.free = record[K, V]{}, append(l.free, slot)
	l.len--
}

// compact moves the records to the lowest slots, and says where each was.
func (l *ledger[K, V]) compact() (from []uint32) {
	old := *l
	for slot := range uint32(len(old.records)) {
		if old.isOpen(slot) {
			from = append(from, slot)
		}
	}
	slices.SortFunc(from, func(a, b uint32) int { return cmp.Compare(old.records[a].ticket, old.records[b].ticket) })
	*l = *newLedger[K](old.stamp)
	l.records, l.len, l.tickets = moved(old.records, from), old.len, old.tickets
	for slot := range uint32(len(from)) {
		l.issue(slot)
		l.file(slot)
	}
	return from
}

func without(slots []uint32, slot uint32) []uint32 {
	return slices.DeleteFunc(slots, func(other uint32) bool { return other == slot })
}
