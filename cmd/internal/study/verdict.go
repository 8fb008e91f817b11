package study

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// Verdict says which strategy to use within one budget of memory.
type Verdict struct {
	Capacity    int   `json:"capacity,omitempty"` // that set the budget, if one did
	BudgetBytes int64 `json:"budget_bytes"`
	// Winner is the best at the given miss cost, or else for costly misses.
	Winner         string   `json:"winner"`
	WinnerCapacity int      `json:"winner_capacity"`
	Import         string   `json:"import"`
	TiedWith       []string `json:"tied_with"`
	MissCostNs     *int64   `json:"miss_cost_ns,omitempty"`
	Changes        []Change `json:"changes"`
	Text           string   `json:"text"`
}

// Change is a cost of a miss above which another strategy wins.
type Change struct {
	MissCostNs float64 `json:"miss_cost_ns"`
	From       string  `json:"from"`
	To         string  `json:"to"`
}

// cost is the mean time of a request, in nanoseconds, with its share of a miss.
func (r Result) cost(miss float64) float64 { return r.NsPerRequest + (1-r.HitRatio)*miss }

// judge weighs results by their cost.
type judge struct {
	results []Result // in order of preference, which settles a tie
	// leastNoise is the fraction of a time that is never trusted. Rounds share
	// one process and one layout of memory, so their spread understates it.
	leastNoise float64
	// hitNoise is how far hit ratios may differ by chance: 0, but for goroutines.
	hitNoise float64
}

func (j judge) hitsMore(a, b Result) bool { return a.HitRatio > b.HitRatio+j.hitNoise }

func (j judge) tied(a, b Result, miss float64) bool {
	noise := max(a.NsSpread+b.NsSpread, j.leastNoise*min(a.NsPerRequest, b.NsPerRequest))
	return math.Abs(a.cost(miss)-b.cost(miss)) <= noise+j.hitNoise*miss
}

// best returns the cheapest result and those tied with it. Of these it prefers
// the one that hits most, since hits are exact and times are not.
func (j judge) best(miss float64) (winner Result, ties []Result) {
	cheapest := slices.MinFunc(j.results, func(a, b Result) int { return cmp.Compare(a.cost(miss), b.cost(miss)) })
	ties = slices.DeleteFunc(slices.Clone(j.results), func(r Result) bool { return !j.tied(r, cheapest, miss) })
	most := slices.MaxFunc(ties, func(a, b Result) int { return cmp.Compare(a.Hits, b.Hits) })
	i := slices.IndexFunc(ties, func(r Result) bool { return !j.hitsMore(most, r) })
	winner = ties[i]
	return winner, slices.Delete(ties, i, i+1)
}

// changes follows the winner as a miss goes from free to ever more costly.
func (j judge) changes() (path []Result, changes []Change) {
	current, _ := j.best(0)
	path, changes = []Result{current}, []Change{}
	for {
		next, at := current, math.Inf(1)
		for _, r := range j.results {
			if !j.hitsMore(r, current) {
				continue
			}
			if crossing := (r.NsPerRequest - current.NsPerRequest) / (r.HitRatio - current.HitRatio); crossing < at {
				next, at = r, crossing
			}
		}
		if next == current {
			return path, changes
		}
		equals := j.equals(next)
		next = equals[slices.IndexFunc(equals, func(r Result) bool { return j.hitsMore(r, current) })]
		path, changes = append(path, next), append(changes, Change{max(at, 0), current.Strategy, next.Strategy})
		current = next
	}
}

// equals returns the results that tie with r whatever a miss costs, r included.
func (j judge) equals(r Result) []Result {
	return slices.DeleteFunc(slices.Clone(j.results), func(o Result) bool { return j.hitsMore(o, r) || j.hitsMore(r, o) || !j.tied(o, r, 0) })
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
	j.decide(&v, setting, func(name string) string { return contender(name).Import })
	for _, r := range unadvised {
		v.Text += fmt.Sprintf(" %s is not advised above %d entries, since its time grows with its size.", r.Strategy, contender(r.Strategy).Advised)
	}
	if c.Goroutines > 0 && v.Winner != "" {
		v.Text += "\ncache, err := " + contender(v.Winner).Build(c.goKeyType(), v.WinnerCapacity)
	}
	return v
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
	v.Winner, v.WinnerCapacity, v.Import, v.Changes = winner.Strategy, winner.Capacity, importOf(winner.Strategy), changes
	for _, r := range ties {
		v.TiedWith = append(v.TiedWith, r.Strategy)
	}
	advice := fmt.Sprintf("Use %s at capacity %d", v.Import, winner.Capacity)
	if v.MissCostNs == nil && len(changes) > 0 {
		runnerUp := path[len(path)-2]
		advice += fmt.Sprintf(", or for cheaper misses %s at capacity %d", importOf(runnerUp.Strategy), runnerUp.Capacity)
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
		tie = fmt.Sprintf("%s and %s tie within the noise", winner.Strategy, strings.Join(v.TiedWith, " and "))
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
