package measure

import (
	"sync"
	"sync/atomic"
)

// hand is how many requests a goroutine is dealt at a time: few, so that they reach
// the cache nearly in their order, and enough to hide the cost of dealing.
const hand = 64

// deal is replay with the requests dealt out among the goroutines.
func (s session) deal(p Player, from, to int) (hits int, err error) {
	var dealt, total atomic.Int64
	var wg sync.WaitGroup
	for range s.Goroutines {
		wg.Go(func() {
			hits := 0
			for n := int(dealt.Add(hand)) - hand; from+n < to; n = int(dealt.Add(hand)) - hand {
				if n%stride == 0 && s.ctx.Err() != nil {
					dealt.Store(int64(to))
				}
				hits += p.Play(from+n, min(from+n+hand, to))
			}
			total.Add(int64(hits))
		})
	}
	wg.Wait()
	return int(total.Load()), s.ctx.Err()
}
