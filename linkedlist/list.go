package linkedlist

import "github.com/lru/lru/internal/inline"

// list is a doubly linked list of slot numbers, closed into a ring: the node
// before the front is the back. Links are indexes into one slice, so a node needs
// no allocation of its own, and the garbage collector has no pointers to follow.
type list struct {
	// nodes is indexed by slot. For each slot s in the list,
	// nodes[nodes[s].next].prev == s.
	nodes []node
	// front and back are the slots at the two ends. They mean nothing while len is 0.
	front, back uint32
	len         int
}

// node holds the slots of an entry's neighbours. Following next leads from the
// front towards the back.
type node struct{ prev, next uint32 }

// nodeBytes is the size of a node.
const nodeBytes = 8

// grow makes room for the slots below numSlots.
func (l *list) grow(numSlots int) {
	nodes := make([]node, numSlots)
	copy(nodes, l.nodes)
	l.nodes = nodes
}

// pushFront adds a slot that is not in the list.
func (l *list) pushFront(slot uint32) {
	l.len++
	if l.len == 1 {
		// The only node of a ring is its own neighbour on both sides.
		l.front, l.back = slot, slot
	}
	link(l.nodes, l.back, slot, l.front)
	l.front = slot
}

// remove takes slot out of the list.
func (l *list) remove(slot uint32) {
	l.front, l.back = unlink(l.nodes, slot, l.front, l.back)
	l.len--
}

// moveToFront moves a slot that is in the list to the front. It runs on every hit,
// so it is wrapped in inline.Do1, which only makes the compiler inline it.
func (l *list) moveToFront(slot uint32) {
	inline.Do1(func() {
		nodes := l.nodes
		front, back := unlink(nodes, slot, l.front, l.back)
		link(nodes, back, slot, front)
		l.front, l.back = slot, back
	})
}

// moveBackToFront makes the back the front, and returns its slot. In a ring that
// changes no link: both ends just move by one node.
func (l *list) moveBackToFront() uint32 {
	slot := l.back
	l.front = slot
	l.back = l.nodes[slot].prev
	return slot
}

// lastTwo returns the slots of the next two entries to be evicted, and the address
// of the second one's node, for prefetching.
func (l *list) lastTwo() (last, secondLast uint32, secondLastNode *uint32) {
	secondLast = l.nodes[l.back].prev
	return l.back, secondLast, &l.nodes[secondLast].prev
}

// backToFront yields the slots, least recently used first.
func (l *list) backToFront(yield func(slot uint32) bool) {
	slot := l.back
	for range l.len {
		if !yield(slot) {
			return
		}
		slot = l.nodes[slot].prev
	}
}

// link puts slot between the neighbours prev and next.
func link(nodes []node, prev, slot, next uint32) {
	nodes[slot] = node{prev, next}
	nodes[prev].next, nodes[next].prev = slot, slot
}

// unlink joins the neighbours of slot to each other. Given the ends of the list, it
// returns the ends of what remains.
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
