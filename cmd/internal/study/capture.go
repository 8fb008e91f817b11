package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/cmd/internal/study/caches"
)

// Recorded is how the cache of a capture really fared, beside a replay of its settings.
// That checks the replay, which then predicts other sizes of the same cache.
type Recorded struct {
	HitRatio         float64 `json:"hit_ratio"`
	Loads            int     `json:"loads"`
	ReplayedHitRatio float64 `json:"replayed_hit_ratio"`
	ReplayedLoads    int     `json:"replayed_loads"`

	Half  Prediction `json:"half_memory"`
	Twice Prediction `json:"twice_memory"`

	// CheckText describes the cache and the check, and PredictionText the other sizes.
	CheckText      string `json:"-"`
	PredictionText string `json:"-"`
}

// Prediction is what the captured cache would score at another size.
type Prediction struct {
	Capacity int     `json:"capacity"`
	Bytes    int64   `json:"bytes,omitempty"` // its limit on the sizes of the values, if any
	HitRatio float64 `json:"hit_ratio"`
	Loads    int     `json:"loads"`
	// MaxHitRatio is set if the capture is too short to fill a cache of that size. Once
	// full, it may score up to this.
	MaxHitRatio float64 `json:"max_hit_ratio,omitempty"`
}

// maxReplayError is how far the replayed hit ratio may be from the real one without a warning.
const maxReplayError = 0.005

// negligibleGain is a gain in hit ratio that is not worth twice the memory.
const negligibleGain = 0.001

// capturedDesign returns the captured cache, at factor times its size. A third-party cache
// is replaced by the default strategy.
func (s Source) capturedDesign(factor float64) design {
	c := s.Trace.Capture
	who := defaultStrategy
	all := Strategies()
	if i := slices.IndexFunc(all, func(who Contender) bool { return who.Name == c.Strategy }); i >= 0 {
		who = &all[i]
	}
	sized := candidate{Contender: who, capacity: scaleCapacity(c.Capacity, factor)}
	if c.MaxBytes > 0 {
		sized.limit = scaleLimit(c.MaxBytes, factor)
	}
	expires := c.TTL > 0 || s.Trace.HasLifetimes()
	expiry := Expiry{TTL: c.TTL, Refresh: c.Refresh, Sliding: c.Sliding && expires}
	return s.likeCaptured(design{candidate: sized, Expiry: expiry, ownTTLs: s.Trace.HasLifetimes()})
}

// likeCaptured gives d the wrapper, the shards and the jitter of the captured cache, if
// there is one, so that advice can replace that cache.
func (s Source) likeCaptured(d design) design {
	c := s.Trace.Capture
	if c == nil {
		return d
	}
	d.locked = true
	if s.capturedInShards() {
		d.sharded = true
		d.shards = c.Shards
	}
	if d.needsExpiring() {
		d.jitter = c.Jitter
	}
	return d
}

// capturedInShards reports whether the trace is a capture of a sharded cache.
func (s Source) capturedInShards() bool { return s.Trace.Capture != nil && s.Trace.Capture.Shards > 1 }

// describeStart says what a replay starts with.
func (s Source) describeStart() string {
	if c := s.Trace.Capture; c != nil && c.Entries > 0 {
		return "with only the captured cache's entries"
	}
	return "empty"
}

// capturedKeyBytes returns the mean length of a captured cache's string keys, or 0 for any
// other trace. A capture has hashes in their place, so they are replayed as integers.
func (s Source) capturedKeyBytes() int64 {
	if s.Trace.Capture == nil {
		return 0
	}
	return int64(s.Trace.Capture.KeyBytes)
}

// scaleCapacity leaves lru.MaxCapacity as it is, since that stands for no limit.
func scaleCapacity(capacity int, factor float64) int {
	if capacity == lru.MaxCapacity {
		return capacity
	}
	return int(min(max(float64(capacity)*factor, 1), lru.MaxCapacity))
}

func scaleLimit(limit int64, factor float64) int64 {
	const largest = 1 << 60 // as for --bytes
	return int64(min(max(float64(limit)*factor, 1), largest))
}

