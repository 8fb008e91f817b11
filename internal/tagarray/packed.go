package tagarray

import "math/bits"

// packed holds the slot at each position in four bits, and zeros after the
// last. Its methods take a position as a shift: four times the position.
type packed uint64

func (p packed) at(shift uint) uint32 { return uint32(p >> (shift & 63) & 15) }

func (p packed) find(slot uint32) (shift uint) {
	const ones = 0x1111111111111111
	x := uint64(p) ^ uint64(slot)*ones
	return uint(bits.TrailingZeros64((x-ones)&^x&(8*ones))) - 3
}

func (p packed) toFront(shift uint, slot uint32) packed {
	after := ^packed(15) << (shift & 63)
	return p&after | p<<4&^after | packed(slot)
}

func (p packed) toBack(slot uint32, last uint) packed {
	before := packed(1)<<p.find(slot) - 1
	return p&before | p>>4&^before | packed(slot)<<last
}
