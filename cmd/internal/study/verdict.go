package study

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize/english"
)

// Verdict says which strategy to use within one budget of memory.
type Verdict struct {
	Capacity    int   `json:"capacity,omitempty"` // that set the budget, if one did
	BudgetBytes int64 `json:"budget_bytes"`
	// Winner is the best at the given miss cost, or else for costly misses.
	Winner          string   `json:"winner"`
	WinnerCapacity  int      `json:"winner_capacity"`
	WinnerMaxWeight int64    `json:"winner_max_weight,omitempty"` // if that is what limits it
	Import          string   `json:"import"`
	TiedWith        []string `json:"tied_with"`
	MissCostNs      *int64   `json:"miss_cost_ns,omitempty"`
	Changes         []Change `json:"changes"`
	Outlook
	Text string `json:"text"` // sentences, and on a second line any Go
}

// Change is a cost of a miss above which another strategy wins.
type Change struct {
	MissCostNs float64 `json:"miss_cost_ns"`
	From       string  `json:"from"`
	To         string  `json:"to"`
}

func (c *comparer) addVerdicts() error {
	if c.Trace.Distinct() == c.Trace.Requests() && c.Trace.Writes == 0 {
		return nil // Nothing can hit, so there is nothing to choose by.
	}
	for _, budget := range c.out.EqualMemory {
		ignoreTimes := c.tooShortToFill(budget)
		if ignoreTimes {
			budget.Results = withEqualTimes(budget.Results)
		}
		v, winner := c.pickWinner(budget)
		if ignoreTimes {
			v.Text += " The trace cannot fill that memory, so the times say little and do not count."
		}
		if v.Winner != "" {
			if err := c.addOutlook(&v, winner); err != nil {
				return err
			}
		}
		c.out.Verdicts = append(c.out.Verdicts, v)
	}
	return nil
}

// tooShortToFill reports whether the caches in a budget that the user gave are still
// filling when the trace ends. They have then evicted nothing, so their times are not
// those of production, and a strategy could win by them although it would hit less.
func (c *comparer) tooShortToFill(budget Budget) bool {
	if c.Memory == 0 || len(budget.Results) < 2 || !c.castsDoubt(c.model.unlimited.ColdMisses) {
		return false
	}
	return !c.fills(budget.Results[0].candidate)
}

// fills reports whether the trace has more keys or bytes than a candidate has room for.
func (c *comparer) fills(sized candidate) bool {
	if sized.limit > 0 {
		return sized.limit < c.allValueBytes
	}
	return sized.capacity < c.usableCapacity()
}

// withEqualTimes returns a copy of results in which each has the time of the first.
func withEqualTimes(results []Result) []Result {
	equal := slices.Clone(results)
	for i := range equal {
		equal[i].NsPerRequest = results[0].NsPerRequest
		equal[i].NsSpread = 0
	}
	return equal
}

// pickWinner returns the verdict for a budget, without its outlook.
func (p *Plan) pickWinner(budget Budget) (Verdict, Result) {
	j := judge{timeNoise: 0.05}
	if p.Rounds < 3 {
		j.timeNoise = 0.2
	}
	setting := ""
	if p.Goroutines > 0 {
		setting = ", shared by " + Count(p.Goroutines, "goroutine")
	}
	if p.Goroutines > 0 || p.capturedInShards() {
		j.hitNoise = 0.003
	}
	if expiry := p.describe(); expiry != "" {
		setting += ", with " + expiry
	}

	// A miss holds up one goroutine, so compare it with the time that one spends on a
	// request. The measured time is the wall time over the requests of all.
	running := float64(max(min(p.Goroutines, runtime.GOMAXPROCS(0)), 1))
	var unadvised []Result
	for _, r := range budget.Results {
		r.NsPerRequest *= running
		r.NsSpread *= running
		if max(r.Capacity, r.candidate.capacity) > r.candidate.MaxAdvisedCapacity {
			unadvised = append(unadvised, r)
		} else {
			j.results = append(j.results, r)
		}
	}
	if len(j.results) == 0 {
		j.results = unadvised
	}

	v := Verdict{Capacity: budget.Capacity, BudgetBytes: budget.BudgetBytes, TiedWith: []string{}, Changes: []Change{}}
	if p.MissCost != nil {
		v.MissCostNs = new(p.MissCost.Nanoseconds())
	}
	winner := j.decide(&v, setting)
	for _, r := range unadvised {
		v.Text += fmt.Sprintf(" %s is not advised above %d entries, since its time grows with its size.", r.Strategy, r.candidate.MaxAdvisedCapacity)
	}
	return v, winner
}

