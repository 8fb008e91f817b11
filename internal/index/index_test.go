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
		"good hash":                     {500, func(s uint32) uint32 { return s * 0x9e3779b9 }},
		"constant hash":                 {200, func(uint32) uint32 { return 7 }},
		"constant hash, last group":     {200, func(uint32) uint32 { return ^uint32(0) }},
		"constant hash, count runs out": {700, func(uint32) uint32 { return 1 << 31 }},
		"three homes":                   {300, func(s uint32) uint32 { return s%3<<30 | s%5 }},
		"one group":                     {4, func(s uint32) uint32 { return s }},
	} {
		t.Run(name, func(t *testing.T) {
			narrow, wide := Index[uint32]{narrow: newGroups[uint16](tt.slots, 0)}, Index[uint32]{wide: newGroups[uint32](tt.slots, 0)}
			exercise(t, &narrow, tt.slots, tt.hashOf)
			exercise(t, &wide, tt.slots, tt.hashOf)
			wantUnworn(t, narrow.narrow, tt.slots)
			wantUnworn(t, wide.wide, tt.slots)
		})
	}
}

// exercise files and deletes slots at random, and ends with none.
func exercise(t *testing.T, x *Index[uint32], slots int, hashOf func(uint32) uint32) {
	r := rand.New(rand.NewPCG(1, 2))
	filed := bitset.Set(nil).Grown(slots)
	for step := range 20 * slots {
		slot := uint32(r.IntN(slots))
		hash := hashOf(slot)
		_, found := x.Find(hash, func(s uint32) bool { return s == slot })
		guess := x.Guess(hash)
		if found != filed.Has(slot) || found && !guess.Maybe() && guess.Final() {
			t.Fatalf("step %d: slot %d is filed: %t, found: %t, guessed: %+v", step, slot, filed.Has(slot), found, guess)
		}
		switch {
		case step%(5*slots) == 4*slots:
			for w := range filed {
				filed[w] &= r.Uint64()
			}
			x.Sweep(filed, hashOf)
		case !found:
			x.Insert(hash, slot)
			filed.Add(slot)
		case r.IntN(4) == 0:
			x.Delete(hash, slot)
			filed.Remove(slot)
		}
	}
	x.Sweep(make(bitset.Set, len(filed)), hashOf)
}

// wantUnworn wants an emptied index to be as new, but for counts that ran out.
func wantUnworn[S number](t *testing.T, x groups[S], slots int) {
	for i := range x {
		if control := x[i].control(); control != 0 && (control != countStuck || slots <= 255) {
			t.Errorf("group %d of an empty index has the control word %#x", i, control)
		}
	}
}

func TestLastSlotFitsItsWidth(t *testing.T) {
	for _, n := range []int{1 << 16, 1<<16 + 1} {
		x := New[uint32](n, 0)
		if x.Insert(7, uint32(n-1)); x.Guess(7).Slot() != uint32(n-1) {
			t.Errorf("slot %d came back as %d", n-1, x.Guess(7).Slot())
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
