// Package index maps hashes to slot numbers. It is the part of a hash table that knows
// nothing of keys or values.
//
// The index is an array of groups. A group has seven lanes, and each lane holds a slot
// number and a one-byte tag: seven bits of the key's hash, and a bit that marks the lane as
// occupied. The seven tags and an overflow count make up the group's 64-bit control word:
//
//	control word                                  slots
//	| count | t6 | t5 | t4 | t3 | t2 | t1 | t0 |  s0 s1 s2 s3 s4 s5 s6
//
// The top bits of a hash choose its home group, and the low bits are its tag. A lookup
// compares all seven tags in a few word operations, so its caller compares a key only
// when the tag matches.
//
// If a group is full, an insertion moves on to the next, and adds one to the count of each
// group that it passes. Deleting that slot subtracts it again. A lookup stops at the first
// group whose count is zero. So there are no tombstones, and the index does not get slower
// however many keys pass through it, which matters in a cache.
//
// Slot numbers take two bytes if they fit, and otherwise four. In a small table the
// saving pays for the free lanes that keep lookups short.
//
// Each operation has a short inlined path for the home group, where nearly all of them
// end, and a general loop for the rest. The short path is written out once for each width
// of slot number, because sharing it would nest the inlining, which makes a user's program
// larger; see package internal/inline.
package index

import (
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/swar"
)

// Index maps hashes of type H to slot numbers. It does not grow: its owner makes a larger
// one. It is generic only so that its methods are inlined; see package inline.
type Index[H ~uint32] struct {
	// Exactly one of these two is not empty.
	narrow groups[uint16]
	wide   groups[uint32]
}

// emptyGroups is shared by every empty Index, and is never written.
var emptyGroups [1]group[uint16]

// Empty returns an Index that finds nothing and costs no memory. It allows no Insert.
func Empty[H ~uint32]() Index[H] { return Index[H]{narrow: emptyGroups[:]} }

// New returns an Index for the slots below n. It takes at most budget bytes, unless it
// needs more to keep a fifth of its lanes free.
func New[H ~uint32](n int, budget int64) Index[H] {
	if n <= 1<<16 {
		return Index[H]{narrow: newGroups[uint16](n, budget)}
	}
	return Index[H]{wide: newGroups[uint32](n, budget)}
}

// Probe is the result of looking for a hash in its home group only.
type Probe[H ~uint32] struct {
	control uint64
	matches uint64 // the lanes whose tag matches
	slot    uint32 // the slot in the first of them
}

// Probe looks for hash in its home group only.
func (x *Index[H]) Probe(hash H) (probe Probe[uint32]) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			g := x.narrow.homeGroup(uint32(hash))
			probe.control = g.control()
			probe.matches = match(probe.control, hash)
			if probe.matches != 0 {
				probe.slot = uint32(g.slots[swar.FirstLane(probe.matches)])
			}
		} else {
			g := x.wide.homeGroup(uint32(hash))
			probe.control = g.control()
			probe.matches = match(probe.control, hash)
			if probe.matches != 0 {
				probe.slot = g.slots[swar.FirstLane(probe.matches)]
			}
		}
	})
	return probe
}

// HasCandidate reports whether the group has a slot whose tag matches the hash.
func (p Probe[H]) HasCandidate() bool { return p.matches != 0 }

// Candidate returns the first such slot.
func (p Probe[H]) Candidate() uint32 { return p.slot }

// NoOverflow reports whether the hash cannot be in any later group.
func (p Probe[H]) NoOverflow() bool { return p.control < countOne }

// Find calls accept for each slot that may have been inserted under hash, and returns the
// first slot that it accepts.
func (x *Index[H]) Find(hash H, accept func(slot uint32) bool) (slot uint32, found bool) {
	if len(x.narrow) > 0 {
		return x.narrow.find(uint32(hash), accept)
	}
	return x.wide.find(uint32(hash), accept)
}

// Insert adds slot under hash. There must be room.
func (x *Index[H]) Insert(hash H, slot uint32) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			g := x.narrow.homeGroup(uint32(hash))
			if ^g.control()&tagHighs == 0 { // No lane is empty.
				g = x.narrow.overflow(uint32(hash))
			}
			g.fillLane(g.control(), uint32(hash), slot)
		} else {
			g := x.wide.homeGroup(uint32(hash))
			if ^g.control()&tagHighs == 0 { // No lane is empty.
				g = x.wide.overflow(uint32(hash))
			}
			g.fillLane(g.control(), uint32(hash), slot)
		}
	})
}

// Delete removes slot, which must have been inserted under hash.
func (x *Index[H]) Delete(hash H, slot uint32) {
	inline.Do1(func() {
		if len(x.narrow) > 0 {
			g := x.narrow.homeGroup(uint32(hash))
			cleared := g.clearLane(g.control(), match(g.control(), hash), slot)
			if !cleared {
				x.narrow.findAndDelete(uint32(hash), slot)
			}
		} else {
			g := x.wide.homeGroup(uint32(hash))
			cleared := g.clearLane(g.control(), match(g.control(), hash), slot)
			if !cleared {
				x.wide.findAndDelete(uint32(hash), slot)
			}
		}
	})
}

// Home returns the address of the home group of hash, for prefetching.
func (x *Index[H]) Home(hash H) *uint32 {
	if len(x.narrow) > 0 {
		return &x.narrow.homeGroup(uint32(hash)).low
	}
	return &x.wide.homeGroup(uint32(hash)).low
}

// WorthSweeping reports whether one Sweep is cheaper than n calls of Delete.
func (x *Index[H]) WorthSweeping(n int) bool { return n > len(x.narrow)+len(x.wide) }

// Sweep deletes every slot that is not in keep, in one pass over the groups. It calls
// hashOf only for the few slots that may have overflowed into their group.
func (x *Index[H]) Sweep(keep bitset.Set, hashOf func(slot uint32) uint32) {
	if len(x.narrow) > 0 {
		x.narrow.sweep(keep, hashOf)
	} else {
		x.wide.sweep(keep, hashOf)
	}
}
