package study

import "fmt"

// Heat is the contenders within one budget of memory.
type Heat struct {
	Capacity    int      `json:"capacity,omitempty"` // that set the budget, if one did
	BudgetBytes int64    `json:"budget_bytes"`
	Results     []Result `json:"results"`

	entries []entry
	// sample is the yardstick: at Capacity, or else as large as the budget might allow.
	sample entry
}

func (c *comparer) planHeats() error {
	if c.Memory > 0 {
		return c.planMemory()
	}
	for _, capacity := range c.Capacities {
		stage, heat := fmt.Sprintf("sizing for capacity %d", capacity), Heat{Capacity: capacity}
		c.Progress(stage, 0, len(c.Contenders))
		size, err := c.valueSize(capacity)
		if err != nil {
			return err
		}
		heat.sample = entry{c.yardstick, capacity, 0, size}
		if heat.BudgetBytes, err = c.size(heat.sample); err != nil {
			return err
		}
		if err := c.fill(&heat, stage); err != nil {
			return err
		}
		c.out.EqualMemory = append(c.out.EqualMemory, heat)
	}
	return nil
}

// planMemory plans the one heat of --memory. With the sizes of the trace, the library's
// caches in it are limited by those, and not by a capacity.
func (c *comparer) planMemory() error {
	heat := Heat{BudgetBytes: c.Memory, sample: entry{Contender: c.yardstick, valueSize: c.out.ValueSize}}
	if c.out.TraceSizes {
		s, err := c.model.score(0, c.Memory)
		if err != nil {
			return err
		}
		heat.sample.limit, heat.sample.valueSize = max(s.PeakBytes, 1), meanSize(s)
	}
	heat.sample.capacity = int(min(c.Memory/(usualBytes+c.keyBytes+heat.sample.valueSize), int64(c.enough())))
	if err := c.fill(&heat, "sizing for "+Bytes(c.Memory)); err != nil {
		return err
	}
	if len(heat.entries) == 0 {
		return fmt.Errorf("not one entry fits in %s, with its cache", Bytes(c.Memory))
	}
	if c.out.EqualMemory = []Heat{heat}; len(c.Capacities) == 0 && !c.out.TraceSizes {
		c.Capacities = []int{heat.entries[0].capacity}
	}
	return nil
}

// fineness is to how many parts a size is fitted. A try costs much only for a large
// cache on a long trace.
func (c *comparer) fineness(heat *Heat) int64 {
	if c.long() && heat.sample.capacity > c.Trace.Requests()/100 {
		return 40
	}
	return 200
}

// usualBytes is about what a cache takes for an entry.
const usualBytes = 50

// enough returns a capacity beyond which no hit would change.
func (c *comparer) enough() int {
	if c.model != nil {
		return max(c.model.roomy.PeakEntries, 1)
	}
	return c.Trace.Distinct()
}

// fill gives each contender the size that fits the heat's budget.
func (c *comparer) fill(heat *Heat, stage string) error {
	for i := range c.Contenders {
		c.Progress(stage, i, len(c.Contenders))
		who, fitted, known := &c.Contenders[i], c.fitCapacity, heat.Capacity
		if heat.sample.limit > 0 && who.Peer == nil {
			fitted, known = c.fitLimit, heat.sample.capacity
		}
		if !c.runs(who, known) {
			continue
		}
		switch e, err := fitted(who, heat); {
		case err != nil:
			return err
		case e.capacity == 0:
			c.note("Not one entry of %s fits in %s.", who.Name, Bytes(heat.BudgetBytes))
		case c.runs(who, e.capacity):
			heat.entries = append(heat.entries, e)
		}
	}
	return nil
}

func (c *comparer) fitCapacity(who *Contender, heat *Heat) (entry, error) {
	at := func(capacity int64) entry { return entry{who, int(capacity), 0, heat.sample.valueSize} }
	if heat.Capacity > 0 && who.Name == c.yardstick.Name {
		return at(int64(heat.Capacity)), nil
	}
	most := c.enough()
	if !c.Named {
		most = min(most, who.Practical+1)
	}
	if !c.Named && heat.Capacity > 0 && heat.Capacity <= who.Advised {
		most = min(most, who.Advised) // so that its thrift does not put it out of the running
	}
	capacity, err := fit(heat.BudgetBytes, int64(heat.sample.capacity), int64(most), c.fineness(heat), func(capacity int64) (int64, error) { return c.size(at(capacity)) })
	return at(capacity), err
}

func (c *comparer) fitLimit(who *Contender, heat *Heat) (entry, error) {
	at := func(limit int64) entry { return entry{who, max(heat.sample.capacity, 1), limit, 0} }
	most := c.model.roomy.PeakBytes
	if c.Goroutines > 0 {
		most = max(most, min(2*most, heat.BudgetBytes)) // the shards do not fill evenly
	}
	guess := int64(heat.sample.capacity) * heat.sample.valueSize
	limit, err := fit(heat.BudgetBytes, guess, min(most, heat.BudgetBytes), c.fineness(heat), func(limit int64) (int64, error) { return c.size(at(limit)) })
	if limit == 0 {
		return entry{}, err
	}
	return at(limit), err
}

// refit shrinks the entries that were sized on the start of a long trace, and have
// outgrown their budget on the rest. It reports whether there were any.
func (c *comparer) refit() (changed bool) {
	if !c.long() {
		return false
	}
	for h := range c.out.EqualMemory {
		heat := &c.out.EqualMemory[h]
		for i, r := range heat.Results {
			switch e, share := &heat.entries[i], float64(heat.BudgetBytes)/float64(r.TotalBytes); {
			case share > 0.97:
			case heat.Capacity > 0 && e.Name == c.yardstick.Name:
				heat.BudgetBytes = r.TotalBytes
			case e.limit > 0:
				e.limit, changed = max(int64(share*float64(e.limit)), 1), true
			default:
				e.capacity, changed = max(int(share*float64(e.capacity)), 1), true
			}
		}
	}
	return changed
}
