package curve

import (
	"cmp"
	"container/heap"
	"math"
	"time"

	"github.com/lru/lru/bench/trace"
)

// model is an exact LRU cache of numbered keys. Unlike a real one it needs no hashing.
type model struct {
	Cache
	order   ring    // of use
	sizes   []int64 // by node
	entries int
	bytes   int64

	// These are nil if nothing expires. The entries whose deadlines come in the order
	// they were set are in queue, and the others in stray.
	deadlines []time.Duration // by node
	queue     ring
	stray     timers
	next      time.Duration // no deadline is earlier

	peakEntries int
	peakBytes   int64
}

const never = time.Duration(math.MaxInt64)

func newModel(keys int, c Cache, expires bool) *model {
	c.Capacity, c.Bytes = cmp.Or(c.Capacity, math.MaxInt), cmp.Or(c.Bytes, math.MaxInt64/2)
	m := &model{Cache: c, order: newRing(keys), sizes: make([]int64, 1+keys), next: never}
	if expires {
		m.deadlines, m.queue = make([]time.Duration, 1+keys), newRing(keys)
	}
	return m
}

// play reports whether the key was present.
func (m *model) play(e *trace.Event) (present bool) {
	if e.Time >= m.next {
		m.expire(e.Time)
	}
	node := e.Key + 1
	switch present = m.order.has(node); {
	case e.Op == trace.Get && present:
		m.order.remove(node)
		m.order.pushNewest(node)
	case e.Op == trace.Delete && present:
		m.drop(node)
	case e.Op == trace.Delete, e.Op == trace.Renew && !present:
	default:
		deadline := never
		if ttl := cmp.Or(e.TTL, m.TTL); ttl > 0 {
			deadline = e.Time + min(ttl, never-1-e.Time)
		}
		if present {
			if e.Op == trace.Update && m.deadlines != nil && m.deadlines[node] != never {
				deadline = m.deadlines[node]
			}
			m.drop(node)
		}
		m.store(node, e.Size, deadline)
	}
	return present
}

func (m *model) store(node uint32, size int64, deadline time.Duration) {
	if size > m.Bytes {
		return
	}
	for m.entries == m.Capacity || m.bytes+size > m.Bytes {
		m.drop(m.order.oldest())
	}
	m.order.pushNewest(node)
	if m.entries, m.bytes = m.entries+1, m.bytes+size; size > 0 {
		m.sizes[node] = size
	}
	if m.peakEntries, m.peakBytes = max(m.peakEntries, m.entries), max(m.peakBytes, m.bytes); m.deadlines != nil {
		m.schedule(node, deadline)
	}
}

func (m *model) drop(node uint32) {
	m.order.remove(node)
	if m.entries--; m.bytes > 0 {
		m.bytes, m.sizes[node] = m.bytes-m.sizes[node], 0
	}
	if m.queue != nil && m.queue.has(node) {
		m.queue.remove(node)
	}
}

func (m *model) schedule(node uint32, deadline time.Duration) {
	switch m.deadlines[node], m.next = deadline, min(m.next, deadline); {
	case deadline == never:
	case deadline >= m.deadlines[m.queue.newest()]: // or the queue is empty
		m.queue.pushNewest(node)
	default:
		if heap.Push(&m.stray, timer{deadline, node}); len(m.stray) > 2*m.entries+1024 {
			m.weed()
		}
	}
}

// weed takes the timers of entries that have left out of stray.
func (m *model) weed() {
	seen := map[uint32]bool{}
	kept := m.stray[:0]
	for _, t := range m.stray {
		if m.runs(t) && !seen[t.node] {
			seen[t.node], kept = true, append(kept, t)
		}
	}
	m.stray = kept
	heap.Init(&m.stray)
}

func (m *model) runs(t timer) bool { return m.order.has(t.node) && m.deadlines[t.node] == t.deadline }

func (m *model) expire(now time.Duration) {
	m.next = never
	for len(m.stray) > 0 && m.stray[0].deadline <= now {
		if t := heap.Pop(&m.stray).(timer); m.runs(t) {
			m.drop(t.node)
		}
	}
	for node := m.queue.oldest(); node != 0; node = m.queue.oldest() {
		if m.deadlines[node] > now {
			m.next = m.deadlines[node]
			break
		}
		m.drop(node)
	}
	if len(m.stray) > 0 {
		m.next = min(m.next, m.stray[0].deadline)
	}
}

type timer struct {
	deadline time.Duration
	node     uint32
}

// timers is a [heap.Interface].
type timers []timer

func (t *timers) Len() int           { return len(*t) }
func (t *timers) Less(i, j int) bool { return (*t)[i].deadline < (*t)[j].deadline }
func (t *timers) Swap(i, j int)      { (*t)[i], (*t)[j] = (*t)[j], (*t)[i] }
func (t *timers) Push(x any)         { *t = append(*t, x.(timer)) }

func (t *timers) Pop() any {
	last := (*t)[len(*t)-1]
	*t = (*t)[:len(*t)-1]
	return last
}
