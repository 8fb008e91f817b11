package engine

import "time"

// timers finds the slot whose deadline comes first. Entries with the cache's own
// lifetime fall due in the order they were stored, so a queue does for them. The
// others need a heap. Nothing here holds a pointer.
type timers struct {
	links []link  // by slot
	heap  []timer // no timer is due before its parent; each has four children

	spans   []time.Duration // by slot, with Sliding: the lifetime, or 0 if it does not slide
	staleAt []int64         // by slot, with RefreshAfter: when a refresh is due
}

// link says where the timer of a slot is. The zero link is a slot without one.
// In the queue it holds 1 + each neighbour, or end. In the heap, prev is inHeap
// and next is the place there.
type link struct{ prev, next uint32 }

const (
	end    = ^uint32(0)
	inHeap = end - 1
)

// queue holds 1 + the first and the last slot, or zeros. It lies in the shard,
// since every write changes it.
type queue struct{ head, tail uint32 }

type timer struct {
	deadline int64
	slot     uint32
}

// enqueue starts a timer that is due no earlier than any in the queue.
func (t *timers) enqueue(q *queue, slot uint32) {
	if q.tail == 0 {
		t.links[slot], q.head = link{end, end}, slot+1
	} else {
		t.links[slot], t.links[q.tail-1].next = link{q.tail, end}, slot+1
	}
	q.tail = slot + 1
}

// push starts a timer with any deadline.
func (t *timers) push(slot uint32, deadline int64) {
	t.heap = append(t.heap, timer{})
	t.place(len(t.heap)-1, timer{deadline, slot})
}

// stop does nothing to a slot without a timer.
func (t *timers) stop(q *queue, slot uint32) {
	l := t.links[slot]
	switch l.prev {
	case 0:
		return
	case inHeap:
		last := t.heap[len(t.heap)-1]
		if t.heap = t.heap[:len(t.heap)-1]; last.slot != slot {
			t.place(int(l.next), last)
		}
		t.links[slot] = link{}
		return
	case end:
		q.head = orNone(l.next)
	default:
		t.links[l.prev-1].next = l.next
	}
	if l.next == end {
		q.tail = orNone(l.prev)
	} else {
		t.links[l.next-1].prev = l.prev
	}
	t.links[slot] = link{}
}

func orNone(neighbour uint32) uint32 {
	if neighbour == end {
		return 0
	}
	return neighbour
}

// place fills the hole at i in the heap with x, moving the hole up or down first.
func (t *timers) place(i int, x timer) {
	for ; i > 0 && t.heap[(i-1)/4].deadline > x.deadline; i = (i - 1) / 4 {
		t.set(i, t.heap[(i-1)/4])
	}
	for {
		least, deadline := i, x.deadline
		for child := 4*i + 1; child < min(4*i+5, len(t.heap)); child++ {
			if d := t.heap[child].deadline; d < deadline {
				least, deadline = child, d
			}
		}
		if least == i {
			t.set(i, x)
			return
		}
		t.set(i, t.heap[least])
		i = least
	}
}

func (t *timers) set(i int, x timer) { t.heap[i], t.links[x.slot] = x, link{inHeap, uint32(i)} }

// renumber follows a Rebuild of the store.
func (t *timers) renumber(q *queue, from []uint32) {
	to := make([]uint32, len(t.links))
	for slot, old := range from {
		to[old] = uint32(slot)
	}
	old, head := *t, q.head
	*t, *q = timers{links: make([]link, len(from)), spans: moved(t.spans, from), staleAt: moved(t.staleAt, from)}, queue{}
	for ; head != 0; head = orNone(old.links[head-1].next) {
		t.enqueue(q, to[head-1])
	}
	t.heap = make([]timer, len(old.heap))
	for i, x := range old.heap {
		t.set(i, timer{x.deadline, to[x.slot]})
	}
}
