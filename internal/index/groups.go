package index

import (
	"slices"

	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/swar"
)

// These constants describe a control word. A tag is the low byte of a hash with its top
// bit set, and the tag of an empty lane is zero. A set of lanes is a word with the top bit
// of each of those lanes set, so ^control&tagHighs is the set of empty lanes.
const (
	lanes    = 7
	tagOnes  = swar.Ones >> 8  // 1 in each lane
	tagHighs = swar.Highs >> 8 // the top bit of each lane

	// countOne is an overflow count of 1. The count is the top byte, so a control word is
	// below countOne exactly when its count is zero.
	countOne = 1 << 56
	// countSaturated is a count that has run out of bits. It never changes again, which
	// costs lookups an extra step, but never loses a key.
	countSaturated = 255 * countOne
)

// Go's allocator rounds a request of more than LargeAllocation bytes up to a multiple of
// PageBytes. Only the use of memory depends on these figures.
const (
	LargeAllocation = 32 << 10
	PageBytes       = 8 << 10
)

// slotNumber is the type in which a group stores a slot.
type slotNumber interface{ uint16 | uint32 }

// group is seven lanes and their control word.
type group[S slotNumber] struct {
	// These are the halves of the control word. The alignment of a uint64 would pad a
	// wide group from 36 bytes to 40.
	low, high uint32
	slots     [lanes]S
}

func (g *group[S]) control() uint64     { return uint64(g.low) | uint64(g.high)<<32 }
func (g *group[S]) setControl(w uint64) { g.low, g.high = uint32(w), uint32(w>>32) }

// match returns the lanes that may have the tag of hash. It works as [swar.Match] does.
func match[H ~uint32](control uint64, hash H) uint64 {
	diff := control ^ uint64(uint8(hash)|0x80)*tagOnes
	return (diff - tagOnes) &^ diff & tagHighs
}

// fillLane stores slot and the tag of hash in the first empty lane. There must be one.
func (g *group[S]) fillLane(control uint64, hash, slot uint32) {
	lane := swar.FirstLane(^control & tagHighs)
	g.slots[lane] = S(slot)
	g.setControl(control | uint64(uint8(hash)|0x80)<<(lane*8&63))
}

// clearLane empties the first lane in matches if it holds slot, and reports whether it did.
func (g *group[S]) clearLane(control, matches uint64, slot uint32) (cleared bool) {
	if matches == 0 || g.slots[swar.FirstLane(matches)] != S(slot) {
		return false
	}
	// matches & -matches is the top bit of that lane, which is then widened to the lane.
	g.setControl(control &^ ((matches & -matches) >> 7 * 0xff))
	return true
}

// groups is an index with one width of slot number.
type groups[S slotNumber] []group[S]

// newGroups returns as many groups as fit in budget bytes, but at least enough to hold n
// slots with a fifth of the lanes free.
func newGroups[S slotNumber](n int, budget int64) groups[S] {
	minGroups := int64(n)*5/4/lanes + 1
	groupBytes := int64(keyhash.Size[group[S]]())
	if budget > LargeAllocation {
		budget -= budget % PageBytes
	}
	// The allocator rounds a request up to one of its size classes. Ask for less until the
	// result fits the budget, and then use all of it.
	for request := budget / groupBytes; ; request -= request/16 + 1 {
		x := slices.Grow(groups[S](nil), int(max(request, minGroups)))
		if request <= minGroups || int64(cap(x))*groupBytes <= budget {
			return x[:cap(x)]
		}
	}
}

// home returns the number of the home group of hash. Multiplying scales the hash to any
// number of groups, without a division.
func (x groups[S]) home(hash uint32) uint { return uint(uint64(hash) * uint64(len(x)) >> 32) }

// homeGroup returns &x[x.home(hash)].
func (x groups[S]) homeGroup(hash uint32) *group[S] { return &x[uint64(hash)*uint64(len(x))>>32] }

// next returns the number of the group after i. The last group is followed by the first.
func (x groups[S]) next(i uint) uint {
	if i+1 == uint(len(x)) {
		return 0
	}
	return i + 1
}

// find implements [Index.Find].
func (x groups[S]) find(hash uint32, accept func(slot uint32) bool) (slot uint32, found bool) {
	inline.Do1(func() {
		home := x.home(hash)
		for i := home; ; {
			g := &x[i]
			for matches := match(g.control(), hash); matches != 0; matches &= matches - 1 {
				slot = uint32(g.slots[swar.FirstLane(matches)])
				if accept(slot) {
					found = true
					return
				}
			}
			i = x.next(i)
			if g.control() < countOne || i == home {
				return
			}
		}
	})
	return slot, found
}

// overflow returns the first group from the home of hash that has an empty lane. It adds
// one to the count of each full group that it passes.
func (x groups[S]) overflow(hash uint32) *group[S] {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x[i]
		if ^g.control()&tagHighs != 0 {
			return g
		}
		if g.control() < countSaturated {
			g.setControl(g.control() + countOne)
		}
	}
}

// findAndDelete deletes slot from whichever group it is in. It subtracts one from the count
// of each group that it passes, which undoes overflow.
func (x groups[S]) findAndDelete(hash uint32, slot uint32) {
	for i := x.home(hash); ; i = x.next(i) {
		g := &x[i]
		control := g.control()
		for matches := match(control, hash); matches != 0; matches &= matches - 1 {
			if g.clearLane(control, matches, slot) {
				return
			}
		}
		if control < countOne {
			// The slot is missing. Without this check the loop would never end.
			panic("lru: cache is damaged: was it used by two goroutines at once?")
		}
		if control < countSaturated {
			g.setControl(control - countOne)
		}
	}
}
