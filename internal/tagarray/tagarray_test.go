package tagarray

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOrderAgainstSlice(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var o Order
	var want []uint32
	for _, size := range []int{1, 2, 15, 16, 17, 40, 64, 65, 100} {
		o.Grow(size)
		for len(want) < size {
			want = append(want, uint32(len(want)))
		}
		for range 500 {
			position := r.IntN(size)
			slot := want[position]
			want = slices.Delete(want, position, position+1)
			to := 0
			switch r.IntN(3) {
			case 0:
				o.ToFront(slot)
			case 1:
				if got := o.PullToFront(position); got != slot {
					t.Fatalf("size %d: pulled slot %d, want %d", size, got, slot)
				}
			default:
				o.ToBack(slot)
				to = size - 1
			}
			want = slices.Insert(want, to, slot)
			for i, slot := range want {
				if o.At(i) != slot {
					t.Fatalf("size %d: position %d has slot %d, want %d", size, i, o.At(i), slot)
				}
			}
		}
	}
}

// Where there is assembly, this test checks both it and the portable code.
func TestBlockOperationsAgainstBytes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		tag := uint64(r.IntN(256))
		promotedRank := uint64(r.IntN(blockSlots))
		var tags, ranks, wantRanks block
		var wantMatches, promotedSlot uint64
		for slot, n := range r.Perm(blockSlots) {
			// Each tag equals the one sought, or differs from it in one bit.
			slotTag := tag ^ uint64(r.IntN(3))<<r.IntN(8)&0xff
			if slotTag == tag {
				wantMatches |= 1 << slot
			}
			rank, wantRank := uint64(n), uint64(n)
			if rank == promotedRank {
				promotedSlot = uint64(slot)
				wantRank = topRank
			} else if rank > promotedRank {
				wantRank--
			}
			shift := slot % 8 * 8
			tags[slot/8] |= slotTag << shift
			ranks[slot/8] |= rank << shift
			wantRanks[slot/8] |= wantRank << shift
		}

		if match(&tags, tag) != wantMatches || matchPortable(&tags, tag) != wantMatches {
			t.Fatalf("match(%x, %x): got %x and %x, want %x", tags, tag, match(&tags, tag), matchPortable(&tags, tag), wantMatches)
		}
		portable := ranks
		promote(&ranks, promotedSlot)
		promotePortable(&portable, promotedSlot)
		if ranks != wantRanks || portable != wantRanks {
			t.Fatalf("promote %d: got %x and %x, want %x", promotedRank, ranks, portable, wantRanks)
		}
	}
}
