package tagarray

import "math/bits"

// packed is an order of up to 16 slots in one word. The slot at each position takes four
// bits, with the front in the lowest, and the bits after the last position are zero. The
// methods take a position as a shift, which is four times the position.
type packed uint64

// at returns the slot at a position. Masking the shift tells the compiler that it is in
// range.
func (p packed) at(shift uint) uint32 { return uint32(p >> (shift & 63) & 15) }

// find returns the position of slot. It works as swar.Match does, with four-bit lanes.
func (p packed) find(slot uint32) (shift uint) {
	const ones, highs = 0x1111111111111111, 0x8888888888888888
	diff := uint64(p) ^ uint64(slot)*ones
	return uint(bits.TrailingZeros64((diff-ones)&^diff&highs)) - 3
}

// toFront returns p with slot, which is at the given position, moved to the front.
func (p packed) toFront(shift uint, slot uint32) packed {
	after := ^packed(15) << (shift & 63) // These positions do not move.
	return (p & after) | (p << 4 &^ after) | packed(slot)
}

// toBack returns p with slot moved to the last position.
func (p packed) toBack(slot uint32, lastShift uint) packed {
	before := packed(1)<<p.find(slot) - 1 // These positions do not move.
	return (p & before) | (p >> 4 &^ before) | packed(slot)<<lastShift
}
