package engine

import (
	"math"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
)

const (
	// sweepStep is the most entries that a call sweeps beyond those whose room it needs.
	sweepStep = 16
	// sweepSlice is the most that RemoveExpired sweeps before it lets others in.
	sweepSlice = 256
)

// term says how long a value stays. The zero term is the cache's own lifetime.
type term struct {
	kind     termKind
	deadline int64
	span     time.Duration
}

type termKind uint8

const (
	usual   termKind = iota
	lasting          // for span
	dated            // until deadline; it slides by span, if that is not zero
	kept             // until deadline, for which the timer of its slot may be running
)

func (w *Whole) until(deadline time.Time) term {
	return term{kind: dated, deadline: w.clock.Deadline(deadline)}
}

// hushed reports whether the caller may be a callback for an expired entry. If its
// call swept more, their callbacks would too, through the whole backlog and ever
// deeper. A goroutine cannot be told from another, so meanwhile no call sweeps
// what it can leave, not even the expired entry of its own key.
func (w *Whole) hushed() bool { return w.reporting.Load() > 0 }

// The methods below need the lock.

// tick reads the clock, if there is one.
func (s *core) tick() {
	if s.timers != nil {
		s.readClock()
	}
}

//go:noinline
func (s *core) readClock() { s.now = s.whole.clock.Now() }

func (s *core) deadline(slot uint32) int64 { return *s.contents().stampAt(slot) }

// spareClock reports whether a miss can do without the clock, which costs more
// than the lookup. It needs it only to sweep, and can leave that to writes as long
// as they keep coming.
func (s *core) spareClock() (spare bool) {
	spare, s.wrote = s.wrote, false
	return spare
}

// live reports whether a Find found an entry that has not expired, and sweeps a little.
func (s *core) live(slot uint32, found bool) bool {
	return (found || !s.spareClock()) && s.liveAt(s.whole.clock.Now(), slot, found, true)
}

func (s *core) liveAt(now int64, slot uint32, found, maySweep bool) bool {
	if s.now = now; now < s.next {
		return found
	}
	expired := found && s.deadline(slot) <= now
	if maySweep && !s.whole.hushed() {
		if expired {
			s.drop(slot, lru.Expired)
		}
		s.sweep(sweepStep)
	}
	return found && !expired
}

// sweep removes up to most entries that were due at the last tick.
func (s *core) sweep(most int) (removed int) {
	for ; s.now >= s.next; removed++ {
		first := timer{deadline: clock.Never}
		if head := s.queue.head; head != 0 {
			first = timer{s.deadline(head - 1), head - 1}
		}
		if heap := s.timers.heap; len(heap) > 0 && heap[0].deadline < first.deadline {
			first = heap[0]
		}
		if s.next = first.deadline; s.next > s.now || removed == most {
			break
		}
		s.drop(first.slot, lru.Expired)
	}
	return removed
}

// sweepAll removes all that is due now. It needs no timers.
func (s *core) sweepAll() {
	if s.next != clock.Never {
		s.tick()
		s.sweep(math.MaxInt)
	}
}

// clearWay sweeps until the store need not evict, or nothing more is due.
func (s *core) clearWay() {
	for s.now >= s.next && s.slots.WouldEvict() {
		s.sweep(1)
	}
}

// startTimer returns the deadline of the value that was just put in slot.
func (s *core) startTimer(slot uint32, t *term) (deadline int64) {
	w := s.whole
	if int(slot) >= len(s.timers.links) {
		s.growColumns()
	}
	deadline, span := t.deadline, t.span
	if t.kind == usual {
		span = w.ttl
	}
	switch {
	case t.kind == usual || t.kind == lasting:
		deadline = clock.After(s.now, span)
		s.schedule(slot, deadline, span == w.ttl)
	case t.kind != kept || s.timers.links[slot].prev == 0:
		s.schedule(slot, deadline, false)
	}
	if w.sliding {
		s.timers.spans[slot] = max(span, 0)
	}
	if w.refreshAfter > 0 {
		s.timers.staleAt[slot] = clock.After(s.now, w.refreshAfter)
	}
	return deadline
}

// schedule moves the timer of slot. A deadline is inOrder if it is the cache's
// lifetime from now, which none in the queue exceeds.
func (s *core) schedule(slot uint32, deadline int64, inOrder bool) {
	t := s.timers
	if t.links[slot].prev != 0 {
		t.stop(&s.queue, slot)
	}
	switch {
	case deadline == clock.Never:
		return
	case inOrder, deadline <= clock.After(s.now, s.whole.ttl) && (s.queue.tail == 0 || deadline >= s.deadline(s.queue.tail-1)):
		t.enqueue(&s.queue, slot)
	default:
		t.push(slot, deadline)
	}
	if deadline < s.next { // min would write its cache line every time
		s.next = deadline
	}
}

// slide starts the lifetime of slot again, if it has one.
func (s *core) slide(slot uint32) {
	if span := s.timers.spans[slot]; span > 0 {
		deadline := clock.After(s.now, span)
		s.schedule(slot, deadline, span == s.whole.ttl)
		*s.contents().stampAt(slot) = deadline
	}
}

// sameTerm returns the term of a value that takes over from the live entry in slot.
func (s *core) sameTerm(slot uint32) term {
	if s.whole.sliding && s.timers.spans[slot] > 0 {
		return term{kind: lasting, span: s.timers.spans[slot]}
	}
	return term{kind: kept, deadline: s.deadline(slot)}
}
