package linkedlist

import (
	"slices"

	"github.com/lru/lru/internal/inspect"
)

// String shows the list from front to back, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

func (c *Cache[K, V]) state() inspect.State[K, V] {
	entries := c.oldestFirst()
	slices.Reverse(entries)
	rows := []inspect.Row[K, V]{inspect.NewRow("newest first", entries)}
	return inspect.State[K, V]{Strategy: "linkedlist", Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
