package study

import (
	"fmt"

	"github.com/lru/lru"
)

// Budget is an amount of memory, and what each contender achieves within it. At equal
// capacity a strategy that holds more entries hits more, so this is the fair comparison.
type Budget struct {
	Capacity    int      `json:"capacity,omitempty"` // that set the budget, if one did
	BudgetBytes int64    `json:"budget_bytes"`
	Results     []Result `json:"results"`

	candidates []candidate
	// guess is where the search for each contender's size starts. It is the default
	// strategy at Capacity, or else at about the size that the budget allows.
	guess candidate
}

// typicalEntryBytes is about what a cache itself takes for each entry.
const typicalEntryBytes = 50

// planBudgets sets the budgets, and finds the size of each contender within them.
func (c *comparer) planBudgets() error {
	if c.Memory > 0 {
		return c.planGivenBudget()
	}
	for _, capacity := range c.Capacities {
		stage := fmt.Sprintf("sizing for capacity %d", capacity)
		c.Progress(stage, 0, len(c.Contenders))
		reference, err := c.limitedByEntries(defaultStrategy, capacity)
		if err != nil {
			return err
		}
		bytes, err := c.memoryOnTrace(reference)
		if err != nil {
			return err
		}
		budget := Budget{Capacity: capacity, BudgetBytes: bytes, guess: reference}
		if err := c.sizeContenders(&budget, stage); err != nil {
			return err
		}
		c.out.EqualMemory = append(c.out.EqualMemory, budget)
	}
	return nil
}

// planGivenBudget plans the one budget that --memory gives. If the trace's sizes count,
// this library's caches are limited by those, and not by their entries.
func (c *comparer) planGivenBudget() error {
	guess := candidate{Contender: defaultStrategy, valueSize: c.fixedValueSize()}
	if c.out.TraceSizes {
		score, err := c.model.atLimit(c.Memory)
		if err != nil {
			return err
		}
		guess.valueSize = meanValueSize(score)
	}
	guess.capacity = int(min(c.Memory/(typicalEntryBytes+c.entryBytes+guess.valueSize), lru.MaxCapacity))
	budget := Budget{BudgetBytes: c.Memory, guess: guess}
	if err := c.sizeContenders(&budget, "sizing for "+Bytes(c.Memory)); err != nil {
		return err
	}
	if len(budget.candidates) == 0 {
		return fmt.Errorf("not one entry fits in %s, with its cache", Bytes(c.Memory))
	}
	c.out.EqualMemory = []Budget{budget}
	if len(c.Capacities) == 0 && !c.out.TraceSizes {
		c.Capacities = []int{budget.candidates[0].capacity}
	}
	return nil
}

// sizeContenders gives each contender the size that fits the budget.
func (c *comparer) sizeContenders(budget *Budget, stage string) error {
	for i := range c.Contenders {
		c.Progress(stage, i, len(c.Contenders))
		who := &c.Contenders[i]
		fitSize := c.fitCapacity
		expectedCapacity := budget.Capacity
		if c.Memory > 0 && c.out.TraceSizes && who.Peer == nil {
			fitSize = c.fitLimit
			expectedCapacity = budget.guess.capacity
		}
		if !c.admit(who, expectedCapacity) {
			continue
		}
		sized, err := fitSize(who, budget)
		switch {
		case err != nil:
			return err
		case sized.capacity == 0:
			c.note("Not one entry of %s fits in %s.", who.Name, Bytes(budget.BudgetBytes))
		case c.admit(who, sized.capacity):
			budget.candidates = append(budget.candidates, sized)
		}
	}
	return nil
}

// fitCapacity returns who at the largest capacity that fits the budget, which may be 0.
func (c *comparer) fitCapacity(who *Contender, budget *Budget) (candidate, error) {
	at := func(capacity int64) candidate {
		return candidate{Contender: who, capacity: int(capacity), valueSize: budget.guess.valueSize}
	}
	if budget.Capacity > 0 && who.Name == defaultStrategy.Name {
		return at(int64(budget.Capacity)), nil
	}
	most := lru.MaxCapacity
	switch {
	case c.Named:
		// The user named it, so it has no cap.
	case budget.Capacity > 0 && budget.Capacity <= who.MaxAdvisedCapacity:
		// Otherwise array, which fits more entries in the same memory, would pass this
		// capacity and be barred from winning.
		most = who.MaxAdvisedCapacity
	default:
		most = min(most, who.MaxRunCapacity+1) // One more shows that it is to be left out.
	}
	capacity, err := c.fitBudget(budget, at, int64(budget.guess.capacity), int64(c.usableCapacity()), int64(most))
	return at(capacity), err
}

