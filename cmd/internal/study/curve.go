package study

import (
	"context"
	"errors"
	"math/big"
	"time"

	"github.com/lru/lru/bench/curve"
)

// CurvePlan is a question for [ComputeCurve].
type CurvePlan struct {
	Source
	// Without Capacities, round ones are chosen. Without Limits either, round limits
	// are chosen too, if the trace has sizes.
	Capacities []int
	Limits     []int64
	// Each of TTLs gets a curve beside the one without a TTL. Refresh and Sliding hold
	// for them all.
	TTLs    []time.Duration
	Refresh time.Duration
	Sliding bool
	// Target may be nil. It is a fraction, so that 7% of 100 requests is exactly 7.
	Target   *big.Rat
	Progress Progress
}

// Curve is the answer of lrulab curve.
type Curve struct {
	Trace      TraceInfo     `json:"trace"`
	Recorded   *Recorded     `json:"recorded,omitempty"` // nil unless the trace is a capture
	Refresh    time.Duration `json:"refresh_ns,omitempty"`
	Sliding    bool          `json:"sliding,omitempty"`
	Points     []Point       `json:"points"`
	BytePoints []BytePoint   `json:"byte_points,omitempty"`
	Target     *Target       `json:"target,omitempty"`
	TTLCurves  []TTLCurve    `json:"lifetimes,omitempty"`
	Notes      []string      `json:"notes,omitempty"`

	// ByCapacity and ByBytes say whether the user chose the capacities and the limits.
	ByCapacity bool `json:"-"`
	ByBytes    bool `json:"-"`
	// NoTTLLabel names the curve of Points and BytePoints, where it stands beside TTLCurves.
	NoTTLLabel string `json:"-"`
}

// TTLCurve is the curve of caches in which an entry that states no TTL has this one.
type TTLCurve struct {
	TTL        time.Duration `json:"ttl_ns"`
	Points     []LRUPoint    `json:"points"`
	BytePoints []BytePoint   `json:"byte_points,omitempty"`
	Target     *Target       `json:"target,omitempty"`
}

// LRUPoint is what exact LRU scores at one capacity.
type LRUPoint struct {
	Capacity int     `json:"capacity"`
	LRUHits  int     `json:"lru_hits"`
	LRURatio float64 `json:"lru_hit_ratio"`
	Loads    int     `json:"loads"` // misses and refreshes
}

// Point is an [LRUPoint] beside the optimum.
type Point struct {
	LRUPoint
	OptimalHits  int     `json:"optimal_hits"`
	OptimalRatio float64 `json:"optimal_hit_ratio"`
}

// BytePoint is what exact LRU scores within one limit on the sizes of the values.
type BytePoint struct {
	Bytes     int64   `json:"bytes"`
	LRUHits   int     `json:"lru_hits"`
	LRURatio  float64 `json:"lru_hit_ratio"`
	ByteRatio float64 `json:"byte_hit_ratio"`
	Loads     int     `json:"loads"`
}

// ComputeCurve answers a plan.
func ComputeCurve(ctx context.Context, plan CurvePlan) (*Curve, error) {
	out := &Curve{
		Trace:      plan.Info(),
		Refresh:    plan.Refresh,
		Sliding:    plan.Sliding,
		Notes:      plan.unusedTimesNote("1m,10m,1h"),
		ByCapacity: len(plan.Capacities) > 0,
		ByBytes:    len(plan.Limits) > 0,
		NoTTLLabel: plan.describeNoTTL(),
	}
	if out.ByBytes && !plan.Trace.Sized() {
		return nil, errors.New("--bytes needs the size of each value, and this trace gives none: name their column with --size-column")
	}
	plan.Progress("surveying the trace", 0, 0)
	c, err := curve.New(ctx, plan.Trace, plan.Warmup)
	if err != nil {
		return nil, err
	}
	s, err := newScorer(ctx, c, plan.Source, plan.expiry(0))
	if err != nil {
		return nil, err
	}
	out.Recorded, err = plan.checkCapture(ctx, plan.Progress, &out.Trace)
	if err != nil {
		return nil, err
	}
	if err := plan.chooseSizes(s); err != nil {
		return nil, err
	}

	optimal, err := c.Optimal(ctx, plan.Capacities...)
	if err != nil {
		return nil, err
	}
	base, err := plan.computeFor(s, "computing the curve")
	if err != nil {
		return nil, err
	}
	for i, p := range base.Points {
		out.Points = append(out.Points, Point{LRUPoint: p, OptimalHits: optimal[i], OptimalRatio: s.ratio(optimal[i])})
	}
	out.BytePoints = base.BytePoints
	out.Target = base.Target

	for _, ttl := range plan.TTLs {
		s, err := newScorer(ctx, c, plan.Source, plan.expiry(ttl))
		if err != nil {
			return nil, err
		}
		withTTL, err := plan.computeFor(s, "with a TTL of "+FormatDuration(ttl))
		if err != nil {
			return nil, err
		}
		out.TTLCurves = append(out.TTLCurves, withTTL)
	}
	return out, nil
}

func (plan *CurvePlan) expiry(ttl time.Duration) Expiry {
	// Where nothing expires there is nothing to slide, and saying so spares passes.
	expires := ttl > 0 || plan.Trace.HasLifetimes()
	return Expiry{TTL: ttl, Refresh: plan.Refresh, Sliding: plan.Sliding && expires}
}

// chooseSizes fills in the capacities and limits that the user left open.
func (plan *CurvePlan) chooseSizes(s *scorer) error {
	if len(plan.Capacities) > 0 {
		return nil
	}
	if plan.Trace.Capture != nil {
		return plan.chooseCapturedSizes(s)
	}
	keys := max(plan.Trace.Distinct(), s.unlimited.PeakEntries)
	plan.Capacities = append(roundNumbers(min(keys/1000, 100), keys), keys)
	if len(plan.Limits) == 0 && s.hasSizes() {
		plan.Limits = roundLimits(s.unlimited.PeakBytes)
	}
	return nil
}

// computeFor computes the points and the target for the scorer's TTL.
func (plan *CurvePlan) computeFor(s *scorer, stage string) (TTLCurve, error) {
	out := TTLCurve{TTL: s.TTL}
	steps := len(plan.Capacities) + len(plan.Limits) + 1
	for i, capacity := range plan.Capacities {
		plan.Progress(stage, i, steps)
		p, err := s.point(capacity)
		if err != nil {
			return out, err
		}
		out.Points = append(out.Points, p)
	}
	for i, limit := range plan.Limits {
		plan.Progress(stage, len(plan.Capacities)+i, steps)
		p, err := s.bytePoint(limit)
		if err != nil {
			return out, err
		}
		out.BytePoints = append(out.BytePoints, p)
	}
	if plan.Target == nil {
		return out, nil
	}
	// If the user gave TTLs, the answer without one is only there to compare with.
	search := targetSearch{scorer: s, points: out.BytePoints, forComparison: s.TTL == 0 && len(plan.TTLs) > 0}
	var err error
	out.Target, err = search.answer(plan.Target)
	return out, err
}

// roundLimits returns up to a dozen powers of two, the last of which holds allBytes.
func roundLimits(allBytes int64) []int64 {
	limits := []int64{1}
	for limit := int64(1); limit < allBytes; {
		limit *= 2
		limits = append(limits, limit)
	}
	return limits[max(len(limits)-12, 0):]
}