// chooseCapturedSizes fills in the sizes that the user left open, from an eighth to eight
// times the captured cache's.
func (plan *CurvePlan) chooseCapturedSizes(s *scorer) error {
	c := plan.Trace.Capture
	const largestFactor = 8
	held, err := s.score(curve.Cache{Capacity: c.Capacity, Bytes: c.MaxBytes, TTL: c.TTL, Refresh: c.Refresh, Sliding: c.Sliding})
	if err != nil {
		return err
	}
	// If the capacity is only a distant cap, centre the range on the most entries held.
	capacity := c.Capacity
	capacityIsOnlyACap := c.MaxBytes > 0 || capacity == lru.MaxCapacity
	farAbovePeak := capacity/largestFactor > held.PeakEntries
	if capacityIsOnlyACap && farAbovePeak {
		capacity = max(held.PeakEntries, 1)
	}
	chooseLimits := c.MaxBytes > 0 && len(plan.Limits) == 0
	for factor := 1.0 / largestFactor; factor <= largestFactor; factor *= 2 {
		plan.Capacities = append(plan.Capacities, scaleCapacity(capacity, factor))
		if chooseLimits {
			plan.Limits = append(plan.Limits, scaleLimit(c.MaxBytes, factor))
		}
	}
	plan.Capacities = slices.Compact(plan.Capacities)
	plan.Limits = slices.Compact(plan.Limits)
	return nil
}

// useCapturedDefaults fills in what the user left open of a comparison: the memory that
// the captured cache takes, its capacity, and the cost of a miss.
func (c *comparer) useCapturedDefaults() error {
	captured := c.Trace.Capture
	if c.MissCost == nil && captured.LoadTime > 0 {
		c.MissCost = new(captured.LoadTime)
		c.note("The cost of a miss is the mean time of a load in the capture; --miss-cost sets another.")
	}
	if len(c.Capacities) > 0 || c.Memory > 0 {
		return nil
	}
	d := c.capturedDesign(1)
	if d.limit == 0 && d.capacity < lru.MaxCapacity {
		c.Capacities = []int{d.capacity}
	}
	c.note("The budget is the memory that the captured cache takes; --memory sets another.")
	var err error
	c.Memory, err = c.memoryAsCaptured(d)
	return err
}

// memoryAsCaptured returns the memory that the captured cache d takes with its own
// settings, whichever of them the user has overridden for the comparison.
func (c *comparer) memoryAsCaptured(d design) (int64, error) {
	plan := *c.Plan
	plan.Expiry = d.Expiry
	plan.Goroutines = 0
	recorded := *c
	recorded.Plan = &plan
	if d.Expiry != c.Expiry { // A new scorer costs a pass over the trace.
		model, err := newScorer(c.ctx, c.model.curve, c.Source, d.Expiry)
		if err != nil {
			return 0, err
		}
		recorded.model = model
		recorded.allValueBytes = model.unlimited.PeakBytes
	}

	sized, err := recorded.limitedByEntries(d.Contender, d.capacity)
	if err != nil {
		return 0, err
	}
	sized.limit = d.limit
	present, err := recorded.footprint(sized)
	if err != nil {
		return 0, err
	}
	if !c.out.TraceSizes { // It holds as many entries as it did, with the size that was given.
		present.peak.valueBytes = int64(present.PeakEntries) * sized.valueSize
	}
	return c.memory(present.peak), nil
}

// checkCapture replays the captured cache at its own size, at half and at twice that. It
// adds a warning to info if the first is not what the cache really scored. For a trace that
// is no capture it returns nil.
func (s Source) checkCapture(ctx context.Context, progress Progress, info *TraceInfo) (*Recorded, error) {
	c := s.Trace.Capture
	if c == nil {
		return nil, nil
	}
	s.Warmup = 0 // The real cache's figures are for the whole capture.
	weighed := s
	weighed.Trace = s.Trace.ByWeight()
	var scores [3]Prediction
	for i, factor := range [...]float64{1, 0.5, 2} {
		progress("checking the replay", i, len(scores))
		var err error
		scores[i], err = weighed.predict(ctx, factor)
		if err != nil {
			return nil, err
		}
		scores[i].Bytes = s.capturedDesign(factor).limit // The report is in sizes, not weights.
	}
	r := &Recorded{
		HitRatio:         s.ratio(c.Hits),
		Loads:            c.Loads,
		ReplayedHitRatio: scores[0].HitRatio,
		ReplayedLoads:    scores[0].Loads,
		Half:             scores[1],
		Twice:            scores[2],
	}
	r.CheckText = r.describeCheck(c, s.capturedDesign(1))
	r.PredictionText = r.describePredictions(c)
	if gap := math.Abs(r.ReplayedHitRatio - r.HitRatio); gap > maxReplayError {
		warning := fmt.Sprintf("The replay does not agree with the captured cache: it scores %s where that scored %s. Any other figure may be off by as much.",
			Percent(r.ReplayedHitRatio), Percent(r.HitRatio))
		if c.Shards > 1 {
			warning += " A replay divides the keys among the shards anew, which matters less in a longer capture."
		}
		info.Warnings = append(slices.Clip(info.Warnings), warning)
	}
	return r, nil
}

