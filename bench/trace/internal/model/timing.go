package model

import (
	"cmp"
	"math"
	"time"
)

// Forever is the TTL, or the time until a refresh, that does not end.
const Forever = time.Duration(math.MaxInt64)

// Timing is what a capture knows of a value's timers beyond its TTL. It does not change
// once it is made, so events share it.
type Timing struct {
	// TTLElapsed and RefreshElapsed are how much of the TTL, and of the time until a refresh,
	// has passed already. They are negative for a value that arrives after its event.
	TTLElapsed, RefreshElapsed time.Duration
	// TTLJitter and RefreshJitter are the shares by which the two times are shortened.
	TTLJitter, RefreshJitter float64
	// Refresh is the value's own time until a refresh, Forever, or 0.
	Refresh time.Duration
	// Fixed says that the deadline does not move, even in a sliding cache.
	Fixed bool
}

// TimeToLive implements trace.Event.TimeToLive for a value whose TTL is ttl.
func (t *Timing) TimeToLive(ttl time.Duration) (left, span time.Duration) {
	span = shorten(ttl, t.TTLJitter)
	left = remaining(span, t.TTLElapsed)
	if t.Fixed {
		return left, 0
	}
	return left, span
}

// TimeToRefresh implements trace.Event.TimeToRefresh.
func (t *Timing) TimeToRefresh(cacheRefresh time.Duration) time.Duration {
	refresh := cmp.Or(t.Refresh, cacheRefresh)
	if refresh <= 0 || refresh == Forever {
		return Forever
	}
	return remaining(shorten(refresh, t.RefreshJitter), t.RefreshElapsed)
}

func shorten(d time.Duration, share float64) time.Duration {
	const largestShare = 0.999999 // It keeps the product within an int64.
	return d - time.Duration(float64(d)*min(share, largestShare)+0.5)
}

// remaining returns d - elapsed, or Forever if that would overflow.
func remaining(d, elapsed time.Duration) time.Duration {
	if elapsed < 0 && d > Forever+elapsed {
		return Forever
	}
	return d - elapsed
}
