package engine

import "time"

// AddUntil is Add with a deadline. The zero time never comes.
func (c *Cache[K, V]) AddUntil(key K, value V, deadline time.Time) (evicted bool) {
	return c.add(key, value, c.expiry.until(deadline))
}

// Deadline returns when key expires, or the zero time if it never does.
func (c *Cache[K, V]) Deadline(key K) (deadline time.Time, ok bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return timeOf(c.expiry.base(), s.deadline(e)), true
	}
	return deadline, false
}

// base returns the origin, with the wall time that fits the wall clock as it now
// is. That differs only if the clock was set, or the machine slept. Otherwise
// the origin itself is used, so that a time comes back as it was given.
func (x *expiry[K, V]) base() time.Time {
	now := time.Now()
	passed := now.Sub(x.origin)
	if drift := now.Round(0).Sub(x.origin) - passed; drift.Abs() > 100*time.Millisecond {
		return now.Add(-passed)
	}
	return x.origin
}

func (x *expiry[K, V]) until(deadline time.Time) term {
	if deadline.IsZero() {
		return term{kind: dated, deadline: never}
	}
	base := x.origin
	if deadline == deadline.Round(0) { //nolint:staticcheck // == sees the monotonic reading, which is the point
		base = x.base()
	}
	return term{kind: dated, deadline: min(int64(deadline.Sub(base)), never-1)}
}

func timeOf(base time.Time, deadline int64) time.Time {
	if deadline == never {
		return time.Time{}
	}
	return base.Add(time.Duration(deadline))
}

// ask returns the term that DeadlineFunc gives a value.
func (x *expiry[K, V]) ask(key K, value V) term {
	if deadline := x.deadlineOf(key, value); !deadline.IsZero() {
		return x.until(deadline)
	}
	return term{}
}
