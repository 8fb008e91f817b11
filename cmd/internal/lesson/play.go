package lesson

import (
	"fmt"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/strategies"
)

// Strategy is a strategy that a script can be played on.
type Strategy = strategies.Strategy[string, string]

// MaxCapacity is the largest capacity that Play accepts. Above it, amortized counts
// some records without storing them, so its log could not be drawn.
const MaxCapacity = 128

// Play runs ops on a new cache of each strategy in list. It returns a step for the
// empty caches, and then one for each operation. The explanations pass each key
// through formatKey, which makes it safe for the place where it will be shown.
func Play(ops []Op, capacity int, list []Strategy, formatKey func(key string) string) ([]Step, error) {
	if capacity < 1 || capacity > MaxCapacity {
		return nil, fmt.Errorf("invalid capacity %d: must be from 1 to %d", capacity, MaxCapacity)
	}
	steps := make([]Step, len(ops)+1)
	for i, op := range ops {
		steps[i+1].Op = op
	}
	for _, strategy := range list {
		p, err := newPlayer(strategy, capacity, formatKey)
		if err != nil {
			return nil, err
		}
		for i := range steps {
			steps[i].Panels = append(steps[i].Panels, p.playStep(i, steps[i].Op))
		}
	}
	return steps, nil
}

// player plays a script on one cache.
type player struct {
	strategy  string
	capacity  int
	formatKey func(key string) string

	cache lru.Cache[string, string]
	// internals shows the cache's data structures. It is nil for a strategy that
	// implements only [lru.Cache].
	internals store.Strategy[string, string]

	removals []Removal // what OnEvict has reported during the current step
	previous Panel
}

func newPlayer(strategy Strategy, capacity int, formatKey func(string) string) (*player, error) {
	p := &player{strategy: strategy.Name, capacity: capacity, formatKey: formatKey}
	onEvict := lru.OnEvict(func(key, value string, reason lru.Reason) {
		p.removals = append(p.removals, Removal{Key: key, Value: value, Reason: reason.String()})
	})
	var registration store.Registration[string, string]
	cache, err := strategy.New(capacity, registration.Option(), onEvict)
	if err != nil {
		return nil, err
	}
	p.cache = cache
	p.internals = registration.Strategy
	return p, nil
}

// playStep performs op, which is step number of the script, and describes the result.
func (p *player) playStep(number int, op Op) Panel {
	panel := Panel{Strategy: p.strategy}
	p.removals = []Removal{} // The page expects a JSON array, never null.

	if p.internals == nil {
		panel.Outcome, panel.Value = perform(p.cache, op)
		panel.Rows = entryRows(p.cache)
	} else {
		before := p.internals.State()
		panel.Outcome, panel.Value = perform(p.cache, op)
		after := p.internals.State()
		panel.Rows = structureRows(after)

		count := countWork(op, panel.Outcome, before, after)
		panel.Work = count.Total()
		panel.WorkText = describeWork(count)
	}
	panel.Removals = p.removals
	panel.Len = p.cache.Len()
	panel.updateTotals(p.previous)

	narrate(scene{
		Panel:     &panel,
		previous:  p.previous,
		op:        op,
		step:      number,
		capacity:  p.capacity,
		maxLen:    p.cache.MaxLen(),
		formatKey: p.formatKey,
	})
	p.previous = panel
	return panel
}

// perform applies op to cache. The value is the one that a hit found.
func perform(cache lru.Cache[string, string], op Op) (outcome Outcome, value string) {
	switch op.Verb {
	case Add:
		present := cache.Contains(op.Key)
		cache.Add(op.Key, op.Value)
		if present {
			return Replaced, ""
		}
		return Added, ""
	case Remove:
		if cache.Remove(op.Key) {
			return Removed, ""
		}
		return Absent, ""
	case Peek:
		if value, ok := cache.Peek(op.Key); ok {
			return Hit, value
		}
		return Miss, ""
	case Get, Request:
		if value, ok := cache.Get(op.Key); ok {
			return Hit, value
		}
		if op.Verb == Request {
			cache.Add(op.Key, "")
		}
		return Miss, ""
	}
	return "", "" // The first step has no operation.
}

// updateTotals sets the running counts to those of the previous step plus this one.
func (p *Panel) updateTotals(previous Panel) {
	p.Hits = previous.Hits
	p.Misses = previous.Misses
	switch p.Outcome {
	case Hit:
		p.Hits++
	case Miss:
		p.Misses++
	}
	p.Evictions = previous.Evictions + len(p.evictedKeys())
	p.PeakLen = max(previous.PeakLen, p.Len)
	p.TotalWork = previous.TotalWork + p.Work
	p.MaxWork = max(previous.MaxWork, p.Work)
}

// entryRows draws a cache from the outside, as one row in the order of All.
func entryRows(cache lru.Cache[string, string]) []Row {
	row := Row{Name: "entries", Cells: []Cell{}}
	for key, value := range cache.All() {
		row.Cells = append(row.Cells, Cell{ID: key, Key: key, Value: value})
	}
	return []Row{row}
}

// structureRows draws a cache from the inside, with a row for each data structure.
func structureRows(state cacheState) []Row {
	var rows []Row
	for _, structure := range state.Rows {
		row := Row{Name: structure.Name, Cells: []Cell{}}
		for _, cell := range structure.Cells {
			row.Cells = append(row.Cells, Cell{ID: cell.Key, Key: cell.Key, Value: cell.Value, Stale: cell.Stale})
		}
		rows = append(rows, row)
	}
	return rows
}
