package study

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/internal/measure"
)

// Plan is a question for [Compare].
type Plan struct {
	Source
	Expiry
	Contenders []Contender
	Named      bool  // the user named the contenders, so none is left out
	Capacities []int // if empty, they are chosen from the trace or from Memory
	Rounds     int
	Goroutines int    // if above 0, any peers must be safe for concurrent use
	Memory     int64  // the budget; 0 for what the default strategy takes at each capacity
	ValueSize  *int64 // nil for the sizes in the trace, if it has any
	MissCost   *time.Duration
	Sweep      bool // also measure hits and memory over a range of sizes, for plots
	Progress   Progress
}

func (p *Plan) design(c candidate) design {
	return p.likeCaptured(design{candidate: c, Expiry: p.Expiry, ownTTLs: p.Trace.HasLifetimes(), sharded: p.Goroutines > 0})
}

// Comparison is the answer of lrulab compare.
type Comparison struct {
	Trace       TraceInfo     `json:"trace"`
	Recorded    *Recorded     `json:"recorded,omitempty"` // nil unless the trace is a capture
	Rounds      int           `json:"rounds"`
	Sampling    *Sampling     `json:"timed,omitempty"` // nil if each round was the whole trace
	Goroutines  int           `json:"goroutines,omitempty"`
	TTL         time.Duration `json:"ttl_ns,omitempty"`
	Refresh     time.Duration `json:"refresh_ns,omitempty"`
	Sliding     bool          `json:"sliding,omitempty"`
	ValueSize   int64         `json:"value_size"`
	TraceSizes  bool          `json:"trace_sizes,omitempty"` // the trace's sizes count in place of ValueSize
	Results     []Result      `json:"results"`
	EqualMemory []Budget      `json:"equal_memory"`
	Verdicts    []Verdict     `json:"verdicts"` // one for each budget, unless nothing can hit
	Notes       []string      `json:"notes"`

	Capacities []int  `json:"-"` // of Results; empty if those are limited by size
	HasPauses  bool   `json:"-"` // the system's clock could time single calls
	Sweep      *Sweep `json:"-"`
}

// Sampling says which parts of a long trace were timed.
type Sampling struct {
	Stretches       int `json:"stretches"`
	StretchRequests int `json:"stretch_requests"`
	PauseRequests   int `json:"pause_requests"`
}

// Result is what was measured for one strategy at one size.
type Result struct {
	Strategy         string  `json:"strategy"`
	Capacity         int     `json:"capacity"` // under MaxWeight, the most that it held
	MaxWeight        int64   `json:"max_weight,omitempty"`
	Hits             int     `json:"hits"`
	HitRatio         float64 `json:"hit_ratio"`
	Loads            int     `json:"loads"` // misses and refreshes
	NsPerRequest     float64 `json:"ns_per_request"`
	NsSpread         float64 `json:"ns_spread"`
	AllocsPerRequest float64 `json:"allocs_per_request"`
	Bytes            int64   `json:"bytes"`       // of the cache alone
	TotalBytes       int64   `json:"total_bytes"` // with its keys and values
	PeakEntries      int     `json:"peak_entries"`
	MaxPauseNs       int64   `json:"max_pause_ns"`
	P9999PauseNs     int64   `json:"p9999_pause_ns"`

	candidate candidate // what was measured
	peak      contents
}

// comparer is a comparison in progress.
type comparer struct {
	runner
	model *scorer // exact LRU on the same trace, which is quicker to ask than a cache
	out   Comparison
}

// Compare measures every contender at each capacity, and again at equal memory.
func Compare(ctx context.Context, plan Plan) (*Comparison, error) {
	c, err := newComparer(ctx, &plan)
	if err != nil {
		return nil, err
	}
	c.out.Recorded, err = c.checkCapture(ctx, c.Progress, &c.out.Trace)
	if err != nil {
		return nil, err
	}
	if err := c.planBudgets(); err != nil {
		return nil, err
	}
	if err := c.measure(); err != nil {
		return nil, err
	}
	if c.shrinkOverruns() {
		if err := c.measure(); err != nil {
			return nil, err
		}
	}
	if err := c.addVerdicts(); err != nil {
		return nil, err
	}
	if plan.Sweep {
		if err := c.sweep(); err != nil {
			return nil, err
		}
	}
	c.out.Capacities = c.Capacities
	c.out.Notes = append(c.out.Notes, c.unusedTimesNote("5m")...)
	return &c.out, nil
}

