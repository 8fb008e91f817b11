package bench

import (
	"sync"
	"sync/atomic"
)

// hand is how many requests a goroutine is dealt at a time: few, so that they reach
// the cache nearly in their order, and enough to hide the cost of dealing.
const hand = 64

// deal is replay with the keys dealt out among the goroutines.
func (s session[K, V]) deal(c Cache[K, V], keys []K) (hits int, err error) {
	var dealt, total atomic.Int64
	var wg sync.WaitGroup
	for range s.goroutines {
		wg.Go(func() {
			hits := 0
			for from := int(dealt.Add(hand)) - hand; from < len(keys); from = int(dealt.Add(hand)) - hand {
				if from%stride == 0 && s.ctx.Err() != nil {
					dealt.Store(int64(len(keys)))
				}
				hits += Replay(c, keys[from:min(from+hand, len(keys))])
			}
			total.Add(int64(hits))
		})
	}
	wg.Wait()
	return int(total.Load()), s.ctx.Err()
}

// peakGauge finds the largest Len of a cache.
type peakGauge struct {
	sized interface{ Len() int } // or nil
	every int
	last  int // the number of the last request
	peak  int
}

// newPeakGauge looks only now and then at a cache for goroutines, whose Len may
// lock every shard.
func newPeakGauge[K comparable, V any](c Cache[K, V], requests, goroutines int) peakGauge {
	g := peakGauge{every: 1, last: requests - 1}
	if g.sized, _ = c.(interface{ Len() int }); goroutines > 0 {
		g.every = 512
	}
	return g
}

func (g *peakGauge) after(request int) {
	if g.sized != nil && (request&(g.every-1) == 0 || request == g.last) {
		g.peak = max(g.peak, g.sized.Len())
	}
}
