// Package curve computes the hit ratio (hit rate) of a trace at every cache size
// without running a cache: that of exact LRU, and that of the best that any cache
// could do. Plotted against size, it is known as a miss ratio curve.
//
// A trace that has only requests takes one pass for all capacities, by stack distances
// (stack.go). Writes, TTLs and limits in bytes break the property that this depends
// on, that a larger cache holds all that a smaller one does. Each such cache takes a
// pass of its own through a model (model.go). The optimum is in belady.go.
package curve

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
)

// cancelInterval is the number of requests between checks of the context.
const cancelInterval = 1 << 16

// Curve holds the hits of one trace, from a cold start. A request is a Get, and then
// an Add if that missed. The trace's writes, deletes and TTLs count too.
type Curve struct {
	trace  *trace.Trace
	warmup int

	// hits is indexed by capacity, up to the number of distinct keys. It is nil unless
	// the trace is plain.
	hits []uint32
	// warmupKeys is the number of distinct keys in the warm-up of a plain trace.
	warmupKeys int
	// firstTTLs holds the first TTL that the trace states for each key, or 0. It is nil
	// if the trace states none.
	firstTTLs []time.Duration
}

// New computes the LRU curve in one pass, at O(log n) a request. The first
// warmup requests fill the cache and are not scored.
//
// No single pass can do that for a trace that is not [trace.Trace.Plain]. There, each
// capacity that is asked for takes a pass, as in [Curve.Score].
func New(ctx context.Context, t *trace.Trace, warmup int) (*Curve, error) {
	if warmup < 0 || warmup >= t.Requests() {
		return nil, fmt.Errorf("curve: invalid warm-up %d: must be from 0 to %d, to leave a request to score", warmup, t.Requests()-1)
	}
	c := &Curve{trace: t, warmup: warmup}
	if t.HasLifetimes() {
		c.firstTTLs = firstTTLs(t)
	}
	if !t.Plain() {
		return c, ctx.Err()
	}
	if err := c.countHits(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

// countHits fills in c.hits by the method of Mattson and others (1970): a request hits
// at every capacity from its stack distance up.
func (c *Curve) countHits(ctx context.Context) error {
	t := c.trace
	// At first this counts the requests at each distance, with first uses at 0.
	hits := make([]uint32, t.Distinct()+1)
	stack := newStack(t.Requests(), t.Distinct())
	for batch := range slices.Chunk(t.IDs(), batchSize) {
		if err := ctx.Err(); err != nil {
			return err
		}
		unscored := min(max(c.warmup-int(stack.now), 0), len(batch))
		for _, distance := range stack.useAll(batch)[unscored:] {
			hits[distance]++
		}
	}
	c.warmupKeys = t.Distinct() - int(hits[0])
	hits[0] = 0
	for capacity := 1; capacity < len(hits); capacity++ {
		hits[capacity] += hits[capacity-1]
	}
	c.hits = hits
	return nil
}

func firstTTLs(t *trace.Trace) []time.Duration {
	ttls := make([]time.Duration, countKeys(t))
	for e := range t.Events(0, t.Requests()) {
		if ttls[e.Key] == 0 {
			ttls[e.Key] = e.TTL
		}
	}
	return ttls
}

// countKeys returns the number of keys in t, including those that are never requested.
func countKeys(t *trace.Trace) int {
	ints, texts := t.Keys()
	return len(ints) + len(texts)
}

// Requests returns the number of requests that are scored.
func (c *Curve) Requests() int { return c.trace.Requests() - c.warmup }

// Hits returns the hits of an exact LRU cache of the given capacity.
func (c *Curve) Hits(capacity int) int {
	if capacity <= 0 {
		return 0
	}
	if c.hits != nil {
		return int(c.hits[min(capacity, len(c.hits)-1)])
	}
	score, _ := c.Score(context.Background(), Cache{Capacity: capacity}) // This cache is valid for any trace.
	return score.Hits
}

// Smallest returns the smallest capacity at which an exact LRU cache scores at
// least the given number of hits, and false if there is none.
func (c *Curve) Smallest(hits int) (capacity int, ok bool) {
	capacity, _ = c.Reach(context.Background(), hits, 0) // Without a TTL, any trace is valid.
	return capacity, capacity > 0
}

// searchStackDistances is [Curve.Search] for a cache that one pass has already scored.
func (c *Curve) searchStackDistances(enough func(Score) bool) (capacity int) {
	capacity = 1 + sort.Search(len(c.hits)-1, func(i int) bool { return enough(c.scoreFromStackDistances(i + 1)) })
	if capacity == len(c.hits) {
		return 0
	}
	return capacity
}

// scoreFromStackDistances returns all of a plain trace's Score but the figures in bytes.
func (c *Curve) scoreFromStackDistances(capacity int) Score {
	held := min(capacity, c.trace.Distinct())
	hits := c.Hits(capacity)
	return Score{Hits: hits, Loads: c.Requests() - hits, ColdMisses: max(held-c.warmupKeys, 0), PeakEntries: held}
}

// Optimal returns, for each capacity, the hits of Belady's algorithm: a missed
// key is always inserted, in place of the one that is next needed latest. Each
// capacity takes a pass over the trace. It respects writes, deletes and reads that
// store nothing. It ignores TTLs, so it is an upper bound for any of them.
func (c *Curve) Optimal(ctx context.Context, capacities ...int) ([]int, error) {
	future := newFuture(c.trace, c.warmup)
	hits := make([]int, len(capacities))
	for i, capacity := range capacities {
		err := lru.CheckCapacity(capacity)
		if err != nil {
			return nil, err
		}
		hits[i], err = future.optimalHits(ctx, capacity)
		if err != nil {
			return nil, err
		}
	}
	return hits, nil
}