func newComparer(ctx context.Context, plan *Plan) (*comparer, error) {
	c := &comparer{runner: newRunner(ctx, plan)}
	c.out = Comparison{
		Trace:      c.Info(),
		Rounds:     c.Rounds,
		Goroutines: c.Goroutines,
		TTL:        c.TTL,
		Refresh:    c.Refresh,
		Sliding:    c.Sliding,
		Verdicts:   []Verdict{},
		Notes:      []string{},
		HasPauses:  measure.CanTimeCalls(),
	}
	if !c.out.HasPauses {
		c.note("Pauses are left out, because this system's clock is too coarse to time a single call.")
	}
	if len(c.Capacities) == 0 && c.Memory == 0 && c.Trace.Capture == nil {
		c.Capacities = defaultCapacities(c.Trace.Distinct())
	}
	if err := c.dropUnfitPeers(); err != nil {
		return nil, err
	}

	c.Progress("surveying the trace", 0, 0)
	whole, err := curve.New(ctx, c.Trace, c.Warmup)
	if err != nil {
		return nil, err
	}
	c.model, err = newScorer(ctx, whole, c.Source, c.Expiry)
	if err != nil {
		return nil, err
	}
	c.allValueBytes = c.model.unlimited.PeakBytes
	if c.ValueSize != nil {
		c.out.ValueSize = *c.ValueSize
	} else {
		c.out.TraceSizes = c.model.hasSizes()
	}
	if c.printsGoCode() {
		c.entryBytes += sliceExtraBytes
	}
	if c.Trace.Capture != nil {
		return c, c.useCapturedDefaults()
	}
	return c, nil
}

// dropUnfitPeers leaves the peers out if the replay takes more than Get and Add.
func (c *comparer) dropUnfitPeers() error {
	isPeer := func(who Contender) bool { return who.Peer != nil }
	firstPeer := slices.IndexFunc(c.Contenders, isPeer)
	if firstPeer < 0 || c.Trace.Plain() && c.Expiry == (Expiry{}) {
		return nil
	}
	const why = "cannot be run with TTLs, refreshes, writes or deletes"
	if c.Named {
		return fmt.Errorf("%s %s", c.Contenders[firstPeer].Name, why)
	}
	c.note("The peers are left out: they %s.", why)
	c.Contenders = slices.DeleteFunc(slices.Clone(c.Contenders), isPeer)
	return nil
}

// printsGoCode reports whether a verdict may end in a line of Go. The values in such a
// line are slices, so the memory figures then count them as slices.
func (c *comparer) printsGoCode() bool {
	return c.design(candidate{}).needsWrapper() || c.out.TraceSizes && c.Memory > 0
}

// assumesValueSize reports whether neither the trace nor the user gave sizes for the values.
func (c *comparer) assumesValueSize() bool { return c.ValueSize == nil && !c.out.TraceSizes }

// fixedValueSize returns the bytes that each value takes outside the cache, if the
// trace's sizes do not count.
func (c *comparer) fixedValueSize() int64 {
	if c.assumesValueSize() && c.printsGoCode() {
		return assumedValueSize // Otherwise it lies in the cache itself.
	}
	return c.out.ValueSize
}

// defaultCapacities returns round numbers near 1% and 10% of the keys.
func defaultCapacities(keys int) []int {
	roundDown := func(n int) int { return slices.Max(roundNumbers(1, max(n, 2)+1)) }
	return slices.Compact([]int{roundDown(keys / 100), roundDown(keys / 10)})
}

// note adds a note to the answer, unless it is there already.
func (c *comparer) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(c.out.Notes, text) {
		c.out.Notes = append(c.out.Notes, text)
	}
}

// admit reports whether a contender is to run at a capacity, and adds a note if not.
func (c *comparer) admit(who *Contender, capacity int) bool {
	if c.Named || capacity <= who.MaxRunCapacity {
		return true
	}
	c.note("%s is left out wherever its capacity would be above %s, since it is slow there. Name it with --strategy to run it.", who.Name, Comma(who.MaxRunCapacity))
	return false
}

// limitedByEntries returns a contender at a capacity. If the trace's sizes count, each
// value has their mean in an exact cache of that capacity.
func (c *comparer) limitedByEntries(who *Contender, capacity int) (candidate, error) {
	if !c.out.TraceSizes {
		return candidate{Contender: who, capacity: capacity, valueSize: c.fixedValueSize()}, nil
	}
	score, err := c.model.atCapacity(capacity)
	return candidate{Contender: who, capacity: capacity, valueSize: meanValueSize(score)}, err
}

// mainCandidates returns the candidates of the Results.
func (c *comparer) mainCandidates() ([]candidate, error) {
	if len(c.Capacities) == 0 {
		return c.out.EqualMemory[0].candidates, nil
	}
	var list []candidate
	for _, capacity := range c.Capacities {
		for i := range c.Contenders {
			who := &c.Contenders[i]
			if !c.admit(who, capacity) {
				continue
			}
			sized, err := c.limitedByEntries(who, capacity)
			if err != nil {
				return nil, err
			}
			list = append(list, sized)
		}
	}
	return list, nil
}

// measure fills in the Results, and those of each budget. A candidate that is in several
// of these lists is measured once.
func (c *comparer) measure() error {
	main, err := c.mainCandidates()
	if err != nil {
		return err
	}
	all := slices.Clone(main)
	for _, budget := range c.out.EqualMemory {
		for _, sized := range budget.candidates {
			if !slices.Contains(all, sized) {
				all = append(all, sized)
			}
		}
	}
	measured, sampling, err := c.run(all)
	if err != nil {
		return err
	}
	resultsOf := func(candidates []candidate) []Result {
		results := []Result{}
		for _, sized := range candidates {
			results = append(results, measured[slices.Index(all, sized)])
		}
		return results
	}
	c.out.Sampling = sampling
	c.out.Results = resultsOf(main)
	for i, budget := range c.out.EqualMemory {
		c.out.EqualMemory[i].Results = resultsOf(budget.candidates)
	}
	return nil
}
