// Package deadline knows when each slot of a store expires, and when it is due for a
// refresh. All times are readings of a [clock.Clock].
//
// The deadline of an entry is kept in the entry itself, in a field called the stamp. A
// [Schedule] keeps a timer for each stamp, so that it can find the earliest. A timer never
// fires. It is only a place in one of these:
//
//	queue   entries with the cache's own TTL, which expire in the order stored   O(1)
//	heap    all others                                                           O(log n)
//
// Nothing here runs by itself. The owner reads the clock, tells the Schedule, and asks
// it for what has expired.
package deadline

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/engine/column"
)

// Policy is the options that a cache's schedules share. It does not change.
type Policy struct {
	TTL          time.Duration // zero or less means no expiry
	RefreshAfter time.Duration // zero means never, unless a value has a time of its own
	Jitter       float64       // the largest share by which a TTL or a refresh time is cut
	Sliding      bool
	Refreshes    bool // values can be due for a refresh
}

// shorten applies the jitter to d. The result is positive if d is.
func (p *Policy) shorten(d time.Duration) time.Duration {
	if p.Jitter == 0 || d <= 0 {
		return d
	}
	return cutRandomly(d, p.Jitter)
}

func cutRandomly(d time.Duration, maxShare float64) time.Duration {
	cut := time.Duration(float64(d) * maxShare * rand.Float64())
	return max(d-cut, 1)
}

// Stamps is the store that a Schedule serves.
type Stamps interface {
	// StampAt returns the stamp of the entry in slot.
	StampAt(slot uint32) *int64
}

// Schedule has the timers of one store. Its owner locks. The methods that say so may also
// be called by many readers at once, while nobody writes.
//
// The owner keeps a Schedule by value. The first two fields are read by most calls and
// the others are written by every write, so it can put them on different cache lines.
type Schedule struct {
	next    int64    // no timer is earlier; clock.Never if there is none
	columns *columns // nil in a cache without expiry

	now   int64 // the time that the owner last gave
	queue queue
}

// columns is what a Schedule keeps for each slot. The slices hold no pointers, so the
// garbage collector does not scan them.
type columns struct {
	policy *Policy
	stamps Stamps

	slides    []slide // with Policy.Sliding
	refreshAt []int64 // with Policy.Refreshes
	links     []link

	pauses pauses
	heap   []timer
}

// Init prepares a Schedule. With a nil policy it is not Enabled, and never Due.
func (s *Schedule) Init(policy *Policy, stamps Stamps) {
	*s = Schedule{next: clock.Never, now: math.MinInt64}
	if policy != nil {
		s.columns = &columns{policy: policy, stamps: stamps}
	}
}

// Enabled reports whether the cache has expiry. If not, only Next, HasTimers, SetNow, Now
// and Due may be called.
func (s *Schedule) Enabled() bool { return s.columns != nil }

// Next returns a time before which nothing expires. Readers may call it.
func (s *Schedule) Next() int64 { return s.next }

// HasTimers reports whether anything may expire.
func (s *Schedule) HasTimers() bool { return s.next != clock.Never }

// SetNow tells the Schedule the time, as of which the other methods answer.
func (s *Schedule) SetNow(now int64) { s.now = now }

// Now returns the time that SetNow gave.
func (s *Schedule) Now() int64 { return s.now }

// Due reports whether something may have expired.
func (s *Schedule) Due() bool { return s.now >= s.next }

// Deadline returns when the entry in slot expires.
func (s *Schedule) Deadline(slot uint32) int64 {
	if s.Span(slot) > 0 {
		return s.columns.slides[slot].deadline.Load()
	}
	return *s.columns.stamps.StampAt(slot)
}

// Expired reports whether the entry in slot has expired.
func (s *Schedule) Expired(slot uint32) bool { return s.Due() && s.Deadline(slot) <= s.now }

// Start sets the timer for a value that was just stored in slot. It returns the stamp,
// which the caller must store in the entry.
func (s *Schedule) Start(slot uint32, rule *Rule) (stamp int64) {
	policy := s.columns.policy
	deadline, span := rule.deadline, rule.span
	hasTTL := false
	if rule.kind != atDeadline && rule.kind != atSameDeadline {
		if rule.kind == useDefault {
			span = policy.TTL
		}
		if rule.kind != afterSameSpan {
			span = policy.shorten(span)
		}
		deadline = clock.After(s.now, span)
		hasTTL = span == policy.TTL
	}
	timerIsSet := rule.kind == atSameDeadline && (rule.keepsTimer || s.hasTimer(slot))
	if !timerIsSet {
		s.setTimer(slot, deadline, hasTTL)
	}
	if policy.Sliding {
		s.columns.slides[slot].span = max(span, 0)
		s.columns.slides[slot].deadline.Store(deadline)
	}
	if policy.Refreshes {
		s.startRefresh(slot, rule)
	}
	return deadline
}

// setTimer starts or moves the timer of slot. hasTTL says that the deadline is the cache's
// own TTL from now. No timer in the queue is later than that, so it can go at the tail.
func (s *Schedule) setTimer(slot uint32, deadline int64, hasTTL bool) {
	if s.hasTimer(slot) {
		s.Stop(slot)
	}
	if deadline == clock.Never {
		return
	}
	if hasTTL || s.fitsAtTail(deadline) {
		s.enqueue(slot)
	} else {
		s.columns.push(timer{deadline, slot})
	}
	if deadline < s.next { // The builtin min would write this cache line every time.
		s.next = deadline
	}
}

// fitsAtTail reports whether the queue stays in order with deadline at its tail, both now
// and when the next entry with the cache's own TTL follows it.
func (s *Schedule) fitsAtTail(deadline int64) bool {
	if deadline > clock.After(s.now, s.columns.policy.TTL) {
		return false
	}
	return s.queue.tail == none || deadline >= *s.columns.stamps.StampAt(s.queue.tail.slot())
}

// Step looks at the earliest timer, and returns its slot if that entry has expired. The
// caller must then remove the entry and Stop the timer. Otherwise Step has made progress
// of its own, so a loop that calls it while the Schedule is Due comes to an end.
func (s *Schedule) Step() (slot uint32, expired bool) {
	first := s.earliest()
	s.next = first.deadline
	if !s.Due() {
		return 0, false
	}
	if s.Span(first.slot) > 0 && !s.Expired(first.slot) {
		s.catchUp(first.slot, false)
		return 0, false
	}
	return first.slot, true
}

// NumSlots returns the number of slots that the Schedule has room for.
func (s *Schedule) NumSlots() int { return len(s.columns.links) }

// Grow makes room for the slots below size.
func (s *Schedule) Grow(size int) {
	c := s.columns
	c.links = column.Grow(c.links, size)
	if c.policy.Sliding {
		c.slides = column.Grow(c.slides, size)
	}
	if c.policy.Refreshes {
		c.refreshAt = column.Grow(c.refreshAt, size)
	}
	if c.pauses.until != nil {
		c.pauses.until = column.Grow(c.pauses.until, size)
	}
}

// Clear stops all timers, and gives the memory back.
func (s *Schedule) Clear() {
	*s.columns = columns{policy: s.columns.policy, stamps: s.columns.stamps}
	s.queue = queue{}
	s.next = clock.Never
}

// Renumber follows a store that has moved the entry in slot from[i] to slot i. Every slot
// with a timer must be in from.
func (s *Schedule) Renumber(from []uint32) {
	c := s.columns
	c.slides = column.Renumber(c.slides, from)
	c.refreshAt = column.Renumber(c.refreshAt, from)
	c.pauses.until = column.Renumber(c.pauses.until, from)
	s.renumberTimers(from)
}
