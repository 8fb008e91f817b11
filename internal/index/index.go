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
// Each operation has a short inlined path for the home group, where about 19
// in 20 end, and a general loop for the rest.
package index

import (
	"slices"

	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/swar"
)

const (
	lanes      = 7
	groupBytes = 8 + 4*lanes
	tagOnes    = swar.Ones >> 8
	tagHighs   = swar.Highs >> 8

	countOne = 1 << 56
	// countStuck is a count that has run out of bits. It is never changed
	// again, which costs lookups a step and never loses a key.
	countStuck = 255 * countOne
)

type group[H ~uint32] struct {
	low, high uint32 // the control word; a uint64 would pad the group to 40 bytes
	slots     [lanes]uint32
}

func (g *group[H]) control() uint64     { return uint64(g.low) | uint64(g.high)<<32 }
func (g *group[H]) setControl(w uint64) { g.low, g.high = uint32(w), uint32(w>>32) }

// tag has its top bit set. An empty lane is zero.
func tag[H ~uint32](hash H) uint64 { return uint64(uint8(hash) | 0x80) }

// match marks the lanes that may hold hash, as [swar.Match] does.
func match[H ~uint32](control uint64, hash H) uint64 {
	x := control ^ uint64(uint8(hash)|0x80)*tagOnes
	return (x - tagOnes) &^ x & tagHighs
}

// Index maps hashes of type H to slot numbers. It does not grow: its owner
// makes a larger one. It is generic so that it is inlined; see package inline.
type Index[H ~uint32] struct {
	groups []group[uint32] // never empty
}

// none backs every empty Index, and is never written.
var none [1]group[uint32]

// Empty returns an Index that finds nothing, takes no insertion and costs no
// memory.
func Empty[H ~uint32]() Index[H] { return Index[H]{none[:]} }

// New returns an Index for up to n slots. It stays within budget bytes if that
// leaves a fifth of its lanes free.
func New[H ~uint32](n int, budget int64) Index[H] {
	// The allocator rounds a request up to one of its sizes. Ask for less until
	// that fits, then use all that it gave.
	least := int64(n)*5/4/lanes + 1
	if budget > 32<<10 {
		budget &^= 8<<10 - 1 // whole pages
	}
	for ask := budget / groupBytes; ; ask -= ask/16 + 1 {
		groups := slices.Grow([]group[uint32](nil), int(max(ask, least)))
		if ask <= least || int64(cap(groups))*groupBytes <= budget {
			return Index[H]{groups[:cap(groups)]}
		}
	}
}

func (x *Index[H]) home(hash H) uint { return uint(uint64(hash) * uint64(len(x.groups)) >> 32) }

func (x *Index[H]) next(i uint) uint {
	if i+1 == uint(len(x.groups)) {
		return 0
	}
	return i + 1
}

// Guess is a look at the home group of a hash.
type Guess[H ~uint32] struct {
	group          *group[uint32]
	control, marks uint64
}

// Guess looks at the home group only.
func (x *Index[H]) Guess(hash H) (guess Guess[H]) {
	inline.Do1(func() {
		g := &x.groups[x.home(hash)]
		guess = Guess[H]{g, g.control(), match(g.control(), uint32(hash))}
	})
	return guess
}

// Maybe reports whether the group has a slot that may be filed under the hash.
func (g Guess[H]) Maybe() bool { return g.marks != 0 }

// Slot returns the first such slot.
func (g Guess[H]) Slot() uint32 { return g.group.slots[swar.First(g.marks)] }

// Final reports whether nothing has overflowed from the group.
func (g Guess[H]) Final() bool { return g.control < countOne }

// Find returns the slot filed under hash that is accepts.
func (x *Index[H]) Find(hash H, is func(slot uint32) bool) (slot uint32, ok bool) {
	inline.Do4(func() {
		home := x.home(hash)
		for i := home; ; {
			g := &x.groups[i]
			for m := match(g.control(), uint32(hash)); m != 0; m &= m - 1 {
				if slot = g.slots[swar.First(m)]; is(slot) {
					ok = true
					return
				}
			}
			if i = x.next(i); g.control() < countOne || i == home {
				return
			}
		}
	})
	return slot, ok
}

// Insert files slot under hash. There must be room.
func (x *Index[H]) Insert(hash H, slot uint32) {
	inline.Do1(func() {
		g := &x.groups[x.home(hash)]
		if ^g.control()&tagHighs == 0 {
			g = x.overflow(hash)
		}
		control := g.control()
		lane := swar.First(^control & tagHighs)
		g.slots[lane] = slot
		g.setControl(control | swar.Put(tag(uint32(hash)), lane))
	})
}

// overflow returns the first group from the home of hash that has room, and
// counts the insertion in those before it.
func (x *Index[H]) overflow(hash H) *group[uint32] {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x.groups[i]
		if ^g.control()&tagHighs != 0 {
			return g
		}
		if g.control() < countStuck {
			g.setControl(g.control() + countOne)
		}
	}
}

// Delete removes slot, which must be filed under hash.
func (x *Index[H]) Delete(hash H, slot uint32) {
	inline.Do1(func() {
		g := &x.groups[x.home(hash)]
		control := g.control()
		if m := match(control, uint32(hash)); m != 0 {
			if lane := swar.First(m); g.slots[lane] == slot {
				g.setControl(control &^ swar.Put[uint64](0xff, lane))
				return
			}
		}
		x.delete(hash, slot)
	})
}

func (x *Index[H]) delete(hash H, slot uint32) {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x.groups[i]
		control := g.control()
		for m := match(control, uint32(hash)); m != 0; m &= m - 1 {
			if lane := swar.First(m); g.slots[lane] == slot {
				g.setControl(control &^ swar.Put[uint64](0xff, lane))
				return
			}
		}
		if control < countOne {
			// Better than the endless loop that a damaged index would be.
			panic("lru: cache is damaged: was it used by two goroutines at once?")
		}
		if control < countStuck {
			g.setControl(control - countOne)
		}
	}
}
