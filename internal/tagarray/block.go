package tagarray

import "github.com/lru/lru/internal/swar"

// A block has one byte for each of 64 slots: that of slot s is lane s%8 of word s/8.
//
// Its two operations, match and promote, are in assembly on amd64. The portable versions
// here are used everywhere else, and define what the assembly must do.
type block = [8]uint64

const blockSlots = 64

// matchPortable returns a word with bit s set for each slot s whose byte is b.
func matchPortable(words *block, b uint64) (slots uint64) {
	const (
		lowBits = ^uint64(swar.Highs)
		// Multiplying by gather collects the lowest bit of every lane in the top byte.
		gather = 0x0102040810204080
	)
	for i, word := range words {
		// Unlike swar.Match this has no false matches, since no carry crosses a lane.
		diff := word ^ b*swar.Ones
		nonZero := (diff&lowBits + lowBits) | diff // in the top bit of each lane
		equal := ^nonZero >> 7 & swar.Ones
		slots |= (equal * gather >> 56) << (8 * i)
	}
	return slots
}

// promotePortable gives topRank to slot, and subtracts one from every rank that was higher
// than slot's own.
func promotePortable(ranks *block, slot uint64) {
	rank := (*ranked)(ranks).rank(uint32(slot))
	for i, word := range ranks {
		higher := above(word, rank)
		same := atLeast(word, rank) - higher
		ranks[i] = (word - higher) | same*topRank
	}
}

// above returns a word with 1 in each lane where word is above rank.
func above(word, rank uint64) uint64 { return (word + (127-rank)*swar.Ones) >> 7 & swar.Ones }

// atLeast returns a word with 1 in each lane where word is rank or above.
func atLeast(word, rank uint64) uint64 { return above(word+swar.Ones, rank) }
