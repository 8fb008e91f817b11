package study

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/bench/curve"
)

// Plan is what a comparison is asked for.
type Plan struct {
	Source
	Contenders []Contender
	Named      bool  // the contenders were asked for by name, so none is left out
	Capacities []int // chosen from the trace, or from Memory, if empty
	Rounds     int
	Goroutines int    // or 0; any peers must then be shared ones
	Memory     int64  // 0 for what the default strategy takes at each capacity
	ValueSize  *int64 // nil for the sizes in the trace, if it has any
	TTL        time.Duration
	MissCost   *time.Duration
	Sweep      bool // also measure hits and memory over a range of capacities
	Progress   Progress
}

// plain reports whether Get and Add are all that the caches need.
func (p *Plan) plain() bool { return p.Trace.Plain() && p.TTL == 0 }

func (p *Plan) designOf(e entry) design {
	return design{e.Name, e.capacity, e.limit, p.TTL, p.TTL > 0 || p.Trace.HasLifetimes(), p.Goroutines > 0}
}

// Comparison is the answer.
type Comparison struct {
	Trace       TraceInfo `json:"trace"`
	Rounds      int       `json:"rounds"`
	Sampling    *Sampling `json:"timed,omitempty"` // nil if each round was the whole trace
	Goroutines  int       `json:"goroutines,omitempty"`
	TTLNs       int64     `json:"ttl_ns,omitempty"`
	ValueSize   int64     `json:"value_size"`
	TraceSizes  bool      `json:"trace_sizes,omitempty"` // count in place of ValueSize
	Results     []Result  `json:"results"`
	EqualMemory []Heat    `json:"equal_memory"`
	Verdicts    []Verdict `json:"verdicts"` // one for each heat, unless nothing can hit
	Notes       []string  `json:"notes"`

	Capacities []int  `json:"-"` // of Results; none if those are limited by size
	Expires    bool   `json:"-"`
	Sweep      *Sweep `json:"-"`
}

// Sampling says which parts of a long trace were timed.
type Sampling struct {
	Laps          int `json:"stretches"`
	LapRequests   int `json:"stretch_requests"`
	PauseRequests int `json:"pause_requests"`
}

// Result is what was measured for one strategy at one size.
type Result struct {
	Strategy         string  `json:"strategy"`
	Capacity         int     `json:"capacity"` // under MaxWeight, the most that it held
	MaxWeight        int64   `json:"max_weight,omitempty"`
	Hits             int     `json:"hits"`
	HitRatio         float64 `json:"hit_ratio"`
	NsPerRequest     float64 `json:"ns_per_request"`
	NsSpread         float64 `json:"ns_spread"`
	AllocsPerRequest float64 `json:"allocs_per_request"`
	Bytes            int64   `json:"bytes"`
	TotalBytes       int64   `json:"total_bytes"`
	PeakEntries      int     `json:"peak_entries"`
	MaxPauseNs       int64   `json:"max_pause_ns"`
	P9999PauseNs     int64   `json:"p9999_pause_ns"`
}

// comparer is a comparison under way.
type comparer struct {
	runner
	yardstick *Contender // the default choice, which sets the budgets
	model     *scorer    // nil unless there are sizes to use, or the trace is not plain
	out       Comparison
}

// Compare measures every contender at each capacity, and again at equal memory.
func Compare(ctx context.Context, plan Plan) (*Comparison, error) {
	c := &comparer{runner: newRunner(ctx, &plan), yardstick: &Strategies()[0]}
	if err := c.begin(); err != nil {
		return nil, err
	}
	if err := c.planHeats(); err != nil {
		return nil, err
	}
	if err := c.measure(); err != nil {
		return nil, err
	}
	if c.refit() {
		if err := c.measure(); err != nil {
			return nil, err
		}
	}
	for _, heat := range c.out.EqualMemory {
		if t := c.Trace; t.Distinct() < t.Requests() || t.Writes > 0 {
			c.out.Verdicts = append(c.out.Verdicts, c.judge(heat))
		}
	}
	if c.out.Capacities, c.out.Notes = c.Capacities, append(c.out.Notes, c.hints("5m")...); c.Sweep {
		if err := c.sweep(); err != nil {
			return nil, err
		}
	}
	return &c.out, nil
}

