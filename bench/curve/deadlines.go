package curve

import (
	"container/heap"
	"math"
	"time"
)

// never is the deadline of a key that does not expire, or is absent.
const never = time.Duration(math.MaxInt64)

// after returns now+d without overflowing. It is never only if d is.
func after(now, d time.Duration) time.Duration {
	if d == never {
		return never
	}
	return now + min(d, never-1-now)
}

// deadlines knows when each key of a model expires. With a single TTL, deadlines fall
// due in the order in which they were set, so a queue does for them. Only those that
// are out of order need the slower heap.
type deadlines struct {
	byKey   []time.Duration
	pending int // the number of keys whose deadline is not never
	inOrder keyList
	// outOfOrder may also hold timers that were cancelled. They are recognized by no
	// longer matching byKey.
	outOfOrder timerHeap
	earliest   time.Duration // no deadline is before this, though none need be at it
}

func newDeadlines(keys int) *deadlines {
	d := &deadlines{byKey: make([]time.Duration, keys), inOrder: newKeyList(keys), earliest: never}
	for key := range d.byKey {
		d.byKey[key] = never
	}
	return d
}

func (d *deadlines) of(key uint32) time.Duration { return d.byKey[key] }

// set replaces the deadline of key.
func (d *deadlines) set(key uint32, deadline time.Duration) {
	if d.byKey[key] != never {
		d.pending--
		if d.inOrder.has(key) {
			d.inOrder.remove(key)
		}
	}
	d.byKey[key] = deadline
	if deadline == never {
		return
	}
	d.pending++
	d.earliest = min(d.earliest, deadline)
	if d.inOrder.isEmpty() || deadline >= d.byKey[d.inOrder.newest()] {
		d.inOrder.pushNewest(key)
		return
	}
	heap.Push(&d.outOfOrder, timer{deadline: deadline, key: key})
	if len(d.outOfOrder) > 2*d.pending+1024 {
		d.dropCancelled()
	}
}

// expire calls remove for each key whose deadline has come by now. That function must
// set the key's deadline to never.
func (d *deadlines) expire(now time.Duration, remove func(key uint32)) {
	for len(d.outOfOrder) > 0 && d.outOfOrder[0].deadline <= now {
		if t := heap.Pop(&d.outOfOrder).(timer); d.byKey[t.key] == t.deadline {
			remove(t.key)
		}
	}
	for !d.inOrder.isEmpty() && d.byKey[d.inOrder.oldest()] <= now {
		remove(d.inOrder.oldest())
	}
	d.earliest = never
	if !d.inOrder.isEmpty() {
		d.earliest = d.byKey[d.inOrder.oldest()]
	}
	if len(d.outOfOrder) > 0 {
		d.earliest = min(d.earliest, d.outOfOrder[0].deadline)
	}
}

// dropCancelled leaves at most one timer in the heap for each key, so that the heap
// follows the size of the cache and not the length of the trace.
func (d *deadlines) dropCancelled() {
	hasTimer := map[uint32]bool{}
	kept := d.outOfOrder[:0]
	for _, t := range d.outOfOrder {
		if d.byKey[t.key] == t.deadline && !hasTimer[t.key] {
			hasTimer[t.key] = true
			kept = append(kept, t)
		}
	}
	d.outOfOrder = kept
	heap.Init(&d.outOfOrder)
}

type timer struct {
	deadline time.Duration
	key      uint32
}

// timerHeap is a [heap.Interface] with the earliest deadline on top.
type timerHeap []timer

func (h *timerHeap) Len() int           { return len(*h) }
func (h *timerHeap) Less(i, j int) bool { return (*h)[i].deadline < (*h)[j].deadline }
func (h *timerHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *timerHeap) Push(x any)         { *h = append(*h, x.(timer)) }

func (h *timerHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
