package amortized

import (
	"slices"

	"github.com/lru/lru/internal/bitset"
	"github.com/lru/lru/internal/inspect"
)

// String shows the log from oldest to newest, with _ for a stale record, for
// debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

func (c *Cache[K, V]) state() inspect.State[K, V] {
	cells := make([]inspect.Cell[K, V], len(c.log.slots))
	seen := bitset.Set(nil).Grown(c.table.Size())
	for i, slot := range slices.Backward(c.log.slots) {
		if c.table.Used(slot) && seen.Add(slot) == 1 {
			cells[i].Entry = *c.table.At(slot)
		} else {
			cells[i].Stale = true
		}
	}
	rows := []inspect.Row[K, V]{{Name: "log", Cells: cells}}
	return inspect.State[K, V]{Strategy: "amortized", Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
