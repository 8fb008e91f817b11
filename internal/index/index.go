// Package index finds the slot number that was filed under a hash.
//
// The index is an array of groups. A group has seven lanes, each a one-byte
// tag of a hash beside a slot number, and a count:
//
//	control word                                  slots
//	| count | t6 | t5 | t4 | t3 | t2 | t1 | t0 |  s0 s1 s2 s3 s4 s5 s6
//
// The top bits of a hash choose its home group, and the low bits are its tag.
// A lookup compares all seven tags in a few word operations, so it looks at a
// key only when the tags agree. When a group is full an insertion moves on to
// the next, and adds one to the count of each group it passes; deletion takes
// that back. A lookup stops at the first group whose count is zero. There are
// no tombstones, so the index does not wear however many keys pass through it.
//
// Slot numbers take two bytes if they fit, and otherwise four. In a small table
// that buys the free lanes which keep lookups short.
//
// Each operation has a short inlined path for the home group, where nearly
// all end, and a general loop for the rest. The short path is written out for
// each width, since package inline allows it no further level.
package index

import (
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/swar"
)

// Index maps hashes of type H to slot numbers. It does not grow: its owner
// makes a larger one. It is generic so that it is inlined; see package inline.
type Index[H ~uint32] struct {
	narrow groups[uint16]
	wide   groups[uint32] // exactly one of the two is not empty
}

// none backs every empty Index, and is never written.
var none [1]group[uint16]

// Empty returns an Index that finds nothing, takes no insertion and costs no
// memory.
func Empty[H ~uint32]() Index[H] { return Index[H]{narrow: none[:]} }

// New returns an Index for the slots below n. It stays within budget bytes if
// that leaves a fifth of its lanes free.
func New[H ~uint32](n int, budget int64) Index[H] {
	if n <= 1<<16 {
		return Index[H]{narrow: newGroups[uint16](n, budget)}
	}
	return Index[H]{wide: newGroups[uint32](n, budget)}
}

// Guess is a look at the home group of a hash.
type Guess[H ~uint32] struct {
	control, marks uint64
	slot           uint32
}

// Guess looks at the home group only.
func (x *Index[H]) Guess(hash H) (guess Guess[uint32]) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			g := x.narrow.at(uint32(hash))
			guess.control = g.control()
			if guess.marks = match(guess.control, hash); guess.marks != 0 {
				guess.slot = uint32(g.slots[swar.First(guess.marks)])
			}
		} else {
			g := x.wide.at(uint32(hash))
			guess.control = g.control()
			if guess.marks = match(guess.control, hash); guess.marks != 0 {
				guess.slot = g.slots[swar.First(guess.marks)]
			}
		}
	})
	return guess
}

// Maybe reports whether the group has a slot that may be filed under the hash.
func (g Guess[H]) Maybe() bool { return g.marks != 0 }

// Slot returns the first such slot.
func (g Guess[H]) Slot() uint32 { return g.slot }

// Final reports whether nothing has overflowed from the group.
func (g Guess[H]) Final() bool { return g.control < countOne }

// Find returns the slot filed under hash that is accepts.
func (x *Index[H]) Find(hash H, is func(slot uint32) bool) (slot uint32, ok bool) {
	if len(x.narrow) > 0 {
		return x.narrow.find(uint32(hash), is)
	}
	return x.wide.find(uint32(hash), is)
}

// Insert files slot under hash. There must be room.
func (x *Index[H]) Insert(hash H, slot uint32) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			g := x.narrow.at(uint32(hash))
			if ^g.control()&tagHighs == 0 {
				g = x.narrow.overflow(uint32(hash))
			}
			g.fill(g.control(), uint32(hash), slot)
		} else {
			g := x.wide.at(uint32(hash))
			if ^g.control()&tagHighs == 0 {
				g = x.wide.overflow(uint32(hash))
			}
			g.fill(g.control(), uint32(hash), slot)
		}
	})
}

// Delete removes slot, which must be filed under hash.
func (x *Index[H]) Delete(hash H, slot uint32) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			if g := x.narrow.at(uint32(hash)); !g.drop(g.control(), match(g.control(), hash), slot) {
				x.narrow.deleteFar(uint32(hash), slot)
			}
		} else if g := x.wide.at(uint32(hash)); !g.drop(g.control(), match(g.control(), hash), slot) {
			x.wide.deleteFar(uint32(hash), slot)
		}
	})
}

// Home returns where the home group of hash begins, for a prefetch.
func (x *Index[H]) Home(hash H) *uint32 {
	if len(x.narrow) > 0 {
		return &x.narrow.at(uint32(hash)).low
	}
	return &x.wide.at(uint32(hash)).low
}

// WorthSweeping reports whether a Sweep is cheaper than n calls of Delete.
func (x *Index[H]) WorthSweeping(n int) bool { return n > len(x.narrow)+len(x.wide) }

// Sweep deletes every slot that is not in keep, in one pass over the groups.
// It calls hashOf only for the few that may have overflowed into their group.
func (x *Index[H]) Sweep(keep bitset.Set, hashOf func(slot uint32) uint32) {
	if len(x.narrow) > 0 {
		x.narrow.sweep(keep, hashOf)
	} else {
		x.wide.sweep(keep, hashOf)
	}
}