// fitLimit returns who under the largest limit in bytes that fits the budget, or a
// candidate with no capacity if none does.
func (c *comparer) fitLimit(who *Contender, budget *Budget) (candidate, error) {
	// The exact capacity for a limit takes a pass over the trace, so the search scales
	// that of its first guess.
	guess := min(max(int64(budget.guess.capacity), 1)*max(budget.guess.valueSize, 1), budget.BudgetBytes)
	first, err := c.model.limitedBySize(who, guess)
	if err != nil {
		return candidate{}, err
	}
	at := func(limit int64) candidate {
		capacity := min(float64(first.capacity)*float64(limit)/float64(guess)+1, lru.MaxCapacity)
		return candidate{Contender: who, capacity: int(capacity), limit: limit, valueSize: first.valueSize}
	}
	limit, err := c.fitBudget(budget, at, guess, c.allValueBytes, budget.BudgetBytes)
	if err != nil || limit == 0 {
		return candidate{}, err
	}
	return c.model.limitedBySize(who, limit)
}

// fitBudget returns the largest size up to most that fits the budget, or 0. A size is
// a capacity or a limit in bytes, and at returns the candidate for one. The trace can
// fill a cache only up to the size usable.
func (c *comparer) fitBudget(budget *Budget, at func(size int64) candidate, guess, usable, most int64) (int64, error) {
	precision := int64(200) // The search stops within one part in this many.
	if c.isLong() && min(budget.guess.capacity, c.usableCapacity()) > c.Trace.Requests()/100 {
		precision = 40 // Each try is slow for a large cache on a long trace.
	}
	size, err := fit(budget.BudgetBytes, guess, min(usable, most), precision, func(size int64) (int64, error) { return c.memoryOnTrace(at(size)) })
	if err != nil {
		return 0, err
	}
	traceFillsCache := size < usable-usable/precision
	if c.Memory == 0 || traceFillsCache {
		return size, nil
	}

	// The trace cannot fill the memory that the user has, but production may. So the
	// size is what that memory buys in a full cache.
	const estimatePrecision = 50 // whenFull is no more exact than that.
	sizeWhenFull, err := fit(budget.BudgetBytes, guess, most, estimatePrecision, func(size int64) (int64, error) { return c.memoryWhenFull(at(size)) })
	if err != nil || sizeWhenFull >= size {
		return sizeWhenFull, err
	}
	// Either the two measurements differ by a little, or the strategy holds more than
	// its capacity when it is full. Only the second is a reason to advise less.
	if sizeWhenFull < size-size/10 {
		return sizeWhenFull, nil
	}
	return size, nil
}

// usableCapacity returns the capacity beyond which no hit on this trace would change.
func (c *comparer) usableCapacity() int { return max(c.model.unlimited.PeakEntries, 1) }

// shrinkOverruns shrinks each candidate that was sized on the start of a long trace,
// and has outgrown its budget on the rest. It reports whether there were any.
func (c *comparer) shrinkOverruns() (changed bool) {
	if !c.isLong() {
		return false
	}
	for b := range c.out.EqualMemory {
		budget := &c.out.EqualMemory[b]
		for i, result := range budget.Results {
			sized := &budget.candidates[i]
			share := float64(budget.BudgetBytes) / float64(result.TotalBytes)
			switch {
			case share > 0.97:
				// It is close enough.
			case budget.Capacity > 0 && sized.Name == defaultStrategy.Name:
				budget.BudgetBytes = result.TotalBytes // This candidate defines the budget.
			default:
				sized.capacity = max(int(share*float64(sized.capacity)), 1)
				if sized.limit > 0 {
					sized.limit = max(int64(share*float64(sized.limit)), 1)
				}
				changed = true
			}
		}
	}
	return changed
}