// predict replays the capture on the real strategy, at factor times the captured size.
func (s Source) predict(ctx context.Context, factor float64) (Prediction, error) {
	c := s.Trace.Capture
	d := s.capturedDesign(factor)
	hits, extraLoads, err := newRunner(ctx, &Plan{Source: s}).count(d)
	if err != nil {
		return Prediction{}, err
	}
	loads := s.scored() - hits + extraLoads
	if c.LoadedKeys > c.Loads { // A replay loads each key alone.
		loads = int(math.Round(float64(loads) * float64(c.Loads) / float64(c.LoadedKeys)))
	}
	p := Prediction{Capacity: d.capacity, HitRatio: s.ratio(hits), Loads: loads}
	if factor <= 1 {
		return p, nil
	}

	// A larger cache starts with room to spare, where a real one would be full.
	whole, err := curve.New(ctx, s.Trace, 0)
	if err != nil {
		return p, err
	}
	maxLen := scaleCapacity(d.capacity, maxLenFactor(d.Name))
	score, err := whole.Score(ctx, curve.Cache{Capacity: maxLen, Bytes: d.limit, TTL: d.TTL, Refresh: d.Refresh, Sliding: d.Sliding})
	if s.castsDoubt(score.ColdMisses) {
		p.MaxHitRatio = min(s.ratio(hits+score.ColdMisses), 1)
	}
	return p, err
}

func (r *Recorded) describeCheck(c *trace.CapturedCache, d design) string {
	name := d.Name
	if name != c.Strategy {
		name = "a third-party one, replayed as " + d.Name + ","
	}
	var settings []string
	if c.Capacity < lru.MaxCapacity {
		settings = append(settings, "capacity "+Comma(c.Capacity))
	}
	if c.MaxBytes > 0 {
		settings = append(settings, Bytes(c.MaxBytes)+" for the values")
	}
	settings = append(settings, Count(c.Shards, "shard"))
	if expiry := d.describe(); expiry != "" {
		settings = append(settings, expiry)
	}
	text := fmt.Sprintf("The captured cache is %s with %s. It began with %s, and scored %s with %s. A replay of those settings scores %s with %s.",
		name, strings.Join(settings, ", "), Count(c.Entries, "entry"),
		Percent(r.HitRatio), Count(r.Loads, "load"), Percent(r.ReplayedHitRatio), Count(r.ReplayedLoads, "load"))
	if maxLenFactor(d.Name) > 1 {
		text += " " + d.Name + " holds more entries than its capacity, so it hits more than exact LRU at that capacity."
	}
	return text
}

// maxLenFactor returns the most entries that one of this library's strategies holds, divided
// by its capacity. That is above 1 for those that evict in batches.
func maxLenFactor(strategy string) float64 {
	const capacity = 256
	sample, _ := caches.Ints(caches.Settings{Strategy: strategy, Capacity: capacity}) // Every strategy accepts that.
	return float64(sample.MaxLen()) / capacity
}

func (r *Recorded) describePredictions(c *trace.CapturedCache) string {
	text := fmt.Sprintf("With half the memory it would score %s with %s, and with twice the memory %s with %s.",
		Percent(r.Half.HitRatio), Count(r.Half.Loads, "load"), Percent(r.Twice.HitRatio), Count(r.Twice.Loads, "load"))
	if c.Capacity == lru.MaxCapacity && c.MaxBytes == 0 {
		return "It has no limit on its size, so more memory would change nothing."
	}
	if r.Twice.MaxHitRatio > 0 {
		text += fmt.Sprintf(" The capture is too short to settle the second: once full, that cache could score up to %s. Capture for longer.", Percent(r.Twice.MaxHitRatio))
	}
	if r.Twice.MaxHitRatio == 0 && r.ReplayedHitRatio-r.Half.HitRatio < negligibleGain {
		text += " On this traffic the cache is larger than it needs to be: --target finds the smallest one for a hit ratio."
	}
	if c.LoadedKeys > c.Loads {
		text += " These figures count a batch as one load, and take its mean size to stay the same. The tables count each of its keys."
	}
	return text
}
