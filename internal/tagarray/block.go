package tagarray

import (
	"math/bits"

	"github.com/lru/lru/internal/swar"
)

// A block is one byte for each of 64 slots: slot s has lane s%8 of word s/8.
// Two operations on it, match and promote, are in assembly on amd64. The
// versions here serve everywhere else, and say what they do.
type block = [8]uint64

const blockSlots = 64

// matchPortable sets bit s for each slot s whose byte is b.
func matchPortable(words *block, b uint64) (slots uint64) {
	const lows, gather = ^uint64(swar.Highs), 0x0102040810204080
	for i, word := range words {
		x := word ^ b*swar.Ones
		equal := ^(x&lows + lows | x) >> 7 & swar.Ones
		slots |= equal * gather >> 56 << (8 * i)
	}
	return slots
}

// promotePortable gives topRank to slot, and takes one from every rank that was
// higher than its own.
func promotePortable(ranks *block, slot uint64) {
	rank := (*ranked)(ranks).rank(uint32(slot))
	for i, word := range ranks {
		higher := above(word, rank)
		same := above(word+swar.Ones, rank) - higher
		ranks[i] = word - higher | same*topRank
	}
}

// above returns 1 in each lane of word that is above rank.
func above(word, rank uint64) uint64 { return (word + (127-rank)*swar.Ones) >> 7 & swar.Ones }

// ranked holds the rank of each slot. The front has topRank, and each position
// after it one less, which leaves the high bit of a lane free for comparing.
// Spare lanes hold the ranks after the last position, and never change.
type ranked block

const topRank = blockSlots - 1

func (r *ranked) rank(slot uint32) uint64 { return r[slot/8%8] >> (slot % 8 * 8) & 0xff }

// set gives slot its position, in a ranked that starts as zero.
func (r *ranked) set(slot uint32, position int) {
	r[slot/8] |= swar.Put(uint64(topRank-position), uint(slot%8))
}

func (r *ranked) at(position int) uint32 {
	return uint32(bits.TrailingZeros64(match((*block)(r), uint64(topRank-position))))
}

func (r *ranked) toFront(slot uint32) { promote((*block)(r), uint64(slot%blockSlots)) }

func (r *ranked) toBack(slot uint32, last int) {
	from, to := r.rank(slot), uint64(topRank-last)
	for i, word := range r {
		r[i] = word + above(word+swar.Ones, to)&^above(word+swar.Ones, from)
	}
	r[slot/8] -= swar.Put(from-to, uint(slot%8))
}
