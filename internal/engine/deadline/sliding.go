package deadline

import (
	"sync/atomic"
	"time"

	"github.com/lru/lru/internal/clock"
)

// slide is the state of an entry whose TTL starts again at each use.
//
// Moving a timer on every hit would write four cache lines, and need the lock. So a hit
// moves only the deadline here, and the timer and the stamp lag behind it. They catch up
// when the lag grows large, or when the timer comes due too early.
type slide struct {
	span     time.Duration // the entry's TTL, or 0 if it does not slide
	deadline atomic.Int64  // atomic because readers move it
}

// maxLagShare says how far a timer may lag: by 1/maxLagShare of the TTL. So the timer of
// a busy entry moves that many times in a TTL, and never comes due.
const maxLagShare = 16

// Span returns the TTL that each use of slot starts again, or 0 if it does not slide.
func (s *Schedule) Span(slot uint32) time.Duration {
	if s.columns.slides == nil {
		return 0
	}
	return s.columns.slides[slot].span
}

// TrySlide starts the TTL of slot again, and reports true, unless that requires moving the
// timer. Readers may call it. It needs Policy.Sliding.
func (s *Schedule) TrySlide(slot uint32, now int64) bool {
	entry := &s.columns.slides[slot]
	if entry.span == 0 {
		return true
	}
	deadline := clock.After(now, entry.span)
	if lag := deadline - *s.columns.stamps.StampAt(slot); lag > int64(entry.span/maxLagShare) {
		return false
	}
	for {
		old := entry.deadline.Load()
		if old >= deadline || entry.deadline.CompareAndSwap(old, deadline) {
			return true
		}
	}
}

// Slide starts the TTL of slot again. It needs Policy.Sliding.
func (s *Schedule) Slide(slot uint32, now int64) {
	if s.TrySlide(slot, now) {
		return
	}
	// No use has slid further, or it would have had to move the timer too.
	s.now = max(now, s.now)
	entry := &s.columns.slides[slot]
	entry.deadline.Store(clock.After(s.now, entry.span))
	s.catchUp(slot, entry.span == s.columns.policy.TTL)
}

// catchUp moves the timer and the stamp of a sliding entry to its deadline. hasTTL is
// passed on to setTimer.
func (s *Schedule) catchUp(slot uint32, hasTTL bool) {
	deadline := s.columns.slides[slot].deadline.Load()
	s.setTimer(slot, deadline, hasTTL)
	*s.columns.stamps.StampAt(slot) = deadline
}
