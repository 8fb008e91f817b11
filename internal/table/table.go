// Package table is the hash table under linkedlist, twomap and amortized.
//
// Entries lie in one slice and never move, so a strategy refers to an entry by
// its slot number, and keeps its own order or marks in plain arrays beside it.
// With keys and values that hold no pointers, none of that is scanned by the
// garbage collector.
package table

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/index"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/swar"
)

// Table holds up to a fixed number of entries. Set Hasher, then call Reset.
type Table[K comparable, V any] struct {
	Hasher  keyhash.Hasher[K]
	index   index.Index[uint32]
	entries []entry.Entry[K, V] // by slot; a free slot is zero
	// hashes, by slot, spares an eviction from reading the victim's key, and
	// is the only way back to a NaN. It is nil when the Hasher is Cheap.
	hashes []uint32
	// absent is 0, or 1 + a hash that no entry has. Remembering the hash of a
	// missed key, and not the key, keeps nothing alive.
	absent uint64
	slots  slots
	len    int
	plan   Plan
}

// Reset empties the table and gives its memory back.
func (t *Table[K, V]) Reset(plan Plan) {
	*t = Table[K, V]{Hasher: t.Hasher, index: index.Empty[uint32](), plan: plan}
}

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return t.len }

// At returns the entry in slot. Its key must not be changed.
func (t *Table[K, V]) At(slot uint32) *entry.Entry[K, V] { return &t.entries[slot] }

// Used reports whether slot holds an entry.
func (t *Table[K, V]) Used(slot uint32) bool { return t.slots.used(slot) }

// UsedWord returns which of the 64 slots from 64×w hold an entry.
func (t *Table[K, V]) UsedWord(w int) uint64 { return t.slots.words[w].used }

// Entries yields the entry in each of slots.
func (t *Table[K, V]) Entries(slots iter.Seq[uint32]) iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		slots(func(slot uint32) bool { return yield(slot, &t.entries[slot]) })
	}
}

// Free overwrites set with the slots that hold no entry, and returns it.
func (t *Table[K, V]) Free(set bitset.Set) bitset.Set {
	for w := range set {
		set[w] = ^t.slots.words[w].used
	}
	return set
}

// Find returns the slot of key. If there is none it remembers so, because the
// next call is likely to be a FindToAdd of the same key.
func (t *Table[K, V]) Find(key K) (slot uint32, ok bool) {
	inline.Do2(func() {
		hash := t.Hasher.Sum(key)
		if guess := t.index.Guess(hash); guess.Maybe() {
			if slot = guess.Slot(); t.Hasher.Equal(&t.entries[slot].Key, key) {
				ok = true
				return
			}
		} else if guess.Final() {
			t.absent = uint64(hash) + 1
			return
		}
		var none bool
		if slot, ok, none = t.search(hash, key); none {
			t.absent = uint64(hash) + 1
		}
	})
	return slot, ok
}

// FindToAdd returns the slot of key if it has one, and otherwise the hash that
// Insert and Replace need.
func (t *Table[K, V]) FindToAdd(key K) (slot, hash uint32, ok bool) {
	inline.Do2(func() {
		if hash = t.Hasher.Sum(key); t.absent == uint64(hash)+1 {
			return
		}
		if guess := t.index.Guess(hash); guess.Maybe() {
			if slot = guess.Slot(); t.Hasher.Equal(&t.entries[slot].Key, key) {
				ok = true
				return
			}
		} else if guess.Final() {
			return
		}
		slot, ok, _ = t.search(hash, key)
	})
	return slot, hash, ok
}

// Locate is Find for the calls that are not worth inlining. It writes nothing.
//
//go:noinline
func (t *Table[K, V]) Locate(key K) (slot uint32, ok bool) { return t.LookUp(t.Hasher.Sum(key), key) }

// Peek returns the value of key. It writes nothing to the table.
func (t *Table[K, V]) Peek(key K) (value V, ok bool) {
	if slot, ok := t.Locate(key); ok {
		return t.entries[slot].Value, true
	}
	return value, false
}

