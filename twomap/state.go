package twomap

import (
	"github.com/lru/lru/internal/inside"
)

// String shows the leader and the follower, for debugging. Its form may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

func (c *Cache[K, V]) state() inside.State[K, V] {
	entries := c.olderRoundFirst()
	rows := []inside.Row[K, V]{
		inside.NewRow("leader", entries),
		inside.NewRow("follower", entries[len(entries)-c.followers:]),
	}
	return inside.State[K, V]{Strategy: "twomap", Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
