package adapter

import (
	"cmp"
	"slices"

	"github.com/lru/lru/internal/engine/column"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
)

// ledger gives a slot to each entry of a third-party cache, and finds the slot again from the entry.
//
// If values have a stamp, the cache's copy of the value gets a serial number there, called a ticket, in
// place of the deadline. The ticket leads back to the slot, whatever the cache does to keys. Otherwise the
// key does. The cache is then exact, so its NaN keys are evicted in the order in which they came.
type ledger[K comparable, V any] struct {
	records    []record[K, V] // by slot
	free       []uint32
	len        int
	lastTicket int64

	stamp    func(*V) *int64 // nil if entries are found by key
	scratch  V               // the value that stamp is given, since its argument escapes
	byTicket map[int64]uint32

	byKey map[K]uint32
	nans  []uint32 // the slots of NaN keys, oldest first
}

type record[K comparable, V any] struct {
	_      [0]func() // keeps the compiler from generating == for this type
	entry  entry.Entry[K, V]
	ticket int64 // 0 if the slot is free
}

func newLedger[K comparable, V any](stamp func(*V) *int64) *ledger[K, V] {
	return &ledger[K, V]{stamp: stamp, byTicket: map[int64]uint32{}, byKey: map[K]uint32{}}
}

func (l *ledger[K, V]) usesTickets() bool { return l.stamp != nil }

func (l *ledger[K, V]) isOpen(slot uint32) bool { return l.records[slot].ticket != 0 }

// open takes a slot for a new entry.
func (l *ledger[K, V]) open(key K, value V) (slot uint32) {
	if n := len(l.free); n > 0 {
		slot = l.free[n-1]
		l.free = l.free[:n-1]
	} else {
		slot = uint32(len(l.records))
		l.records = append(l.records, record[K, V]{})
	}
	l.len++
	l.lastTicket++
	l.records[slot] = record[K, V]{entry: entry.Entry[K, V]{Key: key, Value: value}, ticket: l.lastTicket}
	return slot
}

// issue returns the entry to add to the cache for slot, with its ticket if there are tickets.
func (l *ledger[K, V]) issue(slot uint32) (key K, value V) {
	r := &l.records[slot]
	if !l.usesTickets() {
		return r.entry.Key, r.entry.Value
	}
	l.byTicket[r.ticket] = slot
	l.scratch = r.entry.Value
	*l.stamp(&l.scratch) = r.ticket
	value = l.scratch
	l.scratch = *new(V)
	return r.entry.Key, value
}

// indexKey makes the key of slot lead to it. It comes after the cache's Add, which may report the key's
// old value, for which the key must still lead to the old slot.
func (l *ledger[K, V]) indexKey(slot uint32) {
	if l.usesTickets() || !l.isOpen(slot) {
		return
	}
	if key := l.records[slot].entry.Key; keyhash.Unfindable(key) {
		l.nans = append(l.nans, slot)
	} else {
		l.byKey[key] = slot
	}
}

// slotOf returns the slot of an entry as the cache holds it. A NaN without a ticket is taken to be the oldest.
func (l *ledger[K, V]) slotOf(key K, value V) (slot uint32, ok bool) {
	switch {
	case l.usesTickets():
		l.scratch = value
		slot, ok = l.byTicket[*l.stamp(&l.scratch)]
		l.scratch = *new(V)
	case keyhash.Unfindable(key) && len(l.nans) > 0:
		slot, ok = l.nans[0], true
	default:
		slot, ok = l.byKey[key]
	}
	return slot, ok
}

// close frees a slot.
func (l *ledger[K, V]) close(slot uint32) {
	r := &l.records[slot]
	switch {
	case l.usesTickets():
		delete(l.byTicket, r.ticket)
	case keyhash.Unfindable(r.entry.Key):
		l.nans = without(l.nans, slot)
	case l.byKey[r.entry.Key] == slot:
		delete(l.byKey, r.entry.Key)
	}
	*r = record[K, V]{}
	l.free = append(l.free, slot)
	l.len--
}

// compact moves the records to the lowest slots, oldest first. Slot i then has the record of slot from[i].
func (l *ledger[K, V]) compact() (from []uint32) {
	old := *l
	for slot := range uint32(len(old.records)) {
		if old.isOpen(slot) {
			from = append(from, slot)
		}
	}
	slices.SortFunc(from, func(a, b uint32) int { return cmp.Compare(old.records[a].ticket, old.records[b].ticket) })

	*l = *newLedger[K](old.stamp)
	l.records = column.Renumber(old.records, from)
	l.len = old.len
	l.lastTicket = old.lastTicket
	for slot := range uint32(len(from)) {
		l.issue(slot)
		l.indexKey(slot)
	}
	return from
}

func without(slots []uint32, slot uint32) []uint32 {
	if len(slots) > 0 && slots[0] == slot { // The usual case takes constant time.
		return slots[1:]
	}
	return slices.DeleteFunc(slots, func(other uint32) bool { return other == slot })
}
