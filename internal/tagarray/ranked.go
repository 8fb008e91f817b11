package tagarray

import (
	"math/bits"

	"github.com/lru/lru/internal/swar"
)

// ranked is an order of up to 64 slots, stored as a rank for each slot. The front has
// topRank, and each later position has one less. No rank uses the top bit of its byte,
// which leaves that bit free for comparing many ranks at once.
//
// If there are fewer than 64 slots, the spare bytes hold the ranks after the last position,
// and never change.
type ranked block

const topRank = blockSlots - 1

// rank returns the rank of slot. The %8 in the index only removes a bounds check.
func (r *ranked) rank(slot uint32) uint64 { return r[slot/8%8] >> (slot % 8 * 8) & 0xff }

// set gives slot its position. The slot's byte must still be zero.
func (r *ranked) set(slot uint32, position int) {
	r[slot/8] |= swar.InLane(uint64(topRank-position), uint(slot%8))
}

// at returns the slot at position.
func (r *ranked) at(position int) uint32 {
	return uint32(bits.TrailingZeros64(match((*block)(r), uint64(topRank-position))))
}

// toFront moves slot to the front.
func (r *ranked) toFront(slot uint32) { promote((*block)(r), uint64(slot%blockSlots)) }

// toBack moves slot to lastPosition, and the slots that were after it forward by one.
func (r *ranked) toBack(slot uint32, lastPosition int) {
	oldRank := r.rank(slot)
	newRank := uint64(topRank - lastPosition)
	for i, word := range r {
		after := atLeast(word, newRank) &^ atLeast(word, oldRank)
		r[i] = word + after
	}
	r[slot/8] -= swar.InLane(oldRank-newRank, uint(slot%8))
}
