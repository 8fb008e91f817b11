// Package lesson plays a script of operations on the shipped caches, and describes
// each step. It is the model behind lrulab explain and the teaching page.
//
// [Parse] turns a script into operations, and [Play] turns those into a [Step] each,
// with one [Panel] per strategy. Every picture is a copy of a real cache's state, and
// every outcome is what that cache returned or reported. Nothing here simulates a cache.
package lesson

import (
	"slices"

	"github.com/lru/lru"
)

// Step is one operation and its effect on each cache. The first Step of a script has
// no operation, and shows the empty caches.
type Step struct {
	Op     Op      `json:"op"`
	Panels []Panel `json:"panels"`
}

// Outcome is the result of an operation, as its caller sees it.
type Outcome string

// The outcomes.
const (
	Hit      Outcome = "hit"      // a request, get or peek found its key
	Miss     Outcome = "miss"     // a request, get or peek did not
	Added    Outcome = "added"    // an add stored a new key
	Replaced Outcome = "replaced" // an add changed the value of a key
	Removed  Outcome = "removed"  // a remove found its key
	Absent   Outcome = "absent"   // a remove did not
)

// Panel describes one cache after one step.
type Panel struct {
	Strategy string `json:"strategy"`
	// About introduces the strategy and defines its terms. Only the first step has it.
	About string `json:"about,omitempty"`

	Outcome     Outcome   `json:"outcome"`
	Value       string    `json:"value"` // the value that a hit found
	Removals    []Removal `json:"left"`
	Event       string    `json:"event"` // "turnover", "prune" or empty
	Explanation string    `json:"why"`
	Rows        []Row     `json:"rows"`
	Scanned     int       `json:"scanned"` // the cells that one scan of the array passed

	// Len is the number of entries now. The other counts cover all steps so far.
	Len       int `json:"len"`
	PeakLen   int `json:"peak"`
	Hits      int `json:"hits"`
	Misses    int `json:"misses"`
	Evictions int `json:"evictions"`

	Work      int    `json:"work"`       // the cost of this step; see [WorkDefinition]
	WorkText  string `json:"work_text"`  // Work by kind, such as "6 links changed"
	TotalWork int    `json:"total_work"` // the sum of Work so far
	MaxWork   int    `json:"most_work"`  // the largest Work so far
}

// Removal is a value that was evicted, removed or replaced, as OnEvict reported it.
type Removal struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Reason string `json:"reason"` // the name of an [lru.Reason]
}

// Row is one data structure of a cache.
type Row struct {
	Name  string `json:"name"`
	Slots int    `json:"slots"` // the cells that it has room for, or 0 if no limit is drawn
	Cells []Cell `json:"cells"`
}

// Cell is an entry, or a record in a log.
type Cell struct {
	// ID stays the same from step to step, so that the page can animate the cell.
	ID    string `json:"id"`
	Key   string `json:"key"`
	Value string `json:"value"`
	Stale bool   `json:"stale"` // the record's key has been used again or removed
	Kept  bool   `json:"kept"`  // the record survived this step's prune
}

// MaxWork returns the most work that any strategy did in one of the steps.
func MaxWork(steps []Step) int {
	most := 0
	for _, panel := range steps[len(steps)-1].Panels {
		most = max(most, panel.MaxWork)
	}
	return most
}

// evictedKeys returns the keys that this step evicted to make room.
func (p *Panel) evictedKeys() []string {
	var keys []string
	for _, removal := range p.Removals {
		if removal.Reason == lru.Overflow.String() {
			keys = append(keys, removal.Key)
		}
	}
	return keys
}

// indexOf returns the position of the first cell with key, or -1.
func (r Row) indexOf(key string) int {
	return slices.IndexFunc(r.Cells, func(cell Cell) bool { return cell.Key == key })
}
