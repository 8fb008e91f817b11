// Package swar treats a 64-bit word as eight one-byte lanes, and works on all of them at
// once. The name stands for "SIMD within a register". Lane 0 is the lowest byte.
//
// The functions are generic only so that they are inlined; see package inline.
package swar

import "math/bits"

const (
	// Ones has 1 in every lane. Multiplying a byte by it copies the byte to every lane.
	Ones = 0x0101010101010101
	// Highs has the top bit of every lane.
	Highs = 0x8080808080808080
)

// Tag reduces a hash to one byte, from 2 to 255. It is never 0, which marks an empty lane.
// It is never 1 either, so that a false match from [Match] is never on an empty lane.
func Tag[H ~uint32](hash H) uint64 { return uint64(hash&0xffff)*254>>16 + 2 }

// Match returns a word with the top bit set in each lane where word equals the byte b.
// The lowest match is always true. Above it, a lane that equals b^1 may match falsely.
func Match[W ~uint64](word, b W) W {
	// An equal lane is zero in diff, and only subtracting 1 from zero turns a clear top
	// bit into a set one. The borrow from that lane is what causes a false match.
	diff := word ^ b*Ones
	return (diff - Ones) &^ diff & Highs
}

// FirstLane returns the lowest lane that has a bit set. There must be one.
func FirstLane[W ~uint64](matches W) uint { return uint(bits.TrailingZeros64(uint64(matches))) >> 3 }

// InLane returns a word that has the byte b in the given lane, and zero in the others.
func InLane[W ~uint64](b W, lane uint) W { return b << (lane * 8 & 63) }

// LowestBit returns the position of the lowest set bit. There must be one.
//
// It replaces [bits.TrailingZeros64] for the words of a set of slots. There the
// instruction that Go emits cost a third of a whole miss, on AMD's Zen 3.
func LowestBit[W ~uint64](word W) uint32 { return uint32(bitPositions[(word&-word)*deBruijn>>58]) }

// deBruijn contains each pattern of six bits exactly once. Multiplying it by a power of
// two shifts it left, and the top six bits of the product then tell by how much.
const deBruijn = 0x0218a392cd3d5dbf

// bitPositions maps those top six bits to the length of the shift.
var bitPositions = func() (positions [64]uint8) {
	for i := range positions {
		positions[uint64(deBruijn)<<i>>58] = uint8(i)
	}
	return positions
}()
