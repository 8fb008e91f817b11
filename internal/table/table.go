// Package table is the hash table under linkedlist, twomap and amortized.
//
// The entries are in one slice. An entry's index there is its slot, and it keeps that
// slot until it is deleted. A separate [index.Index] maps hashes to slots.
//
//	index      hash of b -> 0     hash of a -> 2
//	slot          0     1      2     3
//	entries    | b:2 | free | a:1 | free |
//	occupied   |  1  |  0   |  1  |  0   |     one bit for each slot
//
// A Go map would need a second structure that points at its keys. Here a strategy keeps
// its order or its marks in plain arrays, indexed by slot. If the keys and values hold
// no pointers, the garbage collector has nothing to scan in any of them.
//
// The lookups are in lookup.go, and the way a table grows is in grow.go.
package table

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/index"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/prefetch"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/swar"
)

// Table holds entries in slots. To make one, set Hasher and then call Reset.
type Table[K comparable, V any] struct {
	Hasher keyhash.Hasher[K]
	index  index.Index[uint32]
	// entries is indexed by slot. A free slot holds the zero entry, so that it keeps
	// nothing alive.
	entries []entry.Entry[K, V]
	// hashes holds the hash of each slot's key. It saves an eviction from hashing the
	// victim's key again, and it is the only way to find a NaN key in the index, since a
	// NaN hashes differently each time. It is nil if Hasher.Cheap.
	hashes []uint32
	// missedHash is 1 plus a hash that no entry has, or 0. Find sets it on a miss, so
	// that the FindToAdd that usually follows can skip its search. Remembering the hash
	// rather than the key keeps nothing alive.
	missedHash uint64
	slots      slotAllocator
	len        int
	plan       Plan
}

// Reset empties the table, drops its storage, and sets its plan.
func (t *Table[K, V]) Reset(plan Plan) {
	*t = Table[K, V]{Hasher: t.Hasher, index: index.Empty[uint32](), plan: plan}
}

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return t.len }

// At returns the entry in slot. Its key may be replaced only by an equal one.
func (t *Table[K, V]) At(slot uint32) *entry.Entry[K, V] { return &t.entries[slot] }

// Occupied reports whether slot holds an entry.
func (t *Table[K, V]) Occupied(slot uint32) bool { return t.slots.occupied(slot) }

// OccupiedWord returns word w of the set of slots that hold an entry, laid out as in a
// [bitset.Set].
func (t *Table[K, V]) OccupiedWord(w int) uint64 { return t.slots.words[w].occupied }

// FreeSlots overwrites set with the slots that hold no entry, and returns it.
func (t *Table[K, V]) FreeSlots(set bitset.Set) bitset.Set {
	for w := range set {
		set[w] = ^t.slots.words[w].occupied
	}
	return set
}

// Entries yields each of slots with its entry.
func (t *Table[K, V]) Entries(slots iter.Seq[uint32]) iter.Seq2[uint32, *entry.Entry[K, V]] {
	return func(yield func(uint32, *entry.Entry[K, V]) bool) {
		slots(func(slot uint32) bool { return yield(slot, &t.entries[slot]) })
	}
}

// Insert stores an absent key in a free slot. There must be one; see [Table.NeedsGrow].
func (t *Table[K, V]) Insert(hash uint32, key K, value V) (slot uint32) {
	inline.Do2(func() {
		slot = t.slots.take()
		t.len++
		t.put(slot, hash, key, value)
		t.index.Insert(hash, slot)
	})
	return slot
}

// Overwrite passes the entry in slot to onRemove, and then gives it a new value. Like a
// Go map it stores the key too, because equal keys can differ, as -0 and +0 do.
func (t *Table[K, V]) Overwrite(slot uint32, key K, value V, onRemove store.RemovalFunc[K, V]) {
	e := &t.entries[slot]
	onRemove(slot, e, lru.Replaced)
	e.Key, e.Value = key, value
}

// ReuseSlot stores an absent key in place of the entry in slot.
func (t *Table[K, V]) ReuseSlot(slot, hash uint32, key K, value V) {
	inline.Do2(func() {
		t.index.Delete(t.hashAt(slot), slot)
		t.put(slot, hash, key, value)
		t.index.Insert(hash, slot)
	})
}

// PrefetchVictims prefetches what the next two calls of ReuseSlot will read, if they are
// for the slots first and then second. It also prefetches ownerData, which is whatever
// the table's owner keeps for second.
//
// A victim's place in the index can be computed only from its entry. So the entry is
// fetched two evictions ahead, and its place in the index one eviction ahead, when the
// entry has arrived.
func (t *Table[K, V]) PrefetchVictims(first, second uint32, ownerData *uint32) {
	inline.Do2(func() {
		storedHash := ownerData // With no stored hashes, fetching this twice is harmless.
		if !t.Hasher.Cheap() {
			storedHash = &t.hashes[second]
		}
		prefetch.Lines(ownerData, storedHash, &t.entries[second], t.index.Home(t.hashAt(first)))
	})
}

// Delete removes and returns the entry in slot.
func (t *Table[K, V]) Delete(slot uint32) entry.Entry[K, V] {
	old := t.entries[slot]
	t.index.Delete(t.hashAt(slot), slot)
	t.entries[slot] = entry.Entry[K, V]{}
	t.slots.release(int(slot/64), 1<<(slot%64))
	t.len--
	return old
}

// Retain evicts every entry whose slot is not in keep, and returns their number. It
// passes each to onRemove, unless that is nil. The caller gives the number of entries
// that are in keep as numKept.
func (t *Table[K, V]) Retain(keep bitset.Set, numKept int, onRemove store.RemovalFunc[K, V]) (evicted int) {
	evicted = t.len - numKept
	if evicted == 0 {
		return 0
	}
	sweep := t.index.WorthSweeping(evicted)
	if sweep {
		t.index.Sweep(keep, t.hashAt)
	}
	for w, kept := range keep {
		victims := t.slots.words[w].occupied &^ kept
		if victims != 0 {
			t.slots.release(w, victims)
		}
		for ; victims != 0; victims &= victims - 1 {
			slot := uint32(w*64) + swar.LowestBit(victims)
			if !sweep {
				t.index.Delete(t.hashAt(slot), slot)
			}
			if onRemove != nil {
				onRemove(slot, &t.entries[slot], lru.Overflow)
			}
			t.entries[slot] = entry.Entry[K, V]{}
		}
	}
	t.len = numKept
	return evicted
}

// put writes an entry and its hash to slot. It does not update the index.
func (t *Table[K, V]) put(slot, hash uint32, key K, value V) {
	e := &t.entries[slot]
	e.Key, e.Value = key, value
	// A wrapper never sets missedHash. Testing it first saves the wrapper from writing
	// to a cache line that other cores read.
	if t.missedHash != 0 {
		t.missedHash = 0
	}
	if !t.Hasher.Cheap() {
		t.hashes[slot] = hash
	}
}

// hashAt returns the hash of the key in slot.
func (t *Table[K, V]) hashAt(slot uint32) uint32 {
	if t.Hasher.Cheap() {
		return t.Hasher.SumCheap(t.entries[slot].Key)
	}
	return t.hashes[slot]
}
