// Package tagarray is the storage under the array strategy: entries that stay in
// their slots, a one-byte tag for each, and an [Order].
//
// Scanning eight tags in a word is much faster than comparing eight keys, and
// shifting an order that is packed into words much faster than moving entries.
package tagarray

import (
	"math/bits"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/swar"
)

// Shelf holds entries in slots. Set Hasher before use.
type Shelf[K comparable, V any] struct {
	Hasher  keyhash.Hasher[K]
	entries []entry.Entry[K, V] // by slot; a free slot is zero
	// tags has a byte for each slot, laid out as in a block, and zero for a free
	// one. It is two words for up to 16 slots, and otherwise whole blocks.
	tags []uint64
	// absent is 0, or a tag that no entry has: that of the last key missed,
	// which is likely to be added next.
	absent uint64
}

// Reset empties the shelf and gives its memory back.
func (s *Shelf[K, V]) Reset() { s.entries, s.tags = nil, nil }

// Size returns the number of slots, used or free.
func (s *Shelf[K, V]) Size() int { return len(s.entries) }

// Grow adds slots, enough for wanted entries but up to limit, and returns the new
// Size.
func (s *Shelf[K, V]) Grow(wanted, limit int) int {
	size, words := min(packedSlots, limit), 2
	if len(s.entries) >= packedSlots || min(wanted, limit) > packedSlots {
		size = min(max(2*len(s.entries), blockSlots, wanted), limit)
		words = (size + blockSlots - 1) / blockSlots * len(block{})
	}
	entries, tags := make([]entry.Entry[K, V], size), make([]uint64, words)
	copy(entries, s.entries)
	copy(tags, s.tags)
	s.entries, s.tags = entries, tags
	return size
}

// At returns the entry in slot. Its key must not be changed.
func (s *Shelf[K, V]) At(slot uint32) *entry.Entry[K, V] { return &s.entries[slot] }

// Scan returns the slot of key, if it has one, and the tag that Put needs.
func (s *Shelf[K, V]) Scan(key K) (slot uint32, tag uint64, ok bool) {
	inline.Do3(func() {
		if tag = swar.Tag(s.Hasher.Sum(key)); tag == s.absent {
			return
		}
		var seen bool
		if slot, ok, seen = s.search(tag, key); !seen {
			s.absent = tag
		}
	})
	return slot, tag, ok
}

// Peek returns the value of key. It writes nothing to the shelf.
func (s *Shelf[K, V]) Peek(key K) (value V, ok bool) {
	if slot, ok := s.LookUp(s.Hasher.Sum(key), key); ok {
		return s.entries[slot].Value, true
	}
	return value, false
}

// LookUp returns the slot of key, which has that hash. It writes nothing.
func (s *Shelf[K, V]) LookUp(hash uint32, key K) (slot uint32, ok bool) {
	slot, ok, _ = s.search(swar.Tag(hash), key)
	return slot, ok
}

// search also reports whether it saw the tag. It matches up to 64 tags before
// it looks at any key: a loop that stopped at the match would be mispredicted.
func (s *Shelf[K, V]) search(tag uint64, key K) (slot uint32, ok, seen bool) {
	inline.Do2(func() {
		if tags := s.tags; len(tags) == 2 {
			// Bit 8×lane is for the first word, and 8×lane+1 for the second.
			for m := swar.Match(tags[0], tag)>>7 | swar.Match(tags[1], tag)>>6; m != 0; m &= m - 1 {
				bit := uint32(bits.TrailingZeros64(m))
				if slot, seen = bit>>3|bit&1<<3, true; s.Hasher.Equal(&s.entries[slot].Key, key) {
					ok = true
					return
				}
			}
			return
		}
		for word := 0; word < len(s.tags); word += len(block{}) {
			for m := match((*block)(s.tags[word:]), tag); m != 0; m &= m - 1 {
				if slot, seen = uint32(8*word+bits.TrailingZeros64(m)), true; s.Hasher.Equal(&s.entries[slot].Key, key) {
					ok = true
					return
				}
			}
		}
	})
	return slot, ok, seen
}

// Put stores an entry in slot, in place of whatever is there.
func (s *Shelf[K, V]) Put(slot uint32, tag uint64, key K, value V) {
	inline.Do1(func() {
		e := &s.entries[slot]
		e.Key, e.Value = key, value
		s.absent = 0
		word, lane := &s.tags[slot/8], uint(slot%8)
		*word = *word&^swar.Put[uint64](0xff, lane) | swar.Put(tag, lane)
	})
}

// Take removes and returns the entry in slot.
func (s *Shelf[K, V]) Take(slot uint32) entry.Entry[K, V] {
	var zero entry.Entry[K, V]
	old := s.entries[slot]
	s.Put(slot, 0, zero.Key, zero.Value)
	return old
}
