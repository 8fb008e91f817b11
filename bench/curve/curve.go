// Package curve computes hit counts at every capacity without running a cache:
// those of exact LRU, and those of the best that any cache could do.
package curve

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
)

// Curve holds the hits of one trace, from a cold start, where a request is a
// Get and then an Add if that missed. Its writes, deletes and lifetimes count too.
type Curve struct {
	trace  *trace.Trace
	warmup int
	hits   []uint32 // by capacity, up to the number of distinct keys; nil unless the trace is plain
}

// New computes the LRU curve in one pass, at O(log n) a request. The first
// warmup requests fill the cache and are not scored.
//
// No one pass can do that for a trace that is not [trace.Trace.Plain]. There each
// capacity that is asked for takes a pass, as in [Curve.Score].
func New(ctx context.Context, t *trace.Trace, warmup int) (*Curve, error) {
	if warmup < 0 || warmup >= t.Requests() {
		return nil, fmt.Errorf("curve: invalid warm-up %d: must be from 0 to %d, to leave a request to score", warmup, t.Requests()-1)
	}
	if !t.Plain() {
		return &Curve{trace: t, warmup: warmup}, ctx.Err()
	}
	// Mattson and others (1970): a request hits at every capacity from its
	// stack distance up, which is the place of its key in the order of use.
	hits := make([]uint32, t.Distinct()+1)
	s := newStack(t.Requests(), t.Distinct())
	for batch := range slices.Chunk(t.IDs(), batchSize) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		unscored := min(max(warmup-int(s.now), 0), len(batch))
		for _, distance := range s.use(batch)[unscored:] {
			hits[distance]++
		}
	}
	hits[0] = 0 // those were first uses
	for capacity := 1; capacity < len(hits); capacity++ {
		hits[capacity] += hits[capacity-1]
	}
	return &Curve{t, warmup, hits}, nil
}

// Requests returns the number of requests that are scored.
func (c *Curve) Requests() int { return c.trace.Requests() - c.warmup }

// Hits returns the hits of an exact LRU cache of the given capacity.
func (c *Curve) Hits(capacity int) int {
	if c.hits != nil {
		return int(c.hits[min(max(capacity, 0), len(c.hits)-1)])
	}
	if capacity <= 0 {
		return 0
	}
	s, _ := c.Score(context.Background(), Cache{Capacity: capacity}) // nothing can go wrong
	return s.Hits
}

// Smallest returns the smallest capacity at which an exact LRU cache scores at
// least the given number of hits, and false if there is none.
func (c *Curve) Smallest(hits int) (capacity int, ok bool) {
	if c.hits == nil {
		capacity, _ = c.Reach(context.Background(), hits, 0) // nothing can go wrong
		return capacity, capacity > 0
	}
	capacity = 1 + sort.Search(len(c.hits)-1, func(i int) bool { return c.Hits(i+1) >= hits })
	if capacity == len(c.hits) {
		return 0, false
	}
	return capacity, true
}

// Optimal returns, for each capacity, the hits of Belady's algorithm: a missed
// key is always inserted, in place of the one that is next needed latest. Each
// capacity takes a pass over the trace. It heeds writes and deletes and ignores
// lifetimes, so it is an upper bound for any of them.
func (c *Curve) Optimal(ctx context.Context, capacities ...int) ([]int, error) {
	next, warmup := nextUses(c.trace, c.warmup)
	hits := make([]int, len(capacities))
	for i, capacity := range capacities {
		err := lru.CheckCapacity(capacity)
		if err == nil {
			hits[i], err = belady(ctx, next, capacity, warmup)
		}
		if err != nil {
			return nil, err
		}
	}
	return hits, nil
}
