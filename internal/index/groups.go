package index

import (
	"slices"

	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/swar"
)

const (
	lanes    = 7
	tagOnes  = swar.Ones >> 8
	tagHighs = swar.Highs >> 8

	countOne = 1 << 56
	// countStuck is a count that has run out of bits. It is never changed
	// again, which costs lookups a step and never loses a key.
	countStuck = 255 * countOne
)

// number is what a slot number is stored in.
type number interface{ uint16 | uint32 }

type group[S number] struct {
	low, high uint32 // the control word; a uint64 would pad a wide group to 40 bytes
	slots     [lanes]S
}

func (g *group[S]) control() uint64     { return uint64(g.low) | uint64(g.high)<<32 }
func (g *group[S]) setControl(w uint64) { g.low, g.high = uint32(w), uint32(w>>32) }

// match marks the lanes that may hold hash, as [swar.Match] does. A tag is the
// low byte of a hash with its top bit set, and an empty lane is zero.
func match[H ~uint32](control uint64, hash H) uint64 {
	x := control ^ uint64(uint8(hash)|0x80)*tagOnes
	return (x - tagOnes) &^ x & tagHighs
}

// groups is an index with one width of slot number.
type groups[S number] []group[S]

func newGroups[S number](n int, budget int64) groups[S] {
	// The allocator rounds a request up to one of its sizes. Ask for less until
	// that fits, then use all that it gave.
	least, size := int64(n)*5/4/lanes+1, int64(keyhash.Size[group[S]]())
	if budget > 32<<10 {
		budget &^= 8<<10 - 1 // whole pages
	}
	for ask := budget / size; ; ask -= ask/16 + 1 {
		x := slices.Grow(groups[S](nil), int(max(ask, least)))
		if ask <= least || int64(cap(x))*size <= budget {
			return x[:cap(x)]
		}
	}
}

func (x groups[S]) home(hash uint32) uint { return uint(uint64(hash) * uint64(len(x)) >> 32) }

func (x groups[S]) next(i uint) uint {
	if i+1 == uint(len(x)) {
		return 0
	}
	return i + 1
}

func (x groups[S]) at(hash uint32) *group[S] { return &x[uint64(hash)*uint64(len(x))>>32] }

func (x groups[S]) find(hash uint32, is func(slot uint32) bool) (slot uint32, ok bool) {
	inline.Do1(func() {
		home := x.home(hash)
		for i := home; ; {
			g := &x[i]
			for m := match(g.control(), hash); m != 0; m &= m - 1 {
				if slot = uint32(g.slots[swar.First(m)]); is(slot) {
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

// fill files slot in the lowest empty lane, of which there must be one.
func (g *group[S]) fill(control uint64, hash, slot uint32) {
	lane := swar.First(^control & tagHighs)
	g.slots[lane] = S(slot)
	g.setControl(control | uint64(uint8(hash)|0x80)<<(lane*8&63))
}

// drop empties the lane of the lowest mark, if that holds slot.
func (g *group[S]) drop(control, marks uint64, slot uint32) (dropped bool) {
	if marks == 0 || g.slots[swar.First(marks)] != S(slot) {
		return false
	}
	g.setControl(control &^ ((marks & -marks) >> 7 * 0xff))
	return true
}

// overflow returns the first group from the home of hash that has room, and
// counts the insertion in those before it.
func (x groups[S]) overflow(hash uint32) *group[S] {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x[i]
		if ^g.control()&tagHighs != 0 {
			return g
		}
		if g.control() < countStuck {
			g.setControl(g.control() + countOne)
		}
	}
}

func (x groups[S]) deleteFar(hash uint32, slot uint32) {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x[i]
		control := g.control()
		for m := match(control, hash); m != 0; m &= m - 1 {
			if g.drop(control, m, slot) {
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
