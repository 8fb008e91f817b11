package linkedlist

import (
	"errors"
	"fmt"
)

// invariant checks that the list is a ring through exactly the used slots.
func invariant(c *Cache[int, int]) error {
	l := &c.list
	if l.len != c.table.Len() {
		return fmt.Errorf("the list has %d nodes, and the table %d entries", l.len, c.table.Len())
	}
	slot := l.front
	for i := 1; i <= l.len; i++ {
		next := l.nodes[slot].next
		if !c.table.Occupied(slot) || l.nodes[next].prev != slot {
			return fmt.Errorf("node %d is free, or its neighbour does not link back", slot)
		}
		last := i == l.len
		if (slot == l.back) != last || (next == l.front) != last {
			return errors.New("the ring does not close from back to front")
		}
		slot = next
	}
	return nil
}
