package study

import (
	"context"
	"errors"
	"math/big"
	"strings"
	"time"

	"github.com/lru/lru/bench/curve"
)

// Curve is the answer of lrulab curve.
type Curve struct {
	Trace      TraceInfo   `json:"trace"`
	Points     []Point     `json:"points"`
	BytePoints []BytePoint `json:"byte_points,omitempty"`
	Target     *Target     `json:"target,omitempty"`
	Lifetimes  []Lifetime  `json:"lifetimes,omitempty"`
	Notes      []string    `json:"notes,omitempty"`

	// What was asked for by name.
	ByCapacity bool `json:"-"`
	ByBytes    bool `json:"-"`
	// Expires says that rows state lifetimes, which hold in every figure but the optimum.
	Expires bool `json:"-"`
}

// CurvePlan is what a curve is asked for.
type CurvePlan struct {
	Source
	// With no capacities there are round ones. With neither, and sizes known, there
	// are round limits too.
	Capacities []int
	Limits     []int64
	TTLs       []time.Duration
	// Target may be nil. It is a fraction, so that 7% of 100 requests is exactly 7.
	Target   *big.Rat
	Progress Progress
}

// Lifetime is the curve of caches in which an entry that states no lifetime has this one.
type Lifetime struct {
	TTL        time.Duration `json:"ttl_ns"`
	Points     []LRUPoint    `json:"points"`
	BytePoints []BytePoint   `json:"byte_points,omitempty"`
	Target     *Target       `json:"target,omitempty"`
}

// LRUPoint is the hits at one capacity.
type LRUPoint struct {
	Capacity int     `json:"capacity"`
	LRUHits  int     `json:"lru_hits"`
	LRURatio float64 `json:"lru_hit_ratio"`
}

// Point is the same, beside the optimum.
type Point struct {
	LRUPoint
	OptimalHits  int     `json:"optimal_hits"`
	OptimalRatio float64 `json:"optimal_hit_ratio"`
}

// BytePoint is the hits within one limit on the sizes of the values.
type BytePoint struct {
	Bytes     int64   `json:"bytes"`
	LRUHits   int     `json:"lru_hits"`
	LRURatio  float64 `json:"lru_hit_ratio"`
	ByteRatio float64 `json:"byte_hit_ratio"`
}

// ComputeCurve answers a plan.
func ComputeCurve(ctx context.Context, plan CurvePlan) (*Curve, error) {
	t := plan.Trace
	out := &Curve{Trace: plan.Info(), Notes: plan.hints("1m,10m,1h"), ByCapacity: len(plan.Capacities) > 0, ByBytes: len(plan.Limits) > 0, Expires: t.HasLifetimes()}
	if out.ByBytes && !t.Sized() {
		return nil, errors.New("--bytes needs the size of each value, and this trace gives none: name their column with --size-column")
	}
	plan.Progress("surveying the trace", 0, 0)
	c, err := curve.New(ctx, t, plan.Warmup)
	if err != nil {
		return nil, err
	}
	s, err := newScorer(ctx, c, plan.Source, 0)
	if err != nil {
		return nil, err
	}
	if all := max(t.Distinct(), s.roomy.PeakEntries); !out.ByCapacity {
		plan.Capacities = append(series(min(all/1000, 100), all), all)
	}
	if s.hasSizes() && !out.ByBytes && !out.ByCapacity {
		plan.Limits = roundLimits(s.roomy.PeakBytes)
	}
	optimal, err := c.Optimal(ctx, plan.Capacities...)
	if err != nil {
		return nil, err
	}
	base, err := plan.follow(s, "computing the curve")
	if err != nil {
		return nil, err
	}
	for i, p := range base.Points {
		out.Points = append(out.Points, Point{p, optimal[i], s.ratio(optimal[i])})
	}
	out.BytePoints, out.Target = base.BytePoints, base.Target
	for _, ttl := range plan.TTLs {
		if s, err = newScorer(ctx, c, plan.Source, ttl); err != nil {
			return nil, err
		}
		l, err := plan.follow(s, "with a lifetime of "+Span(ttl))
		if err != nil {
			return nil, err
		}
		if out.Lifetimes = append(out.Lifetimes, l); l.Target != nil {
			l.Target.under("With a lifetime of " + Span(ttl))
		}
	}
	if len(plan.TTLs) > 0 && out.Target != nil { // which is then only to compare with
		out.Target.Text, _, _ = strings.Cut(strings.Replace(out.Target.Text, ownLifetimes, "", 1), "\n")
		out.Target.under("With no --ttl")
	}
	return out, nil
}

// follow computes the points and the target for one lifetime.
func (plan CurvePlan) follow(s *scorer, stage string) (l Lifetime, err error) {
	l = Lifetime{TTL: s.ttl, Points: make([]LRUPoint, len(plan.Capacities)), BytePoints: make([]BytePoint, len(plan.Limits))}
	steps := len(l.Points) + len(l.BytePoints) + 1
	for i, capacity := range plan.Capacities {
		plan.Progress(stage, i, steps)
		if l.Points[i], err = s.point(capacity); err != nil {
			return l, err
		}
	}
	for i, limit := range plan.Limits {
		plan.Progress(stage, len(l.Points)+i, steps)
		if l.BytePoints[i], err = s.bytePoint(limit); err != nil {
			return l, err
		}
	}
	if plan.Target != nil {
		l.Target, err = s.aim(plan.Target, l.BytePoints)
	}
	return l, err
}

// roundLimits returns up to a dozen powers of two, the last of which holds everything.
func roundLimits(all int64) (limits []int64) {
	for limit := int64(1); len(limits) == 0 || limits[len(limits)-1] < all; limit *= 2 {
		limits = append(limits, limit)
	}
	return limits[max(len(limits)-12, 0):]
}
