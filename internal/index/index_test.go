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
			r := rand.New(rand.NewPCG(1, 2))
			x := New[uint32](tt.slots, 0)
			filed := bitset.Set(nil).Grown(tt.slots)
			for step := range 20 * tt.slots {
				slot := uint32(r.IntN(tt.slots))
				hash := tt.hashOf(slot)
				_, found := x.Find(hash, func(s uint32) bool { return s == slot })
				guess := x.Guess(hash)
				if found != filed.Has(slot) || found && !guess.Maybe() && guess.Final() {
					t.Fatalf("step %d: slot %d is filed: %t, found: %t, guessed: %+v", step, slot, filed.Has(slot), found, guess)
				}
				switch {
				case step%(5*tt.slots) == 4*tt.slots:
					for w := range filed {
						filed[w] &= r.Uint64()
					}
					x.Sweep(filed, tt.hashOf)
				case !found:
					x.Insert(hash, slot)
					filed.Add(slot)
				case r.IntN(4) == 0:
					x.Delete(hash, slot)
					filed.Remove(slot)
				}
			}
			// No wear: emptied, the index is as new, but for counts that ran out.
			x.Sweep(make(bitset.Set, len(filed)), tt.hashOf)
			for i := range x.groups {
				if control := x.groups[i].control(); control != 0 && (control != countStuck || tt.slots <= 255) {
					t.Errorf("group %d of an empty index has the control word %#x", i, control)
				}
			}
		})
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
