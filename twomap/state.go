package twomap

import "github.com/lru/lru/internal/inspect"

// name is the name of the strategy.
const name = "twomap"

// String shows the leader and the follower, for debugging. The format may change.
func (c *Cache[K, V]) String() string { return c.state().String() }

// state returns a copy of what the cache holds, for String and for lrulab's lessons.
func (c *Cache[K, V]) state() inspect.State[K, V] {
	entries := c.olderRoundFirst()
	rows := []inspect.Row[K, V]{
		inspect.NewRow("leader", entries),
		inspect.NewRow("follower", entries[len(entries)-c.followerLen:]),
	}
	return inspect.State[K, V]{Strategy: name, Len: c.Len(), Capacity: c.capacity, Rows: rows}
}
