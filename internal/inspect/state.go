// Package inspect is a picture of what a strategy holds, for its String method and
// for the lessons.
package inspect

import (
	"fmt"
	"strings"

	"github.com/lru/lru/internal/entry"
)

// State is a copy of what a cache holds, as rows of cells.
type State[K comparable, V any] struct {
	Strategy      string
	Len, Capacity int
	Rows          []Row[K, V]
}

// Row is one structure of a cache: a list, an array, a map or a log.
type Row[K comparable, V any] struct {
	Name  string
	Cells []Cell[K, V]
}

// Cell is an entry, or a stale record of a log. A stale record has no entry,
// since the slot it refers to may have been given to another key.
type Cell[K comparable, V any] struct {
	entry.Entry[K, V]
	Stale bool
}

// NewRow returns a row with a cell for each entry.
func NewRow[K comparable, V any](name string, entries []entry.Entry[K, V]) Row[K, V] {
	row := Row[K, V]{Name: name}
	for _, e := range entries {
		row.Cells = append(row.Cells, Cell[K, V]{Entry: e})
	}
	return row
}

// shownCells is the most cells of a row that String prints.
const shownCells = 64

// String returns one line, such as "array 2/3 newest first [b:2 a:1]".
func (s State[K, V]) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s %d/%d", s.Strategy, s.Len, s.Capacity)
	for _, row := range s.Rows {
		var cells []string
		for _, c := range row.Cells[:min(len(row.Cells), shownCells)] {
			if c.Stale {
				cells = append(cells, "_")
			} else {
				cells = append(cells, fmt.Sprintf("%v:%v", c.Key, c.Value))
			}
		}
		if more := len(row.Cells) - shownCells; more > 0 {
			cells = append(cells, fmt.Sprintf("and %d more", more))
		}
		fmt.Fprintf(&b, " %s [%s]", row.Name, strings.Join(cells, " "))
	}
	return b.String()
}
