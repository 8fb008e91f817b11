package index

import (
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/swar"
)

// sweep implements [Index.Sweep].
func (x groups[S]) sweep(keep bitset.Set, hashOf func(slot uint32) uint32) {
	previous := &x[len(x)-1]
	for i := range x {
		g := &x[i]
		kept := keptLanes(&g.slots, keep)
		if previous.control() < countOne {
			// Nothing has overflowed into g, so no count depends on its slots. One mask
			// clears their tags, and preserves the kept tags and g's own count.
			const countBits = countSaturated
			g.setControl(g.control() & (kept*0xff | countBits))
		} else {
			victims := g.control() & tagHighs &^ (kept << 7)
			for ; victims != 0; victims &= victims - 1 {
				slot := uint32(g.slots[swar.FirstLane(victims)])
				x.findAndDelete(hashOf(slot), slot)
			}
		}
		previous = g
	}
}

// keptLanes returns a word with 1 in each lane whose slot is in keep. An empty lane still
// holds zero or an earlier slot, so it is safe to look that up too, and no branch is needed.
func keptLanes[S slotNumber](slots *[lanes]S, keep bitset.Set) uint64 {
	bit := func(lane uint) uint64 {
		slot := slots[lane]
		return (keep[slot/64] >> (slot % 64) & 1) << (8 * lane)
	}
	return bit(0) | bit(1) | bit(2) | bit(3) | bit(4) | bit(5) | bit(6)
}
