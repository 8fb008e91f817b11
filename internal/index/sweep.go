package index

import (
	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/swar"
)

func (x groups[S]) sweep(keep bitset.Set, hashOf func(slot uint32) uint32) {
	previous := &x[len(x)-1]
	for i := range x {
		g := &x[i]
		kept := keptLanes(&g.slots, keep)
		if previous.control() < countOne {
			g.setControl(g.control() & (kept*0xff | countStuck))
		} else {
			for m := g.control() & tagHighs &^ (kept << 7); m != 0; m &= m - 1 {
				slot := uint32(g.slots[swar.First(m)])
				x.deleteFar(hashOf(slot), slot)
			}
		}
		previous = g
	}
}

// keptLanes returns 1 in each lane whose slot is in keep. An empty lane holds
// zero or a slot that it held earlier, so it is safe to look up too.
func keptLanes[S number](slots *[lanes]S, keep bitset.Set) uint64 {
	bit := func(lane uint) uint64 { return keep[slots[lane]/64] >> (slots[lane] % 64) & 1 << (8 * lane) }
	return bit(0) | bit(1) | bit(2) | bit(3) | bit(4) | bit(5) | bit(6)
}
