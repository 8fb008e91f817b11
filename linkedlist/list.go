package linkedlist

import "github.com/lru/lru/internal/inline"

// list is a doubly linked list of slot numbers, closed into a ring: the node
// before the front is the back. A node is an index into one slice, so it needs
// no allocation and holds no pointer.
type list struct {
	nodes       []node // by slot; nodes[nodes[s].next].prev == s for each s in the list
	front, back uint32 // meaningless while len is 0
	len         int
}

type node struct{ prev, next uint32 }

// grow makes room for the slots below size.
func (l *list) grow(size int) {
	nodes := make([]node, size)
	copy(nodes, l.nodes)
	l.nodes = nodes
}

func (l *list) pushFront(slot uint32) {
	if l.len++; l.len == 1 {
		l.front, l.back = slot, slot
	}
	link(l.nodes, l.back, slot, l.front)
	l.front = slot
}

func (l *list) remove(slot uint32) {
	l.front, l.back = unlink(l.nodes, slot, l.front, l.back)
	l.len--
}

func (l *list) moveToFront(slot uint32) {
	inline.Do1(func() {
		nodes := l.nodes
		front, back := unlink(nodes, slot, l.front, l.back)
		link(nodes, back, slot, front)
		l.front, l.back = slot, back
	})
}

// moveBackToFront turns the ring by one node, which changes no link, and
// returns the new front.
func (l *list) moveBackToFront() uint32 {
	slot := l.back
	l.front, l.back = slot, l.nodes[slot].prev
	return slot
}

// lastTwo returns the back, the slot before it, and that slot's own link.
func (l *list) lastTwo() (back, before uint32, link *uint32) {
	before = l.nodes[l.back].prev
	return l.back, before, &l.nodes[before].prev
}

// link puts slot between two neighbours.
func link(nodes []node, prev, slot, next uint32) {
	nodes[slot] = node{prev, next}
	nodes[prev].next, nodes[next].prev = slot, slot
}

// unlink joins the neighbours of slot to each other, and returns the ends of
// the list that is left.
func unlink(nodes []node, slot, front, back uint32) (newFront, newBack uint32) {
	n := nodes[slot]
	nodes[n.prev].next, nodes[n.next].prev = n.next, n.prev
	if slot == front {
		front = n.next
	}
	if slot == back {
		back = n.prev
	}
	return front, back
}

func (l *list) backToFront(yield func(slot uint32) bool) {
	for i, slot := 0, l.back; i < l.len && yield(slot); i++ {
		slot = l.nodes[slot].prev
	}
}
