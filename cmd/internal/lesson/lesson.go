// Package lesson plays a script on the shipped caches, and describes each step.
//
// Every picture is a copy of a real cache's state, and every outcome is what
// that cache returned or reported. Nothing here decides what a cache does.
package lesson

import (
	"fmt"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/strategies"
)

// Strategy is a strategy that a script can be played on.
type Strategy = strategies.Strategy[string, string]

// MaxCapacity is the largest at which amortized stores every record it counts.
const MaxCapacity = 128

// Step is one operation, and what it did to each cache. The first Step of a
// script has no operation, and shows the empty caches.
type Step struct {
	Op     Op      `json:"op"`
	Panels []Panel `json:"panels"`
}

// Panel is one cache after one step.
type Panel struct {
	Strategy string `json:"strategy"`
	// Outcome is hit, miss, added, replaced, removed or absent.
	Outcome string   `json:"outcome"`
	Value   string   `json:"value"` // that a hit found
	Left    []Leaver `json:"left"`
	Event   string   `json:"event"` // turnover, prune or nothing
	Why     string   `json:"why"`
	Rows    []Row    `json:"rows"`
	Scanned int      `json:"scanned"` // how far along its order an array looked

	Len       int `json:"len"`
	Peak      int `json:"peak"`
	Hits      int `json:"hits"`
	Misses    int `json:"misses"`
	Evictions int `json:"evictions"`

	// Work is what the step costs the textbook version, and WorkText says of what kind.
	Work      int    `json:"work"`
	WorkText  string `json:"work_text"`
	TotalWork int    `json:"total_work"`
	MostWork  int    `json:"most_work"` // in one step
}

// Leaver is a value that left, as the callback reported it.
type Leaver struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Reason string `json:"reason"`
}

// Row is one structure of a cache.
type Row struct {
	Name  string `json:"name"`
	Slots int    `json:"slots"` // how many cells it has room for, if that matters
	Cells []Cell `json:"cells"`
}

// Cell is an entry or a record.
type Cell struct {
	ID    string `json:"id"` // the same for as long as the cell lasts
	Key   string `json:"key"`
	Value string `json:"value"`
	Stale bool   `json:"stale"`
	Kept  bool   `json:"kept"` // by a prune
}

func (r Row) index(key string) int {
	return slices.IndexFunc(r.Cells, func(c Cell) bool { return c.Key == key })
}

// Play runs ops on a new cache of each strategy. Sentences show a key as name does.
func Play(ops []Op, capacity int, list []Strategy, name func(key string) string) ([]Step, error) {
	if capacity < 1 || capacity > MaxCapacity {
		return nil, fmt.Errorf("invalid capacity %d: must be from 1 to %d", capacity, MaxCapacity)
	}
	steps := make([]Step, len(ops)+1)
	for _, s := range list {
		var left []Leaver
		var socket store.Registration[string, string]
		c, err := s.New(capacity, socket.Option(), lru.OnEvict(func(key, value string, reason lru.Reason) {
			left = append(left, Leaver{key, value, reason.String()})
		}))
		if err != nil {
			return nil, err
		}
		var before Panel
		for i, op := range slices.Concat([]Op{{}}, ops) {
			left = []Leaver{}
			after := Panel{Strategy: s.Name, Hits: before.Hits, Misses: before.Misses}
			after.charge(op, socket.Strategy, func() { after.perform(c, op) })
			after.TotalWork, after.MostWork = before.TotalWork+after.Work, max(before.MostWork, after.Work)
			after.Left, after.Rows, after.Len = left, rowsOf(c, socket.Strategy), c.Len()
			after.Peak, after.Evictions = max(before.Peak, c.Len()), before.Evictions+len(after.victims())
			if tell := narrators[s.Name]; tell != nil {
				tell(scene{op: op, step: i, capacity: capacity, maxLen: c.MaxLen(), before: before, Panel: &after, name: name})
			}
			steps[i].Op, steps[i].Panels, before = op, append(steps[i].Panels, after), after
		}
	}
	return steps, nil
}

func (p *Panel) perform(c lru.Cache[string, string], op Op) {
	choose := func(condition bool, yes, no string) {
		if p.Outcome = no; condition {
			p.Outcome = yes
		}
	}
	var hit bool
	switch op.Verb {
	case Add:
		choose(c.Contains(op.Key), "replaced", "added")
		c.Add(op.Key, op.Value)
		return
	case Remove:
		choose(c.Remove(op.Key), "removed", "absent")
		return
	case Peek:
		p.Value, hit = c.Peek(op.Key)
	case Get, Request:
		if p.Value, hit = c.Get(op.Key); !hit && op.Verb == Request {
			c.Add(op.Key, "")
		}
	default:
		return
	}
	if choose(hit, "hit", "miss"); hit {
		p.Hits++
	} else {
		p.Misses++
	}
}

// victims returns the keys that were evicted for lack of room.
func (p *Panel) victims() (keys []string) {
	for _, l := range p.Left {
		if l.Reason == lru.Overflow.String() {
			keys = append(keys, l.Key)
		}
	}
	return keys
}

func rowsOf(c lru.Cache[string, string], inside store.Strategy[string, string]) []Row {
	if inside == nil {
		row := Row{Name: "entries", Cells: []Cell{}}
		for key, value := range c.All() {
			row.Cells = append(row.Cells, Cell{ID: key, Key: key, Value: value})
		}
		return []Row{row}
	}
	var rows []Row
	for _, r := range inside.State().Rows {
		row := Row{Name: r.Name, Cells: []Cell{}}
		for _, c := range r.Cells {
			row.Cells = append(row.Cells, Cell{ID: c.Key, Key: c.Key, Value: c.Value, Stale: c.Stale})
		}
		rows = append(rows, row)
	}
	return rows
}