// Contains reports whether key is present. It writes nothing to the table.
func (t *Table[K, V]) Contains(key K) bool {
	_, ok := t.Locate(key)
	return ok
}

// LookUp returns the slot of key, which has that hash. It writes nothing.
func (t *Table[K, V]) LookUp(hash uint32, key K) (slot uint32, ok bool) {
	inline.Do2(func() {
		if guess := t.index.Guess(hash); guess.Maybe() {
			if slot = guess.Slot(); t.Hasher.Equal(&t.entries[slot].Key, key) {
				ok = true
				return
			}
		} else if guess.Final() {
			return
		}
		slot, ok, _ = t.search(hash, key)
	})
	return slot, ok
}

// search is the lookup for when a guess was not enough. It also reports
// whether no entry has this hash.
//
//go:noinline
func (t *Table[K, V]) search(hash uint32, key K) (slot uint32, ok, none bool) {
	none = true
	slot, ok = t.index.Find(hash, func(slot uint32) bool {
		if t.hashAt(slot) != hash {
			return false
		}
		none = false
		return t.entries[slot].Key == key
	})
	return slot, ok, none
}

// Insert stores an absent key in a free slot; see [Table.Full].
func (t *Table[K, V]) Insert(hash uint32, key K, value V) (slot uint32) {
	inline.Do2(func() {
		slot = t.slots.take()
		t.len++
		t.put(slot, hash, key, value)
		t.index.Insert(hash, slot)
	})
	return slot
}

// Overwrite tells leave of the entry in slot, and gives it a new value. It stores
// key too, which may be equal and still differ, as -0 does from +0.
func (t *Table[K, V]) Overwrite(slot uint32, key K, value V, leave store.RemovalFunc[K, V]) {
	e := &t.entries[slot]
	leave(slot, e, lru.Replaced)
	e.Key, e.Value = key, value
}

// Replace stores an absent key in place of the entry in slot.
func (t *Table[K, V]) Replace(slot, hash uint32, key K, value V) {
	inline.Do2(func() {
		t.index.Delete(t.hashAt(slot), slot)
		t.put(slot, hash, key, value)
		t.index.Insert(hash, slot)
	})
}

// Delete removes and returns the entry in slot.
func (t *Table[K, V]) Delete(slot uint32) entry.Entry[K, V] {
	old := t.entries[slot]
	t.index.Delete(t.hashAt(slot), slot)
	t.entries[slot] = entry.Entry[K, V]{}
	t.slots.free(int(slot/64), 1<<(slot%64))
	t.len--
	return old
}

// Retain evicts every entry whose slot is not in keep, which holds kept of
// them, and tells leave, which may be nil. It returns how many there were.
func (t *Table[K, V]) Retain(keep bitset.Set, kept int, leave store.RemovalFunc[K, V]) (evicted int) {
	if evicted = t.len - kept; evicted == 0 {
		return 0
	}
	swept := t.index.WorthSweeping(evicted)
	if swept {
		t.index.Sweep(keep, t.hashAt)
	}
	for w, word := range keep {
		drop := t.slots.words[w].used &^ word
		if drop != 0 {
			t.slots.free(w, drop)
		}
		for ; drop != 0; drop &= drop - 1 {
			slot := uint32(w*64) + swar.Lowest(drop)
			if !swept {
				t.index.Delete(t.hashAt(slot), slot)
			}
			if leave != nil {
				leave(slot, &t.entries[slot], lru.Overflow)
			}
			t.entries[slot] = entry.Entry[K, V]{}
		}
	}
	t.len = kept
	return evicted
}

func (t *Table[K, V]) put(slot, hash uint32, key K, value V) {
	e := &t.entries[slot]
	e.Key, e.Value = key, value
	if t.absent != 0 {
		t.absent = 0
	}
	if !t.Hasher.Cheap() {
		t.hashes[slot] = hash
	}
}

func (t *Table[K, V]) hashAt(slot uint32) uint32 {
	if t.Hasher.Cheap() {
		return t.Hasher.SumCheap(t.entries[slot].Key)
	}
	return t.hashes[slot]
}
