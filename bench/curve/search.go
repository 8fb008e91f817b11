package curve

import (
	"context"
	"math"
	"time"
)

// Reach returns a capacity at which a cache with that TTL scores at least the given
// number of hits, where one entry less does not, or 0 if even room for every key is
// not enough. That is the smallest such capacity, unless the hits rise and fall again
// just there.
func (c *Curve) Reach(ctx context.Context, hits int, ttl time.Duration) (capacity int, err error) {
	return c.Search(ctx, Cache{TTL: ttl}, func(s Score) bool { return s.Hits >= hits })
}

// Search is [Curve.Reach] for any cache and any goal. It varies the Capacity of cache,
// and returns one whose score is enough, where that of one entry less is not, or 0 if
// there is none. The goal must not depend on ByteRatio or PeakBytes, which may be unset.
func (c *Curve) Search(ctx context.Context, cache Cache, enough func(Score) bool) (capacity int, err error) {
	cache.Capacity = 0
	if c.hasStackDistancesFor(cache) {
		return c.searchStackDistances(enough), nil
	}
	unlimited, err := c.Score(ctx, cache)
	if err != nil || !enough(unlimited) {
		return 0, err
	}

	tooSmall := 0
	capacity = max(unlimited.PeakEntries, 1)
	for capacity-tooSmall > 1 {
		// The curve is about straight in the logarithm of the capacity, so split the
		// range at its geometric mean.
		middle := int(math.Sqrt(float64(tooSmall) * float64(capacity)))
		cache.Capacity = max(middle, tooSmall+1, capacity/64)
		score, err := c.Score(ctx, cache)
		if err != nil {
			return 0, err
		}
		if enough(score) {
			capacity = cache.Capacity
		} else {
			tooSmall = cache.Capacity
		}
	}

	// The curve may have reached the goal earlier and dipped again. On a short trace,
	// passes are cheap enough to try the capacities just below.
	const extraRequests = 5_000_000
	lowest := max(tooSmall-extraRequests/c.trace.Requests(), 0) + 1
	for cache.Capacity = tooSmall - 1; cache.Capacity >= lowest; cache.Capacity-- {
		score, err := c.Score(ctx, cache)
		if err != nil {
			return 0, err
		}
		if enough(score) {
			capacity = cache.Capacity
		}
	}
	return capacity, nil
}
