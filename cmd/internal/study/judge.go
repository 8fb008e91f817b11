package study

import (
	"cmp"
	"math"
	"slices"
)

// cost returns the mean time of a request, with its share of the time of a miss. Both
// are in nanoseconds.
func (r Result) cost(missCost float64) float64 { return r.NsPerRequest + (1-r.HitRatio)*missCost }

// judge ranks results by their cost, and tells a real difference from noise.
type judge struct {
	results []Result // in order of preference, which settles a tie
	// timeNoise is the fraction of a time that is never trusted. The rounds share one
	// process and one layout of memory, so their spread understates the noise.
	timeNoise float64
	// hitNoise is how far hit ratios may differ by chance, which decides the keys that
	// share a shard. It is 0 for caches without shards.
	hitNoise float64
}

func (j judge) hitsMore(a, b Result) bool { return a.HitRatio > b.HitRatio+j.hitNoise }

// tied reports whether the costs of a and b differ by no more than the noise.
func (j judge) tied(a, b Result, missCost float64) bool {
	noise := max(a.NsSpread+b.NsSpread, j.timeNoise*min(a.NsPerRequest, b.NsPerRequest))
	return math.Abs(a.cost(missCost)-b.cost(missCost)) <= noise+j.hitNoise*missCost
}

// filter returns the results for which keep is true.
func (j judge) filter(keep func(Result) bool) []Result {
	return slices.DeleteFunc(slices.Clone(j.results), func(r Result) bool { return !keep(r) })
}

// best returns the cheapest result, and those that tie with it. Among these the one
// that hits most is the winner, since hits vary less than times.
func (j judge) best(missCost float64) (winner Result, ties []Result) {
	cheapest := slices.MinFunc(j.results, func(a, b Result) int { return cmp.Compare(a.cost(missCost), b.cost(missCost)) })
	ties = j.filter(func(r Result) bool { return j.tied(r, cheapest, missCost) })
	mostHits := slices.MaxFunc(ties, func(a, b Result) int { return cmp.Compare(a.Hits, b.Hits) })
	i := slices.IndexFunc(ties, func(r Result) bool { return !j.hitsMore(mostHits, r) })
	winner = ties[i]
	return winner, slices.Delete(ties, i, i+1)
}

// winners returns each result that wins in turn, as the cost of a miss rises from 0,
// and the costs at which the winner changes.
func (j judge) winners() (winners []Result, changes []Change) {
	current, _ := j.best(0)
	winners = []Result{current}
	changes = []Change{}
	for {
		// A result that hits more overtakes the current one at some cost. Find the first.
		next := current
		nextCost := math.Inf(1)
		for _, r := range j.results {
			if !j.hitsMore(r, current) {
				continue
			}
			if crossing := (r.NsPerRequest - current.NsPerRequest) / (r.HitRatio - current.HitRatio); crossing < nextCost {
				next, nextCost = r, crossing
			}
		}
		if next == current {
			return winners, changes
		}
		// Among its equals, take the preferred one.
		equals := j.equals(next)
		next = equals[slices.IndexFunc(equals, func(r Result) bool { return j.hitsMore(r, current) })]
		winners = append(winners, next)
		changes = append(changes, Change{MissCostNs: max(nextCost, 0), From: current.Strategy, To: next.Strategy})
		current = next
	}
}

// equals returns the results that tie with r whatever a miss costs, r included.
func (j judge) equals(r Result) []Result {
	return j.filter(func(other Result) bool { return !j.hitsMore(other, r) && !j.hitsMore(r, other) && j.tied(other, r, 0) })
}
