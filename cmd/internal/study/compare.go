package study

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/bench"
)

// Plan is what a comparison is asked for.
type Plan struct {
	Source
	Contenders []Contender
	Named      bool  // the contenders were asked for by name, so none is left out
	Capacities []int // chosen from the trace, or from Memory, if empty
	Rounds     int
	Goroutines int   // or 0; the contenders must then be shared ones
	Memory     int64 // 0 for what the default strategy takes at each capacity
	ValueSize  int64
	MissCost   *time.Duration
	Sweep      bool // also measure hits and memory over a range of capacities
	Progress   Progress
}

// Comparison is the answer.
type Comparison struct {
	Trace       TraceInfo `json:"trace"`
	Rounds      int       `json:"rounds"`
	Goroutines  int       `json:"goroutines,omitempty"`
	ValueSize   int64     `json:"value_size"`
	Results     []Result  `json:"results"`
	EqualMemory []Heat    `json:"equal_memory"`
	Verdicts    []Verdict `json:"verdicts"` // one for each heat, unless no key comes twice
	Notes       []string  `json:"notes"`

	Capacities []int  `json:"-"`
	Sweep      *Sweep `json:"-"`
}

// Heat is the contenders within one budget of memory.
type Heat struct {
	Capacity    int      `json:"capacity,omitempty"` // that set the budget, if one did
	BudgetBytes int64    `json:"budget_bytes"`
	Results     []Result `json:"results"`

	entries []entry
}

// comparer is a comparison under way.
type comparer struct {
	Plan
	runner
	yardstick *Contender // the default choice, which sets the budgets
	out       Comparison
}

// Compare measures every contender at each capacity, and again at equal memory.
func Compare(ctx context.Context, plan Plan) (*Comparison, error) {
	c := &comparer{Plan: plan, runner: newRunner(ctx, plan), yardstick: &Strategies()[0]}
	if plan.Goroutines > 0 {
		c.yardstick = &Sharded()[0]
	}
	c.out = Comparison{
		Trace: plan.Info(), Rounds: plan.Rounds, Goroutines: plan.Goroutines, ValueSize: plan.ValueSize,
		Results: []Result{}, Verdicts: []Verdict{}, Notes: []string{},
	}
	if len(c.Capacities) == 0 && c.Memory == 0 {
		c.Capacities = usualCapacities(c.Trace.Distinct())
	}
	if err := c.planHeats(); err != nil {
		return nil, err
	}
	asked := c.askedEntries()
	if err := c.measure(asked); err != nil {
		return nil, err
	}
	for _, heat := range c.out.EqualMemory {
		if c.Trace.Distinct() < c.Trace.Requests() {
			c.out.Verdicts = append(c.out.Verdicts, c.judge(heat))
		}
	}
	if c.out.Capacities = c.Capacities; c.Sweep {
		if err := c.sweep(ctx); err != nil {
			return nil, err
		}
	}
	return &c.out, nil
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

func (c *comparer) askedEntries() (entries []entry) {
	for _, capacity := range c.Capacities {
		for i := range c.Contenders {
			if c.runs(&c.Contenders[i], capacity) {
				entries = append(entries, entry{&c.Contenders[i], capacity})
			}
		}
	}
	return entries
}

func (c *comparer) planHeats() error {
	if c.Memory > 0 {
		heat := Heat{BudgetBytes: c.Memory}
		if err := c.fill(&heat, "sizing for "+Bytes(c.Memory)); err != nil {
			return err
		}
		if len(heat.entries) == 0 {
			return fmt.Errorf("not one entry fits in %s, with its cache", Bytes(c.Memory))
		}
		if c.out.EqualMemory = []Heat{heat}; len(c.Capacities) == 0 {
			c.Capacities = []int{heat.entries[0].capacity}
		}
		return nil
	}
	for _, capacity := range c.Capacities {
		yardstick, err := c.weigh(entry{c.yardstick, capacity})
		if err != nil {
			return err
		}
		heat := Heat{Capacity: capacity, BudgetBytes: yardstick.TotalBytes}
		if err := c.fill(&heat, fmt.Sprintf("sizing for capacity %d", capacity)); err != nil {
			return err
		}
		c.out.EqualMemory = append(c.out.EqualMemory, heat)
	}
	return nil
}

// fill gives each contender the capacity that fits the heat's budget.
func (c *comparer) fill(heat *Heat, stage string) error {
	for i := range c.Contenders {
		c.Progress(stage, i, len(c.Contenders))
		who := &c.Contenders[i]
		if !c.runs(who, heat.Capacity) {
			continue
		}
		capacity, err := c.capacityFor(who, heat)
		switch {
		case err != nil:
			return err
		case capacity == 0:
			c.note("Not one entry of %s fits in %s.", who.Name, Bytes(heat.BudgetBytes))
		case c.runs(who, capacity):
			heat.entries = append(heat.entries, entry{who, capacity})
		}
	}
	return nil
}

func (c *comparer) capacityFor(who *Contender, heat *Heat) (int, error) {
	if heat.Capacity > 0 && who.Name == c.yardstick.Name {
		return heat.Capacity, nil
	}
	// Room for more keys than the trace has would change no hit.
	guess, most := heat.Capacity, c.Trace.Distinct()
	if !c.Named {
		most = min(most, who.Practical+1)
	}
	if !c.Named && heat.Capacity > 0 && heat.Capacity <= who.Advised {
		most = min(most, who.Advised) // so that its thrift does not put it out of the running
	}
	if heat.Capacity == 0 {
		guess = int(min(heat.BudgetBytes/(50+c.extra), int64(most)))
	}
	return fit(heat.BudgetBytes, guess, most, func(capacity int) (int64, error) {
		r, err := c.weigh(entry{who, capacity})
		return r.TotalBytes, err
	})
}

// measure times everything in one interleaved run.
func (c *comparer) measure(asked []entry) error {
	all := slices.Clone(asked)
	for _, heat := range c.out.EqualMemory {
		for _, e := range heat.entries {
			if !slices.Contains(all, e) {
				all = append(all, e)
			}
		}
	}
	measured, err := c.run(all, bench.Config{Rounds: c.Rounds, Progress: func(done, total int) { c.Progress("timing", done, total) }})
	if err != nil {
		return err
	}
	results := func(entries []entry) []Result {
		list := []Result{}
		for _, e := range entries {
			list = append(list, c.result(measured[slices.Index(all, e)]))
		}
		return list
	}
	c.out.Results = results(asked)
	for i, heat := range c.out.EqualMemory {
		c.out.EqualMemory[i].Results = results(heat.entries)
	}
	return nil
}
