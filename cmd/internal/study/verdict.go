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
	WinnerMaxWeight int64    `json:"winner_max_weight,omitempty"` // which then limits it
	Import          string   `json:"import"`
	TiedWith        []string `json:"tied_with"`
	MissCostNs      *int64   `json:"miss_cost_ns,omitempty"`
	Changes         []Change `json:"changes"`
	Text            string   `json:"text"`
}

// Change is a cost of a miss above which another strategy wins.
type Change struct {
	MissCostNs float64 `json:"miss_cost_ns"`
	From       string  `json:"from"`
	To         string  `json:"to"`
}

func (c *comparer) judge(heat Heat) Verdict {
	contender := func(name string) Contender {
		return c.Contenders[slices.IndexFunc(c.Contenders, func(who Contender) bool { return who.Name == name })]
	}
	j := judge{leastNoise: 0.05}
	if c.Rounds < 3 {
		j.leastNoise = 0.2
	}
	var unadvised []Result
	for _, r := range heat.Results {
		// A miss holds up one goroutine, so set it against the time of one.
		busy := float64(max(min(c.Goroutines, runtime.GOMAXPROCS(0)), 1))
		if r.NsPerRequest, r.NsSpread = busy*r.NsPerRequest, busy*r.NsSpread; r.Capacity > contender(r.Strategy).Advised {
			unadvised = append(unadvised, r)
		} else {
			j.results = append(j.results, r)
		}
	}
	if len(j.results) == 0 {
		j.results = unadvised
	}
	v := Verdict{Capacity: heat.Capacity, BudgetBytes: heat.BudgetBytes, TiedWith: []string{}, Changes: []Change{}}
	if c.MissCost != nil {
		v.MissCostNs = new(c.MissCost.Nanoseconds())
	}
	setting := ""
	if c.Goroutines > 0 {
		setting, j.hitNoise = " and shared by "+english.Plural(c.Goroutines, "goroutine", ""), 0.003
	}
	if c.TTL > 0 {
		setting += ", with a lifetime of " + Span(c.TTL)
	}
	j.decide(&v, setting, func(name string) string { return contender(name).Import })
	for _, r := range unadvised {
		v.Text += fmt.Sprintf(" %s is not advised above %d entries, since its time grows with its size.", r.Strategy, contender(r.Strategy).Advised)
	}
	if v.Winner != "" {
		v.Text += c.lineFor(entry{new(contender(v.Winner)), v.WinnerCapacity, v.WinnerMaxWeight, 0})
	}
	return v
}

// lineFor returns what ends a verdict: a line of Go, unless the cache is a bare one.
func (c *comparer) lineFor(e entry) string {
	switch d := c.designOf(e); {
	case e.Peer != nil && c.Goroutines > 0:
		return "\ncache, err := " + e.Peer.Build(c.goKeyType(), e.capacity)
	case e.Peer != nil || !d.wrapped():
		return ""
	case c.Trace.HasLifetimes():
		return ownLifetimes + "\n" + d.line(c.goKeyType())
	default:
		return "\n" + d.line(c.goKeyType())
	}
}

// setting says how to size the cache that gave r.
func (r Result) setting() string {
	if r.MaxWeight > 0 {
		return "with " + Bytes(r.MaxWeight) + " for the values"
	}
	return fmt.Sprint("at capacity ", r.Capacity)
}

// decide fills in v from its budget and miss cost.
func (j judge) decide(v *Verdict, setting string, importOf func(name string) string) {
	if len(j.results) == 0 {
		v.Text = fmt.Sprintf("No strategy fits in %s.", Bytes(v.BudgetBytes))
		return
	}
	path, changes := j.changes()
	winner := path[len(path)-1]
	ties := slices.DeleteFunc(j.equals(winner), func(r Result) bool { return r == winner })
	if v.MissCostNs != nil {
		winner, ties = j.best(float64(*v.MissCostNs))
	}
	v.Winner, v.WinnerCapacity, v.WinnerMaxWeight = winner.Strategy, winner.Capacity, winner.MaxWeight
	v.Import, v.Changes = importOf(winner.Strategy), changes
	for _, r := range ties {
		v.TiedWith = append(v.TiedWith, r.Strategy)
	}
	advice := fmt.Sprintf("Use %s %s", v.Import, winner.setting())
	if v.MissCostNs == nil && len(changes) > 0 {
		runnerUp := path[len(path)-2]
		advice += fmt.Sprintf(", or for cheaper misses %s %s", importOf(runnerUp.Strategy), runnerUp.setting())
	}
	if len(j.results) > 1 {
		var names []string
		for _, r := range j.results {
			names = append(names, r.Strategy)
		}
		setting += ", of " + english.WordSeries(names, "and")
	}
	v.Text = fmt.Sprintf("At equal memory (%s)%s, %s. %s.", Bytes(v.BudgetBytes), setting, j.finding(v, winner, path), advice)
}

func (j judge) finding(v *Verdict, winner Result, path []Result) string {
	tie := ""
	if len(v.TiedWith) > 0 {
		tie = english.WordSeries(append([]string{winner.Strategy}, v.TiedWith...), "and") + " tie within the noise"
	}
	switch {
	case len(j.results) == 1:
		return fmt.Sprintf("%s is the only strategy in the running, with %s hits", winner.Strategy, Percent(winner.HitRatio))
	case v.MissCostNs != nil:
		miss := float64(*v.MissCostNs)
		return fmt.Sprintf("with a miss at %s, %s: %s hits, and %s a request in all",
			Nanos(miss), cmp.Or(tie, winner.Strategy+" wins"), Percent(winner.HitRatio), Nanos(winner.cost(miss)))
	case len(path) == 1 && tie != "":
		return fmt.Sprintf("%s whatever a miss costs, with %s hits", tie, Percent(winner.HitRatio))
	case len(path) == 1:
		return fmt.Sprintf("%s wins whatever a miss costs: none of the others hits more often (%s) or is faster beyond the noise", winner.Strategy, Percent(winner.HitRatio))
	}
	text := fmt.Sprintf("%s is the fastest, with %s hits", path[0].Strategy, Percent(path[0].HitRatio))
	for i, change := range v.Changes {
		text += fmt.Sprintf("; %s, with %s, wins once a miss costs more than %s", change.To, Percent(path[i+1].HitRatio), Nanos(change.MissCostNs))
	}
	if tie != "" {
		text += ", where " + tie
	}
	return text
}
