package study

import (
	"context"
	"fmt"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/bench/curve"
)

// Curve is the answer of lrulab curve.
type Curve struct {
	Trace  TraceInfo `json:"trace"`
	Points []Point   `json:"points"`
	Target *Target   `json:"target,omitempty"`
}

// Point is the hits at one capacity.
type Point struct {
	Capacity     int     `json:"capacity"`
	LRUHits      int     `json:"lru_hits"`
	LRURatio     float64 `json:"lru_hit_ratio"`
	OptimalHits  int     `json:"optimal_hits"`
	OptimalRatio float64 `json:"optimal_hit_ratio"`
}

// Target is the smallest capacity that reaches a hit ratio.
type Target struct {
	HitRatio float64 `json:"hit_ratio"`
	Reached  bool    `json:"reached"`
	Capacity int     `json:"capacity,omitempty"`
	Text     string  `json:"text"`
}

// ComputeCurve gives the points at the capacities, or at round ones if there
// are none. The target may be nil. It is a fraction, so that 7% of 100
// requests is exactly 7.
func ComputeCurve(ctx context.Context, s Source, capacities []int, target *big.Rat, progress Progress) (*Curve, error) {
	progress("computing the curve", 0, 0)
	c, err := curve.New(ctx, s.Trace, s.Warmup)
	if err != nil {
		return nil, err
	}
	if distinct := s.Trace.Distinct(); len(capacities) == 0 {
		capacities = append(series(min(distinct/1000, 100), distinct), distinct)
	}
	optimal, err := c.Optimal(ctx, capacities...)
	if err != nil {
		return nil, err
	}
	out, requests := &Curve{Trace: s.Info()}, float64(c.Requests())
	for i, capacity := range capacities {
		hits := c.Hits(capacity)
		out.Points = append(out.Points, Point{capacity, hits, float64(hits) / requests, optimal[i], float64(optimal[i]) / requests})
	}
	if target != nil {
		out.Target = aim(c, target, s.Trace.Distinct())
	}
	return out, nil
}

func aim(c *curve.Curve, ratio *big.Rat, distinct int) *Target {
	exact := new(big.Rat).Mul(ratio, big.NewRat(int64(c.Requests()), 1))
	needed := int(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64())
	if !exact.IsInt() {
		needed++
	}
	t := new(Target)
	t.HitRatio, _ = ratio.Float64()
	t.Capacity, t.Reached = c.Smallest(needed)
	wanted := humanize.Ftoa(100*t.HitRatio) + "%"
	at := func(capacity int) string { return Percent(float64(c.Hits(capacity)) / float64(c.Requests())) }
	if t.Reached {
		t.Text = fmt.Sprintf("The smallest capacity that reaches %s is %s, where exact LRU scores %s.",
			wanted, humanize.Comma(int64(t.Capacity)), at(t.Capacity))
		return t
	}
	enough, _ := c.Smallest(c.Hits(distinct))
	t.Text = fmt.Sprintf("No capacity reaches %s. The first request for a key always misses, so the most is %s, from capacity %s.",
		wanted, at(enough), humanize.Comma(int64(enough)))
	return t
}
