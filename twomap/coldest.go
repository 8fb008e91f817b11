package twomap

import (
	"math/bits"

	"github.com/lru/lru/internal/bitset"
)

// ages lets a wrapper with a limit by weight evict one entry at a time. Such a
// wrapper ends a round when the follower holds half the weight. What a turnover
// would evict then is only marked, and goes first when room is needed.
type ages struct {
	doomed bitset.Set // not used in the last round, unless also in the follower
	// hand is where the search for a victim goes on. It passes over the words of
	// the sets in three laps: for the doomed, for the last round, and for this
	// one. During a round the first two only shrink, so it need not go back.
	lap, hand int
}

func (a *ages) forget() { *a = ages{doomed: a.doomed[:0]} }

// EndRound refuses if the next round could then take Len past MaxLen. The count
// of keys ends rounds often enough in such a cache.
func (s *slotStore[K, V]) EndRound() (ended bool) {
	if s.Len() > s.capacity {
		return false
	}
	s.ages.forget()
	for w, word := range s.follower {
		s.ages.doomed = append(s.ages.doomed, s.leader.UsedWord(w)&^word)
	}
	clear(s.follower)
	s.followers = 0
	return true
}

func (s *slotStore[K, V]) Victim(spare uint32) uint32 {
	if s.Len() == 1 && spare < uint32(s.NumSlots()) && s.leader.Used(spare) {
		return spare
	}
	for a := &s.ages; ; a.hand++ {
		if a.lap == 0 && a.hand == len(a.doomed) || a.hand == len(s.follower) {
			a.lap, a.hand = min(a.lap+1, 2), 0
		}
		victims := s.leader.UsedWord(a.hand)
		if a.lap == 0 {
			victims &= a.doomed[a.hand]
		}
		if a.lap < 2 {
			victims &^= s.follower[a.hand]
		}
		if a.hand == int(spare/64) {
			victims &^= 1 << (spare % 64)
		}
		if victims != 0 {
			return uint32(64*a.hand + bits.TrailingZeros64(victims))
		}
	}
}
