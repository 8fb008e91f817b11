package index

import (
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/swar"
)

// WorthSweeping reports whether a Sweep is cheaper than n calls of Delete.
func (x *Index[H]) WorthSweeping(n int) bool { return n > len(x.groups) }

// Sweep deletes every slot that is not in keep, in one pass over the groups.
// It calls hashOf only for the few that may have overflowed into their group.
func (x *Index[H]) Sweep(keep bitset.Set, hashOf func(slot uint32) H) {
	previous := &x.groups[len(x.groups)-1]
	for i := range x.groups {
		g := &x.groups[i]
		kept := keptLanes(&g.slots, keep)
		if previous.control() < countOne {
			g.setControl(g.control() & (kept*0xff | countStuck))
		} else {
			for m := g.control() & tagHighs &^ (kept << 7); m != 0; m &= m - 1 {
				slot := g.slots[swar.First(m)]
				x.delete(hashOf(slot), slot)
			}
		}
		previous = g
	}
}

// keptLanes returns 1 in each lane whose slot is in keep. An empty lane holds
// zero or a slot that it held earlier, so it is safe to look up too.
func keptLanes(slots *[lanes]uint32, keep bitset.Set) uint64 {
	bit := func(lane uint) uint64 { return keep[slots[lane]/64] >> (slots[lane] % 64) & 1 << (8 * lane) }
	return bit(0) | bit(1) | bit(2) | bit(3) | bit(4) | bit(5) | bit(6)
}
