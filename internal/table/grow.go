package table

import (
	"slices"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/index"
	"github.com/lru/lru/internal/keyhash"
)

// Plan says how large a table may get.
type Plan struct {
	// Slots is the most entries it will be asked to hold.
	Slots int32
	// IndexBytes is what the index may take for each slot. A lane costs three
	// to five bytes, and the more lanes stay free, the more lookups end at their
	// first group.
	IndexBytes int16
	// OwnerBytes is what the owner keeps for each slot, in an array of its own.
	OwnerBytes int16
}

const (
	// firstSize is the most slots that a table starts with.
	firstSize = 64
	// The first smallSize slots always get their whole share of the index, and
	// the first firstSize a little more. Thrift there would cost much time and
	// save a few hundred bytes.
	smallSize = 256
)

// RaiseLimit raises the most entries that the table will be asked to hold. It
// allocates nothing: the next Grow follows the new plan.
func (t *Table[K, V]) RaiseLimit(slots int) { t.plan.Slots = int32(slots) }

// Size returns the number of slots, used or free.
func (t *Table[K, V]) Size() int { return len(t.entries) }

// Full reports whether the table must Grow before an Insert.
func (t *Table[K, V]) Full() bool { return t.len == len(t.entries) }

// Grow about doubles a Full table, and returns its new Size. The sizes are
// halvings of the planned one, so the last step lands on it exactly, and is
// taken just before the table is half full.
//
// If that is not room for entries, or for all that are planned, it makes room.
func (t *Table[K, V]) Grow(entries int) int {
	size := int(t.plan.Slots)
	for size > firstSize && (size-1)/2 > t.len {
		size = (size - 1) / 2
	}
	if size = max(size, entries); size > int(t.plan.Slots-1)/2 {
		size = int(t.plan.Slots)
	}

	t.entries = append(slices.Grow([]entry.Entry[K, V](nil), size), t.entries...)[:size]
	if !t.Hasher.Cheap() {
		hashes := make([]uint32, size)
		copy(hashes, t.hashes)
		t.hashes = hashes
	}
	t.slots.grow(t.len, size)

	// What the allocator wasted in rounding up the arrays comes out of the
	// index's share, so that memory does not jump at unlucky capacities.
	share := int64(size) * int64(t.plan.IndexBytes)
	waste := int64(cap(t.entries)-size) * int64(keyhash.Size[entry.Entry[K, V]]())
	waste += rounding(int64(size) * int64(t.plan.OwnerBytes))
	budget := share - min(waste+fixedBytes, share*2/5)
	t.index = index.New[uint32](size, max(budget, int64(t.plan.IndexBytes)*int64(min(size, smallSize)), 16*int64(min(size, firstSize))))
	for slot := range uint32(t.len) {
		t.index.Insert(t.hashAt(slot), slot)
	}
	return size
}

// rounding returns about the most that the allocator adds to a request.
func rounding(bytes int64) int64 {
	if bytes > 32<<10 {
		return -bytes & (8<<10 - 1) // up to whole pages
	}
	return bytes / 8
}

// fixedBytes is about what a cache takes besides its arrays.
const fixedBytes = 320
