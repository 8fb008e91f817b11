package study

import (
	"slices"
)

// Sweep is hits and memory over a range of capacities, for plots.
type Sweep struct {
	Points  []Point    // exact LRU and the optimum
	Results [][]Result // by contender, by rising capacity; without times
	// Yardstick is the default strategy at each point, whether it contends or not.
	Yardstick []Result
}

func (c *comparer) sweep() error {
	distinct, asked := max(c.Trace.Distinct(), c.enough()), c.Capacities
	if len(asked) == 0 {
		asked = []int{max(c.out.Results[0].Capacity, 1)}
	}
	capacities := append(series(min(max(distinct/2000, 1), slices.Min(asked)), distinct), distinct)
	for _, capacity := range asked {
		capacities = append(capacities, min(capacity, distinct))
	}
	slices.Sort(capacities)
	capacities = slices.Compact(capacities)

	curve, err := ComputeCurve(c.ctx, CurvePlan{Source: c.Source, Capacities: capacities, Progress: c.Progress})
	if err != nil {
		return err
	}
	s := &Sweep{Points: curve.Points}
	yardstick := c.yardstick
	if s.Yardstick, err = c.weighAt(yardstick, capacities, 0); err != nil {
		return err
	}
	for i := range c.Contenders {
		c.Progress("measuring for the plots", i, len(c.Contenders))
		results := s.Yardstick
		if who := &c.Contenders[i]; who.Name != yardstick.Name {
			if results, err = c.weighAt(who, capacities, slices.Max(asked)); err != nil {
				return err
			}
		}
		s.Results = append(s.Results, results)
	}
	c.out.Sweep = s
	return nil
}

// weighAt stops where who is slow, unless it was named and that much was asked of it.
func (c *comparer) weighAt(who *Contender, capacities []int, asked int) (results []Result, err error) {
	for _, capacity := range capacities {
		if capacity > who.Practical && (!c.Named || capacity > asked) {
			break
		}
		size, err := c.valueSize(capacity)
		if err != nil {
			return nil, err
		}
		r, err := c.weigh(entry{who, capacity, 0, size})
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}
