package expiring

import (
	"container/heap"
	"math"
	"slices"
	"time"
)

// timer is the deadline of one entry.
type timer[K comparable] struct {
	key        K
	deadline   time.Duration // since the store's origin
	prev, next *timer[K]     // in the queue; next also chains the spares
	place      int           // its index in the heap, or queued or stopped
}

const (
	queued  = -1
	stopped = -2
)

// timers finds the timer that is due first. Those with the cache's own lifetime
// are started in the order they fall due, so a queue does for them. The others
// need a heap.
type timers[K comparable] struct {
	head, tail *timer[K]
	heap       timerHeap[K]
	spares     *timer[K]
}

func (ts *timers[K]) first() *timer[K] {
	if len(ts.heap) > 0 && (ts.head == nil || ts.heap[0].deadline < ts.head.deadline) {
		return ts.heap[0]
	}
	return ts.head
}

// due returns a timer whose time has come, or nil.
func (ts *timers[K]) due(now time.Duration) *timer[K] {
	if t := ts.first(); t != nil && t.deadline <= now {
		return t
	}
	return nil
}

func (ts *timers[K]) start(key K, now, ttl time.Duration, usual bool) *timer[K] {
	t := ts.spares
	if t == nil {
		t = new(timer[K])
	}
	ts.spares, t.next = t.next, nil
	t.key, t.deadline = key, now+min(ttl, math.MaxInt64-now)
	if !usual {
		heap.Push(&ts.heap, t)
		return t
	}
	if t.place, t.prev = queued, ts.tail; ts.tail == nil {
		ts.head = t
	} else {
		ts.tail.next = t
	}
	ts.tail = t
	return t
}

// stop does nothing to a timer that is stopped already.
func (ts *timers[K]) stop(t *timer[K]) {
	if t.place >= 0 {
		heap.Remove(&ts.heap, t.place)
	} else if t.place == queued {
		if t.prev == nil {
			ts.head = t.next
		} else {
			t.prev.next = t.next
		}
		if t.next == nil {
			ts.tail = t.prev
		} else {
			t.next.prev = t.prev
		}
	}
	t.place, t.prev, t.next = stopped, nil, nil
}

// recycle stops t, and keeps it for a later start.
func (ts *timers[K]) recycle(t *timer[K]) {
	ts.stop(t)
	var none K
	t.key, t.next, ts.spares = none, ts.spares, t
}

// trim gives back the memory that is not in use.
func (ts *timers[K]) trim() { ts.spares, ts.heap = nil, append(timerHeap[K](nil), ts.heap...) }

// timerHeap is a [heap.Interface] that keeps each timer's place up to date.
type timerHeap[K comparable] []*timer[K]

func (h timerHeap[K]) Len() int           { return len(h) }
func (h timerHeap[K]) Less(i, j int) bool { return h[i].deadline < h[j].deadline }

func (h timerHeap[K]) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].place, h[j].place = i, j
}

func (h *timerHeap[K]) Push(x any) {
	t := x.(*timer[K])
	t.place, *h = len(*h), append(*h, t)
}

func (h *timerHeap[K]) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	*h = slices.Delete(*h, last, last+1)
	return t
}
