package study

import (
	"cmp"
	"math"
	"slices"
)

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
