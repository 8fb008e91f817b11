package linkedlist

import (
	"slices"

	"github.com/lru/lru/internal/inside"
)

// String shows the list from front to back, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

func (c *Cache[K, V]) state() inside.State[K, V] {
	entries := c.oldestFirst()
	slices.Reverse(entries)
	rows := []inside.Row[K, V]{inside.NewRow("newest first", entries)}
	return inside.State[K, V]{Strategy: "linkedlist", Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
