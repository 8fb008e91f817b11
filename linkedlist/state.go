package linkedlist

import (
	"slices"

	"github.com/lru/lru/internal/inspect"
)

// name is the name of the strategy.
const name = "linkedlist"

// String shows the list from front to back, for debugging. The format may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

// state returns a copy of what the cache holds, for String and for lrulab's lessons.
func (c *Cache[K, V]) state() inspect.State[K, V] {
	entries := c.oldestFirst()
	slices.Reverse(entries)
	rows := []inspect.Row[K, V]{inspect.NewRow("newest first", entries)}
	return inspect.State[K, V]{Strategy: name, Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