// addOutlook adds what the verdict assumes, what the trace leaves open, and any line of
// Go with the heap that it takes.
func (c *comparer) addOutlook(v *Verdict, winner Result) error {
	sentences := []string{v.Text}
	if c.Refresh > 0 {
		sentences = append(sentences, fmt.Sprintf("%s makes %s, refreshes included.", winner.Strategy, Count(winner.Loads, "load")))
	}
	if c.assumesValueSize() {
		sentences = append(sentences, fmt.Sprintf("This assumes %d-byte values, since the trace gives no sizes: give their real size with --value-size.", assumedValueSize))
	}

	// The model that is nearest to the winner tells which of its misses are cold. A
	// strategy that evicts in batches is full only at its peak.
	nearest := c.model.cache(max(winner.Capacity, winner.PeakEntries), 0)
	if winner.MaxWeight > 0 {
		nearest = c.model.cache(0, winner.MaxWeight)
	}
	score, err := c.model.score(nearest)
	if err != nil {
		return err
	}
	if c.castsDoubt(score.ColdMisses) {
		sentences = append(sentences, "The trace is too short to settle this: "+v.markTooShort(c.Source, winner.Hits, score.ColdMisses)+".", recordLonger)
	}
	bothWays, err := c.model.uncertainRange(nearest)
	if err != nil {
		return err
	}
	sentences = append(sentences, bothWays...)

	goLine := ""
	if d := c.design(winner.candidate); d.hasGoCode() {
		if err := c.predictHeap(&v.Outlook, winner); err != nil {
			return err
		}
		sentences = append(sentences, v.describeHeap())
		sentences = append(sentences, d.usage()...)
		goLine = d.goCode(c.goKeyType())
	}
	v.Text = adviceText(sentences, goLine)
	return nil
}

// predictHeap fills in the figures that go with a line of Go for the winner.
func (c *comparer) predictHeap(o *Outlook, winner Result) error {
	var valueSize *int64
	if !c.out.TraceSizes {
		valueSize = new(c.fixedValueSize())
	}
	model := newHeapModel(c.Source, valueSize)
	o.HeapBytes = model.heap(winner.peak)

	sized := winner.candidate
	if sized.limit > 0 {
		o.LineCapacity = sized.capacity
	}
	if c.fills(sized) && !o.TooShort {
		return nil
	}
	full, err := c.whenFull(c.design(sized))
	if heap := model.heap(full); heap > o.HeapBytes+o.HeapBytes/10 {
		o.FullHeapBytes = heap
	}
	return err
}

// describeSize says how to size the cache that gave r.
func (r Result) describeSize() string {
	if r.MaxWeight > 0 {
		return "with " + Bytes(r.MaxWeight) + " for the values"
	}
	return fmt.Sprint("at capacity ", r.Capacity)
}

// decide fills in the winner and the text of v from its budget and miss cost, and
// returns the winner's result. The setting is a phrase to follow the budget in the text.
func (j judge) decide(v *Verdict, setting string) Result {
	if len(j.results) == 0 {
		v.Text = fmt.Sprintf("No strategy fits in %s.", Bytes(v.BudgetBytes))
		return Result{}
	}
	winners, changes := j.winners()
	winner := winners[len(winners)-1]
	ties := slices.DeleteFunc(j.equals(winner), func(r Result) bool { return r == winner })
	if v.MissCostNs != nil {
		winner, ties = j.best(float64(*v.MissCostNs))
	}
	v.Winner = winner.Strategy
	v.WinnerCapacity = winner.Capacity
	v.WinnerMaxWeight = winner.MaxWeight
	v.Import = winner.candidate.Import
	v.TiedWith = strategyNames(ties)
	v.Changes = changes

	advice := fmt.Sprintf("Use %s %s", v.Import, winner.describeSize())
	if v.MissCostNs == nil && len(changes) > 0 {
		runnerUp := winners[len(winners)-2]
		advice += fmt.Sprintf(", or for cheaper misses %s %s", runnerUp.candidate.Import, runnerUp.describeSize())
	}
	if len(j.results) == 1 {
		v.Text = fmt.Sprintf("%s. In %s%s, %s is the only strategy in the running, with %s hits.",
			advice, Bytes(v.BudgetBytes), setting, winner.Strategy, Percent(winner.HitRatio))
		return winner
	}
	v.Text = fmt.Sprintf("%s. This compares %s at equal memory (%s)%s. %s.",
		advice, english.WordSeries(strategyNames(j.results), "and"), Bytes(v.BudgetBytes), setting, reason(v, winner, winners))
	return winner
}

func strategyNames(results []Result) []string {
	names := []string{}
	for _, r := range results {
		names = append(names, r.Strategy)
	}
	return names
}

// reason returns the sentence that says why the winner wins, without its period.
func reason(v *Verdict, winner Result, winners []Result) string {
	hits := Percent(winner.HitRatio)
	tie := ""
	if len(v.TiedWith) > 0 {
		tie = english.WordSeries(append([]string{winner.Strategy}, v.TiedWith...), "and") + " tie within the noise"
	}
	switch {
	case v.MissCostNs != nil:
		missCost := float64(*v.MissCostNs)
		return fmt.Sprintf("With a miss at %s, %s: %s hits, and %s a request in all", Nanos(missCost), cmp.Or(tie, winner.Strategy+" wins"), hits, Nanos(winner.cost(missCost)))
	case len(winners) == 1 && tie != "":
		return fmt.Sprintf("%s whatever a miss costs, with %s hits", tie, hits)
	case len(winners) == 1:
		return fmt.Sprintf("%s wins whatever a miss costs, with %s hits: no other strategy in that comparison has a higher hit ratio, or is faster beyond the noise", winner.Strategy, hits)
	}
	text := fmt.Sprintf("%s is the fastest, with %s hits", winners[0].Strategy, Percent(winners[0].HitRatio))
	for i, change := range v.Changes {
		text += fmt.Sprintf("; %s, with %s, wins once a miss costs more than %s", change.To, Percent(winners[i+1].HitRatio), Nanos(change.MissCostNs))
	}
	if tie != "" {
		text += ", where " + tie
	}
	return text
}
