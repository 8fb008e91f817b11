// Package swar treats a 64-bit word as eight one-byte lanes, and works on all
// of them at once ("SIMD within a register"). Lane 0 is the lowest byte.
//
// The functions are generic so that they are always inlined; see package inline.
package swar

import "math/bits"

const (
	// Ones has 1 in every lane. Multiplying a byte by it fills a word.
	Ones = 0x0101010101010101
	// Highs has the top bit of every lane.
	Highs = 0x8080808080808080
)

// Tag returns the one-byte digest of a hash. A lane that holds 0 is empty. A
// tag is never 1 either, so that a false mark from [Match] is never on an
// empty lane.
func Tag[H ~uint32](hash H) uint64 { return uint64(hash&0xffff)*254>>16 + 2 }

// Match sets the top bit of each lane of word that equals b. The lowest mark
// is always right. Above it, a lane that equals b^1 may be marked too.
func Match[W ~uint64](word, b W) W {
	x := word ^ b*Ones
	return (x - Ones) &^ x & Highs
}

// First returns the lowest marked lane. There must be one.
func First[W ~uint64](marks W) uint { return uint(bits.TrailingZeros64(uint64(marks))) >> 3 }

// Put returns b placed in the given lane.
func Put[W ~uint64](b W, lane uint) W { return b << (lane * 8 & 63) }

// Lowest returns the place of the lowest set bit. There must be one.
//
// It is for the words of a set of slots. There the instruction that Go emits for
// [bits.TrailingZeros64] cost a third of a whole miss, on AMD's Zen 3.
func Lowest[W ~uint64](word W) uint32 { return uint32(places[(word&-word)*deBruijn>>58]) }

// deBruijn has each run of six bits once, so its top six tell how far it was shifted.
const deBruijn = 0x0218a392cd3d5dbf

var places = func() (places [64]uint8) {
	for i := range places {
		places[uint64(deBruijn)<<i>>58] = uint8(i)
	}
	return places
}()
