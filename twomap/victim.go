package twomap

import (
	"math/bits"

	"github.com/lru/lru/internal/bitset"
)

// A wrapper with a weight limit evicts one entry at a time, not a round at a time.
// It calls EndRound when the follower holds half the weight. That begins a new round
// without evicting, so the entries fall into three generations, and Victim offers
// the oldest generation first.

// generation is a class of entries, by when they were last used.
type generation int

const (
	olderRounds generation = iota // A turnover would have evicted these.
	previousRound
	currentRound
)

// victimSearch is the state that Victim keeps between calls.
type victimSearch struct {
	// older holds the slots that were not used in the previous round. A slot that is
	// also in the follower has been used since.
	older bitset.Set
	// generation and word are where the search continues. It makes one pass over the
	// words of the bit sets for each generation. The two older generations only
	// shrink during a round, so it never has to go back.
	generation generation
	word       int
}

// restart prepares for a new round, and keeps the memory.
func (v *victimSearch) restart() { *v = victimSearch{older: v.older[:0]} }

// EndRound refuses if the next round could then take Len past MaxLen. A cache with
// that many entries ends its rounds often enough by counting keys.
func (s *slotStore[K, V]) EndRound() (ended bool) {
	c := &s.cache
	if s.Len() > c.capacity {
		return false
	}
	s.search.restart()
	for word, inFollower := range c.follower {
		s.search.older = append(s.search.older, c.leader.OccupiedWord(word)&^inFollower)
	}
	clear(c.follower)
	c.followerLen = 0
	return true
}

// Victim returns an entry of the oldest generation that has one, other than protected.
func (s *slotStore[K, V]) Victim(protected uint32) uint32 {
	c := &s.cache
	if s.Len() == 1 && protected < uint32(s.NumSlots()) && c.leader.Occupied(protected) {
		return protected
	}
	search := &s.search
	for ; ; search.word++ {
		passDone := search.word == len(c.follower) ||
			search.generation == olderRounds && search.word == len(search.older)
		if passDone {
			search.generation = min(search.generation+1, currentRound)
			search.word = 0
		}

		candidates := c.leader.OccupiedWord(search.word)
		if search.generation == olderRounds {
			candidates &= search.older[search.word]
		}
		if search.generation != currentRound {
			candidates &^= c.follower[search.word]
		}
		if search.word == int(protected/64) {
			candidates &^= 1 << (protected % 64)
		}
		if candidates != 0 {
			return uint32(64*search.word + bits.TrailingZeros64(candidates))
		}
	}
}
