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

// Where there is assembly, this compares it with the portable code.
func TestBlockOperationsAgainstBytes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var tags, ranks, promoted block
		var slots, used uint64
		tag, rank := uint64(r.IntN(256)), uint64(r.IntN(blockSlots))
		for slot, was := range r.Perm(blockSlots) {
			near, now := tag^uint64(r.IntN(3))<<r.IntN(8)&0xff, uint64(was)
			if near == tag {
				slots |= 1 << slot
			}
			if now == rank {
				now, used = topRank, uint64(slot)
			} else if now > rank {
				now--
			}
			shift := slot % 8 * 8
			tags[slot/8] |= near << shift
			ranks[slot/8] |= uint64(was) << shift
			promoted[slot/8] |= now << shift
		}
		if match(&tags, tag) != slots || matchPortable(&tags, tag) != slots {
			t.Fatalf("match(%x, %x): got %x and %x, want %x", tags, tag, match(&tags, tag), matchPortable(&tags, tag), slots)
		}
		portable := ranks
		promote(&ranks, used)
		if promotePortable(&portable, used); ranks != promoted || portable != promoted {
			t.Fatalf("promote %d: got %x and %x, want %x", rank, ranks, portable, promoted)
		}
	}
}
