package tagarray

import (
	"slices"

	"github.com/lru/lru/internal/inline"
)

// These are the most slots that the packed and the ranked form of an Order can hold.
const (
	packedSlots = 16
	rankedSlots = blockSlots
)

// Order is a permutation of the slots from 0 to size-1. Position 0 is the front. It uses
// the fastest of three forms that can hold size slots.
type Order struct {
	size   int
	packed packed   // for up to 16 slots: one word
	ranked *ranked  // for up to 64 slots: one cache line
	listed []uint32 // for more: the slot at each position
}

// Grow adds slots at the back until there are size of them, and changes form if it must.
func (o *Order) Grow(size int) {
	grown := Order{size: size}
	positions := size
	switch {
	case size > rankedSlots:
		grown.listed = make([]uint32, size)
	case size > packedSlots:
		grown.ranked = new(ranked)
		positions = rankedSlots // The spare bytes need ranks too.
	}
	for position := range positions {
		slot := uint32(position)
		if position < o.size {
			slot = o.At(position)
		}
		switch {
		case size > rankedSlots:
			grown.listed[position] = slot
		case size > packedSlots:
			grown.ranked.set(slot, position)
		default:
			grown.packed |= packed(slot) << (4 * position)
		}
	}
	*o = grown
}

// At returns the slot at a position.
func (o *Order) At(position int) uint32 {
	switch {
	case o.size <= packedSlots:
		return o.packed.at(uint(position) * 4)
	case o.size <= rankedSlots:
		return o.ranked.at(position)
	}
	return o.listed[position]
}

// ToFront moves slot to the front, and those that were before it back by one.
func (o *Order) ToFront(slot uint32) {
	inline.Do1(func() {
		switch {
		case o.size <= packedSlots:
			o.packed = o.packed.toFront(o.packed.find(slot), slot)
		case o.size <= rankedSlots:
			o.ranked.toFront(slot)
		default:
			o.listedToFront(slot)
		}
	})
}

// listedToFront is ToFront for the listed form.
func (o *Order) listedToFront(slot uint32) { o.pullToFrontUnpacked(slices.Index(o.listed, slot)) }

// PullToFront moves the slot at a position to the front, and returns it.
func (o *Order) PullToFront(position int) (slot uint32) {
	inline.Do1(func() {
		if o.size <= packedSlots {
			slot = o.packed.at(uint(position) * 4)
			o.packed = o.packed.toFront(uint(position)*4, slot)
		} else {
			slot = o.pullToFrontUnpacked(position)
		}
	})
	return slot
}

// pullToFrontUnpacked is PullToFront for the ranked and the listed form.
func (o *Order) pullToFrontUnpacked(position int) (slot uint32) {
	if o.size <= rankedSlots {
		slot = o.ranked.at(position)
		o.ranked.toFront(slot)
		return slot
	}
	slot = o.listed[position]
	copy(o.listed[1:], o.listed[:position])
	o.listed[0] = slot
	return slot
}

// ToBack moves slot to the back, and those that were after it forward by one.
func (o *Order) ToBack(slot uint32) {
	last := o.size - 1
	switch {
	case o.size <= packedSlots:
		o.packed = o.packed.toBack(slot, uint(last)*4)
	case o.size <= rankedSlots:
		o.ranked.toBack(slot, last)
	default:
		position := slices.Index(o.listed, slot)
		copy(o.listed[position:], o.listed[position+1:])
		o.listed[last] = slot
	}
}
