package twomap

import (
	"github.com/lru/lru/internal/inspect"
)

// String shows the leader and the follower, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

func (c *Cache[K, V]) state() inspect.State[K, V] {
	entries := c.olderRoundFirst()
	rows := []inspect.Row[K, V]{
		inspect.NewRow("leader", entries),
		inspect.NewRow("follower", entries[len(entries)-c.followers:]),
	}
	return inspect.State[K, V]{Strategy: "twomap", Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
