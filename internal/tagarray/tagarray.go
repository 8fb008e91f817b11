// Package tagarray is the storage under the array strategy. An [Array] holds entries that
// stay in their slots, with a tag for each, which is a one-byte hash of its key. An [Order]
// says which slot was used most recently.
//
//	slot       0     1     2     3
//	entries  | a:1 | b:2 | c:3 | free |
//	tags     | 9f  | 12  | e4  | 00   |
//	order      2, 0, 1, 3                c is the newest, and b the oldest
//
// The textbook version compares keys and shifts entries. But comparing eight tags in one
// word is much faster than comparing eight keys, and shifting an order that is packed into
// a few words is much faster than moving entries.
package tagarray

import (
	"math/bits"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/swar"
)

// Array holds entries in slots. Set Hasher before using it.
type Array[K comparable, V any] struct {
	Hasher keyhash.Hasher[K]
	// entries is indexed by slot. A free slot holds the zero entry, so that it keeps
	// nothing alive.
	entries []entry.Entry[K, V]
	// tags has a byte for each slot, laid out as in a block, and zero for a free slot. It
	// is packedTagWords long for up to packedSlots slots, and otherwise whole blocks.
	tags []uint64
	// missedTag is a tag that no entry has, or 0. Scan sets it on a miss, so that the Add
	// that usually follows can skip its own scan.
	missedTag uint64
}

// packedTagWords is the number of words that hold the tags of packedSlots slots.
const packedTagWords = packedSlots / 8

// Reset empties the array, and drops its storage.
func (a *Array[K, V]) Reset() {
	a.entries = nil
	a.tags = nil
}

// NumSlots returns the number of slots, used or free.
func (a *Array[K, V]) NumSlots() int { return len(a.entries) }

// Grow enlarges the array to at least minSlots slots, but to no more than maxSlots, and
// returns its new NumSlots. The usual steps are 16 slots, then 64, and then doubling.
func (a *Array[K, V]) Grow(minSlots, maxSlots int) int {
	size := min(packedSlots, maxSlots)
	tagWords := packedTagWords
	if len(a.entries) >= packedSlots || min(minSlots, maxSlots) > packedSlots {
		size = min(max(2*len(a.entries), blockSlots, minSlots), maxSlots)
		blocks := (size + blockSlots - 1) / blockSlots
		tagWords = blocks * len(block{})
	}

	entries := make([]entry.Entry[K, V], size)
	copy(entries, a.entries)
	a.entries = entries

	tags := make([]uint64, tagWords)
	copy(tags, a.tags)
	a.tags = tags
	return size
}

// At returns the entry in slot. Its key may be replaced only by an equal one.
func (a *Array[K, V]) At(slot uint32) *entry.Entry[K, V] { return &a.entries[slot] }

// Scan returns the slot of key if it is present, and in any case the tag that Put needs.
func (a *Array[K, V]) Scan(key K) (slot uint32, tag uint64, found bool) {
	inline.Do3(func() {
		tag = swar.Tag(a.Hasher.Sum(key))
		if tag == a.missedTag {
			return
		}
		var tagSeen bool
		slot, found, tagSeen = a.search(tag, key)
		if !tagSeen {
			a.missedTag = tag
		}
	})
	return slot, tag, found
}

// Peek returns the value of key. It writes nothing.
func (a *Array[K, V]) Peek(key K) (value V, found bool) {
	if slot, found := a.FindHashed(a.Hasher.Sum(key), key); found {
		return a.entries[slot].Value, true
	}
	return value, false
}

// FindHashed returns the slot of key, whose hash is given. It writes nothing.
func (a *Array[K, V]) FindHashed(hash uint32, key K) (slot uint32, found bool) {
	slot, found, _ = a.search(swar.Tag(hash), key)
	return slot, found
}

// search returns the slot of key, and also reports whether any slot matched its tag. It
// compares up to 64 tags before it looks at a key, because a loop that stopped at the first
// match would be mispredicted.
func (a *Array[K, V]) search(tag uint64, key K) (slot uint32, found, tagSeen bool) {
	inline.Do2(func() {
		if tags := a.tags; len(tags) == packedTagWords {
			// Merge the matches of both words: bit 8×lane is for the first word, and bit
			// 8×lane+1 for the second.
			matches := swar.Match(tags[0], tag)>>7 | swar.Match(tags[1], tag)>>6
			for ; matches != 0; matches &= matches - 1 {
				bit := uint32(bits.TrailingZeros64(matches))
				lane, word := bit>>3, bit&1
				slot = lane | word<<3
				tagSeen = true
				if a.Hasher.Equal(&a.entries[slot].Key, key) {
					found = true
					return
				}
			}
			return
		}
		for word := 0; word < len(a.tags); word += len(block{}) {
			matches := match((*block)(a.tags[word:]), tag)
			for ; matches != 0; matches &= matches - 1 {
				slot = uint32(8*word + bits.TrailingZeros64(matches))
				tagSeen = true
				if a.Hasher.Equal(&a.entries[slot].Key, key) {
					found = true
					return
				}
			}
		}
	})
	return slot, found, tagSeen
}

// Put stores an entry in slot, in place of whatever is there.
func (a *Array[K, V]) Put(slot uint32, tag uint64, key K, value V) {
	inline.Do1(func() {
		e := &a.entries[slot]
		e.Key, e.Value = key, value
		a.missedTag = 0
		word, lane := &a.tags[slot/8], uint(slot%8)
		*word = *word&^swar.InLane[uint64](0xff, lane) | swar.InLane(tag, lane)
	})
}

// Delete removes and returns the entry in slot.
func (a *Array[K, V]) Delete(slot uint32) entry.Entry[K, V] {
	var zero entry.Entry[K, V]
	old := a.entries[slot]
	a.Put(slot, 0, zero.Key, zero.Value)
	return old
}
