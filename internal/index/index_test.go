package index

import (
	"math/rand/v2"
	"testing"

	"github.com/lru/lru/internal/bitset"
)

func TestAgainstModel(t *testing.T) {
	for name, tt := range map[string]struct {
		slots  int
		hashOf func(slot uint32) uint32
	}{
		"good hash":                      {500, func(s uint32) uint32 { return s * 0x9e3779b9 }},
		"constant hash":                  {200, func(uint32) uint32 { return 7 }},
		"constant hash, last group":      {200, func(uint32) uint32 { return ^uint32(0) }},
		"constant hash, count saturates": {700, func(uint32) uint32 { return 1 << 31 }},
		"three homes":                    {300, func(s uint32) uint32 { return s%3<<30 | s%5 }},
		"one group":                      {4, func(s uint32) uint32 { return s }},
	} {
		t.Run(name, func(t *testing.T) {
			narrow := Index[uint32]{narrow: newGroups[uint16](tt.slots, 0)}
			wide := Index[uint32]{wide: newGroups[uint32](tt.slots, 0)}
			exercise(t, &narrow, tt.slots, tt.hashOf)
			exercise(t, &wide, tt.slots, tt.hashOf)
			checkLikeNew(t, narrow.narrow, tt.slots)
			checkLikeNew(t, wide.wide, tt.slots)
		})
	}
}

// exercise inserts and deletes slots at random, and ends with none.
func exercise(t *testing.T, x *Index[uint32], slots int, hashOf func(uint32) uint32) {
	r := rand.New(rand.NewPCG(1, 2))
	present := bitset.Set(nil).Grown(slots)
	for step := range 20 * slots {
		slot := uint32(r.IntN(slots))
		hash := hashOf(slot)
		_, found := x.Find(hash, func(s uint32) bool { return s == slot })
		probe := x.Probe(hash)
		if found != present.Has(slot) || found && !probe.HasCandidate() && probe.NoOverflow() {
			t.Fatalf("step %d: slot %d is present: %t, found: %t, probe: %+v", step, slot, present.Has(slot), found, probe)
		}
		switch {
		case step%(5*slots) == 4*slots:
			for w := range present {
				present[w] &= r.Uint64()
			}
			x.Sweep(present, hashOf)
		case !found:
			x.Insert(hash, slot)
			present.Add(slot)
		case r.IntN(4) == 0:
			x.Delete(hash, slot)
			present.Remove(slot)
		}
	}
	x.Sweep(make(bitset.Set, len(present)), hashOf)
}

// checkLikeNew checks that an emptied index is like a new one, except for saturated counts.
func checkLikeNew[S slotNumber](t *testing.T, x groups[S], slots int) {
	for i := range x {
		if control := x[i].control(); control != 0 && (control != countSaturated || slots <= 255) {
			t.Errorf("group %d of an empty index has the control word %#x", i, control)
		}
	}
}

func TestLastSlotFitsItsWidth(t *testing.T) {
	for _, n := range []int{1 << 16, 1<<16 + 1} {
		x := New[uint32](n, 0)
		x.Insert(7, uint32(n-1))
		if x.Probe(7).Candidate() != uint32(n-1) {
			t.Errorf("slot %d came back as %d", n-1, x.Probe(7).Candidate())
		}
	}
}

func TestDeletingWhatIsNotThereDoesNotHang(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	x := New[uint32](10, 0)
	x.Delete(1, 1)
}
