package deadline

import (
	"math"

	"github.com/lru/lru/internal/clock"
)

// ref is a slot number plus one, so that its zero value can mean no slot.
type ref uint32

const (
	none   ref = 0
	atHead ref = math.MaxUint32     // the prev of the queue's head
	inHeap ref = math.MaxUint32 - 1 // the prev of a slot whose timer is in the heap
)

func refTo(slot uint32) ref { return ref(slot + 1) }

func (r ref) slot() uint32 { return uint32(r) - 1 }

// link says where the timer of a slot is:
//
//	no timer       prev is none
//	in the queue   prev and next are its neighbours, or atHead and none at the ends
//	in the heap    prev is inHeap, and next is its index there
type link struct{ prev, next ref }

// queue is the two ends of a doubly linked list of slots, earliest deadline first.
type queue struct{ head, tail ref }

// timer is an element of the heap.
type timer struct {
	deadline int64
	slot     uint32
}

func (s *Schedule) hasTimer(slot uint32) bool { return s.columns.links[slot].prev != none }

// earliest returns the first timer, or one for clock.Never.
func (s *Schedule) earliest() timer {
	first := timer{deadline: clock.Never}
	if head := s.queue.head; head != none {
		first = timer{*s.columns.stamps.StampAt(head.slot()), head.slot()}
	}
	if heap := s.columns.heap; len(heap) > 0 && heap[0].deadline < first.deadline {
		first = heap[0]
	}
	return first
}

// Stop removes the timer of slot, if it has one.
func (s *Schedule) Stop(slot uint32) {
	links := s.columns.links
	l := links[slot]
	links[slot] = link{}
	switch l.prev {
	case none:
		return
	case inHeap:
		s.columns.removeAt(int(l.next))
		return
	case atHead:
		s.queue.head = l.next
	default:
		links[l.prev.slot()].next = l.next
	}
	switch {
	case l.next != none:
		links[l.next.slot()].prev = l.prev
	case l.prev == atHead:
		s.queue.tail = none
	default:
		s.queue.tail = l.prev
	}
}

// enqueue puts slot at the tail of the queue.
func (s *Schedule) enqueue(slot uint32) {
	links, tail := s.columns.links, s.queue.tail
	if tail == none {
		links[slot] = link{prev: atHead}
		s.queue.head = refTo(slot)
	} else {
		links[slot] = link{prev: tail}
		links[tail.slot()].next = refTo(slot)
	}
	s.queue.tail = refTo(slot)
}

// arity is the number of children of a timer in the heap. Four fill a cache line, and
// halve the depth of a binary heap. No timer is earlier than its parent.
const arity = 4

func (s *columns) push(t timer) {
	s.heap = append(s.heap, t)
	s.fillHole(len(s.heap)-1, t)
}

func (s *columns) removeAt(i int) {
	last := s.heap[len(s.heap)-1]
	s.heap = s.heap[:len(s.heap)-1]
	if i < len(s.heap) {
		s.fillHole(i, last)
	}
}

// fillHole puts t in the heap, whose element i is unused. It first moves that hole up or
// down to where t belongs.
func (s *columns) fillHole(i int, t timer) {
	heap := s.heap
	for i > 0 {
		parent := (i - 1) / arity
		if heap[parent].deadline <= t.deadline {
			break
		}
		s.setAt(i, heap[parent])
		i = parent
	}
	for {
		earliest, deadline := i, t.deadline
		firstChild := arity*i + 1
		for child := firstChild; child < min(firstChild+arity, len(heap)); child++ {
			if heap[child].deadline < deadline {
				earliest, deadline = child, heap[child].deadline
			}
		}
		if earliest == i {
			break
		}
		s.setAt(i, heap[earliest])
		i = earliest
	}
	s.setAt(i, t)
}

func (s *columns) setAt(i int, t timer) {
	s.heap[i] = t
	s.links[t.slot] = link{prev: inHeap, next: ref(i)}
}

// renumberTimers rebuilds the queue and the heap, in the same order, with new slot numbers.
func (s *Schedule) renumberTimers(from []uint32) {
	oldLinks, oldHeap, oldHead := s.columns.links, s.columns.heap, s.queue.head
	newSlot := make([]uint32, len(oldLinks))
	for slot, old := range from {
		newSlot[old] = uint32(slot)
	}

	s.columns.links = make([]link, len(from))
	s.queue = queue{}
	for r := oldHead; r != none; r = oldLinks[r.slot()].next {
		s.enqueue(newSlot[r.slot()])
	}

	s.columns.heap = make([]timer, len(oldHeap))
	for i, t := range oldHeap {
		s.columns.setAt(i, timer{t.deadline, newSlot[t.slot]})
	}
}
