package study

import "slices"

// Sweep is hits and memory over a range of sizes, for plots. Its results have no times.
type Sweep struct {
	// Optimum has the optimal hit ratio at each capacity.
	Optimum    []OptimumPoint
	Strategies []StrategySweep
	// LimitedBySize says that ByMemory has limits in bytes. The optimum ignores sizes,
	// so it is no bound for those.
	LimitedBySize bool
}

// StrategySweep is one contender's part of a [Sweep].
type StrategySweep struct {
	Name       string
	ByCapacity []Result
	// ByMemory has caches that are limited as those in the budgets are. It includes
	// those, so that the plot passes through the figures in the tables.
	ByMemory []Result
}

// OptimumPoint is the optimal hit ratio at one capacity.
type OptimumPoint struct {
	Capacity   int
	TotalBytes int64 // what the default strategy takes at that capacity
	HitRatio   float64
}

func (c *comparer) sweep() error {
	s := &Sweep{LimitedBySize: c.Memory > 0 && c.out.TraceSizes}
	capacities, largestAsked := c.sweepCapacities()
	reference, err := c.sweepByCapacity(defaultStrategy, capacities, largestAsked)
	if err != nil {
		return err
	}
	optimal, err := c.model.curve.Optimal(c.ctx, capacities...)
	if err != nil {
		return err
	}
	for i, r := range reference {
		s.Optimum = append(s.Optimum, OptimumPoint{Capacity: r.Capacity, TotalBytes: r.TotalBytes, HitRatio: c.ratio(optimal[i])})
	}

	for i := range c.Contenders {
		c.Progress("measuring for the plots", i, len(c.Contenders))
		who := &c.Contenders[i]
		byCapacity := reference
		if who.Name != defaultStrategy.Name {
			byCapacity, err = c.sweepByCapacity(who, capacities, largestAsked)
			if err != nil {
				return err
			}
		}
		byMemory := byCapacity
		if s.LimitedBySize && who.Peer == nil {
			byMemory, err = c.sweepByLimit(who, largestAsked)
			if err != nil {
				return err
			}
		}
		s.Strategies = append(s.Strategies, StrategySweep{Name: who.Name, ByCapacity: byCapacity, ByMemory: c.withBudgetResults(who, byMemory)})
	}
	c.out.Sweep = s
	return nil
}

// sweepCapacities returns round capacities up to the number of keys, together with those
// of the Results, and the largest of the latter.
func (c *comparer) sweepCapacities() (capacities []int, largestAsked int) {
	keys := max(c.Trace.Distinct(), c.usableCapacity())
	asked := c.Capacities
	if len(asked) == 0 {
		asked = []int{max(c.out.Results[0].Capacity, 1)}
	}
	smallest := min(max(keys/2000, 1), slices.Min(asked))
	capacities = append(roundNumbers(smallest, keys), keys)
	for _, capacity := range asked {
		capacities = append(capacities, min(capacity, keys))
	}
	slices.Sort(capacities)
	return slices.Compact(capacities), slices.Max(asked)
}

// tooSlowToSweep reports whether a sweep of who stops before a capacity. It goes where
// who is slow only if the user named it, and only as far as the user asked.
func (c *comparer) tooSlowToSweep(who *Contender, capacity, largestAsked int) bool {
	return capacity > who.MaxRunCapacity && (!c.Named || capacity > largestAsked)
}

func (c *comparer) sweepByCapacity(who *Contender, capacities []int, largestAsked int) ([]Result, error) {
	var results []Result
	for _, capacity := range capacities {
		if c.tooSlowToSweep(who, capacity, largestAsked) {
			break
		}
		sized, err := c.limitedByEntries(who, capacity)
		if err != nil {
			return nil, err
		}
		result, err := c.footprint(sized)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

func (c *comparer) sweepByLimit(who *Contender, largestAsked int) ([]Result, error) {
	var results []Result
	for _, limit := range roundLimits(c.allValueBytes) {
		sized, err := c.model.limitedBySize(who, limit)
		if err != nil {
			return nil, err
		}
		if c.tooSlowToSweep(who, sized.capacity, largestAsked) {
			break
		}
		result, err := c.footprint(sized)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// withBudgetResults returns results together with those of who in each budget.
func (c *comparer) withBudgetResults(who *Contender, results []Result) []Result {
	all := slices.Clone(results)
	for _, budget := range c.out.EqualMemory {
		for _, r := range budget.Results {
			if r.Strategy == who.Name {
				// The same cache may be there already, measured without goroutines.
				all = slices.DeleteFunc(all, func(other Result) bool { return other.Capacity == r.Capacity && other.MaxWeight == r.MaxWeight })
				all = append(all, r)
			}
		}
	}
	return all
}
