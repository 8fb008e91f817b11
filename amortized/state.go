package amortized

import (
	"slices"

	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/inspect"
)

// name is the name of the strategy.
const name = "amortized"

// String shows the log from oldest to newest, with _ for a stale record, for
// debugging. The format may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

// state returns a copy of what the cache holds, for String and for lrulab's lessons.
func (c *Cache[K, V]) state() inspect.State[K, V] {
	cells := make([]inspect.Cell[K, V], len(c.log.records))
	seen := bitset.Set(nil).Grown(c.table.NumSlots())
	for i, slot := range slices.Backward(c.log.records) {
		if c.table.Occupied(slot) && !seen.Has(slot) {
			seen.Add(slot)
			cells[i].Entry = *c.table.At(slot)
		} else {
			cells[i].Stale = true
		}
	}
	rows := []inspect.Row[K, V]{{Name: "log", Cells: cells}}
	return inspect.State[K, V]{Strategy: name, Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
