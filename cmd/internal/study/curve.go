package study

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/bench/curve"
)

// Curve is the answer of lrulab curve.
type Curve struct {
	Trace      TraceInfo   `json:"trace"`
	Points     []Point     `json:"points"`
	BytePoints []BytePoint `json:"byte_points,omitempty"`
	Target     *Target     `json:"target,omitempty"`

	// What was asked for by name.
	ByCapacity bool `json:"-"`
	ByBytes    bool `json:"-"`
}

// CurvePlan is what a curve is asked for.
type CurvePlan struct {
	Source
	// With no capacities there are round ones. With neither, and sizes known, there
	// are round limits too.
	Capacities []int
	Limits     []int64
	// Target may be nil. It is a fraction, so that 7% of 100 requests is exactly 7.
	Target   *big.Rat
	Progress Progress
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
	Bytes    int64   `json:"bytes,omitempty"` // a limit by size that reaches it too
	Text     string  `json:"text"`
}

// ComputeCurve answers a plan.
func ComputeCurve(ctx context.Context, plan CurvePlan) (*Curve, error) {
	t, capacities, limits := plan.Trace, plan.Capacities, plan.Limits
	out := &Curve{Trace: plan.Info(), ByCapacity: len(capacities) > 0, ByBytes: len(limits) > 0}
	if out.ByBytes && !t.Sized() {
		return nil, errors.New("--bytes needs the size of each value, and this trace gives none: name their column with --size-column")
	}
	plan.Progress("computing the curve", 0, 0)
	c, err := curve.New(ctx, t, plan.Warmup)
	if err != nil {
		return nil, err
	}
	if distinct := t.Distinct(); !out.ByCapacity {
		capacities = append(series(min(distinct/1000, 100), distinct), distinct)
	}
	optimal, err := c.Optimal(ctx, capacities...)
	if err != nil {
		return nil, err
	}
	requests := float64(c.Requests())
	for i, capacity := range capacities {
		hits := c.Hits(capacity)
		out.Points = append(out.Points, Point{capacity, hits, float64(hits) / requests, optimal[i], float64(optimal[i]) / requests})
	}
	if t.Sized() && !out.ByBytes && !out.ByCapacity {
		limits = roundLimits(workingSet(t))
	}
	for i, limit := range limits {
		plan.Progress("computing the curve by size", i, len(limits))
		p, err := bytePoint(ctx, c, limit)
		if err != nil {
			return nil, err
		}
		out.BytePoints = append(out.BytePoints, p)
	}
	if plan.Target == nil {
		return out, nil
	}
	needed := hitsFor(plan.Target, c.Requests())
	if out.Target = aim(c, plan.Target, needed, t.Distinct()); out.Target.Reached && t.Sized() {
		p, err := aimBytes(ctx, c, needed, workingSet(t), out.BytePoints)
		if err != nil {
			return nil, err
		}
		out.Target.addBytes(p, plan.goKeyType())
	}
	return out, nil
}

func hitsFor(ratio *big.Rat, requests int) int {
	exact := new(big.Rat).Mul(ratio, big.NewRat(int64(requests), 1))
	hits := int(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64())
	if !exact.IsInt() {
		hits++
	}
	return hits
}

func aim(c *curve.Curve, ratio *big.Rat, needed, distinct int) *Target {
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
