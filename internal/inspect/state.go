// Package inspect describes the contents of a cache in a form that every strategy
// shares. The strategies' String methods print it, and the lessons draw it.
package inspect

import (
	"fmt"
	"strings"

	"github.com/lru/lru/internal/entry"
)

// State is a copy of a cache's contents. Later calls to the cache do not change it.
type State[K comparable, V any] struct {
	Strategy string // the name of the strategy's package
	Len      int
	Capacity int
	Rows     []Row[K, V] // the first row has every entry
}

// Row is one data structure of a cache: a list, an array, a map or a log.
type Row[K comparable, V any] struct {
	Name  string
	Cells []Cell[K, V]
}

// Cell is an entry, or a stale record in a log.
type Cell[K comparable, V any] struct {
	entry.Entry[K, V]

	// Stale marks a record whose key has since been used again or removed. Its Entry
	// is zero, because the slot that it refers to may now belong to another key.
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

// maxPrintedCells limits each row in String, so that printing a large cache by
// accident does not flood a log.
const maxPrintedCells = 64

// String returns the state as one line, such as "array 2/3 newest first [b:2 a:1]".
// A stale record is printed as an underscore.
func (s State[K, V]) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s %d/%d", s.Strategy, s.Len, s.Capacity)
	for _, row := range s.Rows {
		printed := min(len(row.Cells), maxPrintedCells)
		var words []string
		for _, cell := range row.Cells[:printed] {
			if cell.Stale {
				words = append(words, "_")
			} else {
				words = append(words, fmt.Sprintf("%v:%v", cell.Key, cell.Value))
			}
		}
		if omitted := len(row.Cells) - printed; omitted > 0 {
			words = append(words, fmt.Sprintf("and %d more", omitted))
		}
		fmt.Fprintf(&b, " %s [%s]", row.Name, strings.Join(words, " "))
	}
	return b.String()
}