func (c *comparer) begin() error {
	c.out = Comparison{
		Trace: c.Info(), Rounds: c.Rounds, Goroutines: c.Goroutines, TTLNs: int64(c.TTL), Expires: c.TTL > 0 || c.Trace.HasLifetimes(),
		TraceSizes: c.ValueSize == nil && c.Trace.Sized(), Verdicts: []Verdict{}, Notes: []string{},
	}
	if c.ValueSize != nil {
		c.out.ValueSize = *c.ValueSize
	}
	if len(c.Capacities) == 0 && c.Memory == 0 {
		c.Capacities = usualCapacities(c.Trace.Distinct())
	}
	if isPeer := func(who Contender) bool { return who.Peer != nil }; !c.plain() && slices.ContainsFunc(c.Contenders, isPeer) {
		const why = "cannot be run on a trace with lifetimes, writes or deletes"
		if c.Named {
			return fmt.Errorf("%s %s", c.Contenders[slices.IndexFunc(c.Contenders, isPeer)].Name, why)
		}
		c.note("The peers are left out: they %s.", why)
		c.Contenders = slices.DeleteFunc(slices.Clone(c.Contenders), isPeer)
	}
	if c.plain() && !c.out.TraceSizes {
		return nil
	}
	c.Progress("surveying the trace", 0, 0)
	whole, err := curve.New(c.ctx, c.Trace, c.Warmup)
	if err != nil {
		return err
	}
	c.model, err = newScorer(c.ctx, whole, c.Source, c.TTL)
	c.out.TraceSizes = c.out.TraceSizes && c.model.hasSizes()
	return err
}

// usualCapacities are round numbers near 1% and 10% of the keys.
func usualCapacities(distinct int) []int {
	near := func(n int) int { return slices.Max(series(1, max(n, 2)+1)) }
	return slices.Compact([]int{near(distinct / 100), near(distinct / 10)})
}

func (c *comparer) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(c.out.Notes, text) {
		c.out.Notes = append(c.out.Notes, text)
	}
}

// runs reports whether a contender is run at a capacity, and notes it if not.
func (c *comparer) runs(who *Contender, capacity int) bool {
	if c.Named || capacity <= who.Practical {
		return true
	}
	c.note("%s is left out wherever its capacity would be above %s, since it is slow there. Name it with --strategy to run it.", who.Name, humanize.Comma(int64(who.Practical)))
	return false
}

// valueSize returns what a value counts for in caches of a capacity. With the sizes of
// the trace, that is their mean in an exact one at its fullest.
func (c *comparer) valueSize(capacity int) (int64, error) {
	if !c.out.TraceSizes {
		return c.out.ValueSize, nil
	}
	s, err := c.model.score(capacity, 0)
	return meanSize(s), err
}

func meanSize(s curve.Score) int64 { return s.PeakBytes / int64(max(s.PeakEntries, 1)) }

func (c *comparer) askedEntries() (entries []entry, err error) {
	if len(c.Capacities) == 0 {
		return c.out.EqualMemory[0].entries, nil
	}
	for _, capacity := range c.Capacities {
		size, err := c.valueSize(capacity)
		if err != nil {
			return nil, err
		}
		for i := range c.Contenders {
			if c.runs(&c.Contenders[i], capacity) {
				entries = append(entries, entry{&c.Contenders[i], capacity, 0, size})
			}
		}
	}
	return entries, nil
}

// measure fills in the results: those that were asked for, and those of the heats.
func (c *comparer) measure() error {
	asked, err := c.askedEntries()
	if err != nil {
		return err
	}
	all := slices.Clone(asked)
	for _, heat := range c.out.EqualMemory {
		for _, e := range heat.entries {
			if !slices.Contains(all, e) {
				all = append(all, e)
			}
		}
	}
	measured, sampling, err := c.run(all)
	if err != nil {
		return err
	}
	results := func(entries []entry) []Result {
		list := []Result{}
		for _, e := range entries {
			list = append(list, measured[slices.Index(all, e)])
		}
		return list
	}
	c.out.Results, c.out.Sampling = results(asked), sampling
	for i, heat := range c.out.EqualMemory {
		c.out.EqualMemory[i].Results = results(heat.entries)
	}
	return nil
}
