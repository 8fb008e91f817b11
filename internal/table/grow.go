package table

import (
	"slices"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/index"
	"github.com/lru/lru/internal/keyhash"
)

// Plan says how large a table may get, and how much memory it may use.
type Plan struct {
	// MaxSlots is the most entries that the table will be asked to hold.
	MaxSlots int32
	// IndexBytesPerSlot is the memory that the index may take for each slot. A lane of the index
	// costs three to five bytes. The more lanes stay free, the more lookups end in their
	// home group. So this trades memory for speed. With 8-byte keys and values, linkedlist
	// spends 16 bytes on an entry, 8 on its node and 13 on the index. In all, it aims to stay
	// within 38 bytes for each unit of capacity, twomap within 56, and amortized within 76.
	IndexBytesPerSlot int16
	// OwnerBytesPerSlot is what the table's owner keeps for each slot, in an array of its own.
	OwnerBytesPerSlot int16
}

const (
	// firstSize is the most slots that a table starts with.
	firstSize = 64
	// The first smallSize slots always get the full IndexBytesPerSlot, and the first
	// firstSize slots get firstIndexBytes each. A tighter index would cost a small table
	// much time, and save only a few hundred bytes.
	smallSize       = 256
	firstIndexBytes = 16
	// fixedBytes is about what a cache takes besides its arrays.
	fixedBytes = 320
)

// NumSlots returns the number of slots, used or free.
func (t *Table[K, V]) NumSlots() int { return len(t.entries) }

// NeedsGrow reports whether no slot is free, so that the table must Grow before an Insert.
func (t *Table[K, V]) NeedsGrow() bool { return t.len == len(t.entries) }

// RaiseMaxSlots raises the MaxSlots of the table's plan. It allocates nothing: the next
// Grow follows the new plan.
func (t *Table[K, V]) RaiseMaxSlots(maxSlots int) { t.plan.MaxSlots = int32(maxSlots) }

// Grow enlarges a table with no free slot, and returns its new NumSlots. That is about twice the old
// one, and at least minSlots if the plan allows. Every entry keeps its slot.
func (t *Table[K, V]) Grow(minSlots int) int {
	size := t.plan.nextSize(t.len, minSlots)

	// Unlike make, slices.Grow shows in the capacity how much the allocator rounded up.
	entries := slices.Grow([]entry.Entry[K, V](nil), size)[:size]
	copy(entries, t.entries)
	t.entries = entries
	if !t.Hasher.Cheap() {
		hashes := make([]uint32, size)
		copy(hashes, t.hashes)
		t.hashes = hashes
	}
	t.slots.grow(t.len, size)

	unusedEntryBytes := int64(cap(entries)-size) * int64(keyhash.Size[entry.Entry[K, V]]())
	t.index = index.New[uint32](size, t.plan.indexBudget(size, unusedEntryBytes))
	for slot := range uint32(t.len) {
		t.index.Insert(t.hashAt(slot), slot)
	}
	return size
}

// nextSize returns the number of slots that comes after oldSize. The sizes are found by
// halving MaxSlots, rather than by doubling from below. So the last step lands exactly on
// MaxSlots, and it is taken just before the table holds half that many entries. A cache that
// evicts in batches has 2n slots, so it has all its storage once it holds n entries.
func (p Plan) nextSize(oldSize, minSlots int) int {
	half := func(size int) int { return (size - 1) / 2 }
	maxSlots := int(p.MaxSlots)
	size := maxSlots
	for size > firstSize && half(size) > oldSize {
		size = half(size)
	}
	size = max(size, minSlots)
	if size > half(maxSlots) {
		return maxSlots
	}
	return size
}

// indexBudget returns the bytes that the index of a table with size slots may take.
//
// What the allocator wastes in rounding up the other arrays is deducted from the index's
// share, up to two fifths of it. That keeps the memory for each entry from jumping at
// unlucky capacities.
func (p Plan) indexBudget(size int, unusedEntryBytes int64) int64 {
	share := int64(size) * int64(p.IndexBytesPerSlot)
	overhead := fixedBytes + unusedEntryBytes + allocatorWaste(int64(size)*int64(p.OwnerBytesPerSlot))
	return max(
		share-min(overhead, share*2/5),
		int64(min(size, smallSize))*int64(p.IndexBytesPerSlot),
		int64(min(size, firstSize))*firstIndexBytes,
	)
}

// allocatorWaste returns about the most that Go's allocator adds to a request. It rounds
// a small one up to a size class, and a large one up to whole pages.
func allocatorWaste(bytes int64) int64 {
	if bytes > index.LargeAllocation {
		return -bytes & (index.PageBytes - 1)
	}
	return bytes / 8
}
