package clock

import (
	"math"
	"time"
)

// Never is the deadline that does not come. Any real deadline that is too late for an
// int64, some 292 years ahead, becomes Never-1.
const Never = math.MaxInt64

// After returns the end of a span that begins now. One of zero or less has no end.
func After(now int64, span time.Duration) int64 {
	if span <= 0 {
		return Never
	}
	// now is negative in a synctest bubble, on a clock that was made outside it.
	return now + min(int64(span), Never-1-max(now, 0))
}

// Deadline returns t on this clock. The zero time is Never.
func (c *Clock) Deadline(t time.Time) int64 {
	if t.IsZero() {
		return Never
	}
	base := c.origin
	// A time without a monotonic reading has to be compared by the wall clock.
	if t == t.Round(0) { //nolint:staticcheck // == sees the monotonic reading, which is the point
		base = c.Base()
	}
	return min(int64(t.Sub(base)), Never-1)
}

// Base returns the wall-clock time that corresponds to 0 on this clock. That is normally
// the moment when the clock was made, so that a deadline converts back to the very time
// that was given. It is a different time if the wall clock has since been set, or the
// machine has been suspended.
func (c *Clock) Base() time.Time {
	now := time.Now()
	passed := now.Sub(c.origin)
	if drift := now.Round(0).Sub(c.origin) - passed; drift.Abs() > 100*time.Millisecond {
		return now.Add(-passed)
	}
	return c.origin
}

// Time is the inverse of [Clock.Deadline], given the clock's Base.
func Time(base time.Time, deadline int64) time.Time {
	if deadline == Never {
		return time.Time{}
	}
	return base.Add(time.Duration(deadline))
}
