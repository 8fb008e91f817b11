package captured

import (
	"cmp"
	"time"

	"github.com/lru/lru/internal/capture"
)

// Expiry says when a stored value expires and is due for a refresh. Where it can, it says
// so in terms of the cache's own TTL and refresh time, so that a replay can change those.
type Expiry struct {
	TTL    time.Duration // the value's own, which may be capture.Forever, or 0
	Timing *Timing       // nil if there is nothing more to say
}

// Timing is what a capture knows of a value's timers beyond its TTL. It does not change
// once it is made, so events share it.
type Timing struct {
	// Elapsed is the time that has passed already of the TTL, and Age is the same for the
	// time until a refresh. They are negative for a value that arrives after its event.
	Elapsed, Age time.Duration
	// TTLJitter and RefreshJitter are the shares by which the two times are shortened.
	TTLJitter, RefreshJitter float64
	// Refresh is the value's own time until a refresh, capture.Forever, or 0.
	Refresh time.Duration
	// Fixed says that the deadline does not move, even in a sliding cache.
	Fixed bool
}

// TimeToLive implements trace.Event.TimeToLive for a value whose TTL is ttl.
func (t *Timing) TimeToLive(ttl time.Duration) (left, span time.Duration) {
	span = shorten(ttl, t.TTLJitter)
	left = remaining(span, t.Elapsed)
	if t.Fixed {
		return left, 0
	}
	return left, span
}

// TimeToRefresh implements trace.Event.TimeToRefresh.
func (t *Timing) TimeToRefresh(cacheRefresh time.Duration) time.Duration {
	refresh := cmp.Or(t.Refresh, cacheRefresh)
	if refresh <= 0 || refresh == capture.Forever {
		return capture.Forever
	}
	return remaining(shorten(refresh, t.RefreshJitter), t.Age)
}

func shorten(d time.Duration, share float64) time.Duration {
	if share == 0 {
		return d
	}
	const largestShare = 0.999999 // It keeps the product within an int64.
	return d - time.Duration(float64(d)*min(share, largestShare)+0.5)
}

// remaining returns d - elapsed, or capture.Forever if that would overflow.
func remaining(d, elapsed time.Duration) time.Duration {
	if elapsed < 0 && d > capture.Forever+elapsed {
		return capture.Forever
	}
	return d - elapsed
}

// expiryOf returns the Expiry of the value that e stores.
func expiryOf(e *capture.Event, settings *capture.Settings) Expiry {
	if !settings.Expiring {
		return Expiry{}
	}
	var timing Timing
	ttl := timing.setTTL(e, settings)
	timing.setRefresh(e, settings)
	return Expiry{TTL: ttl, Timing: timing.orNil()}
}

// setTTL sets the fields that concern the TTL, and returns the value's own TTL or 0.
func (t *Timing) setTTL(e *capture.Event, settings *capture.Settings) (own time.Duration) {
	left := cmp.Or(e.TTL, settings.TTL, capture.Forever)
	t.Fixed = e.Fixed
	switch {
	case left == capture.Forever && settings.TTL == 0 && !e.OwnTTL:
		return 0
	case left == capture.Forever:
		return capture.Forever
	case e.Kind == capture.Update:
		return 0 // A replay keeps the deadline that it has.
	case left == capture.Passed:
		t.Elapsed = time.Nanosecond
		return time.Nanosecond
	}

	// whole is the TTL that the value started with. Only a sliding cache remembers that of
	// an entry that was there at the start.
	whole := cmp.Or(e.Span, left)
	if e.Kind == capture.Present && !settings.Sliding && !e.OwnTTL {
		whole = max(left, settings.TTL)
	}
	t.Elapsed = whole - left
	// The bound allows for the five digits to which a capture keeps a duration.
	shortest := shorten(settings.TTL, settings.Jitter+1e-4)
	if e.OwnTTL || e.Fixed || whole > settings.TTL || whole < shortest {
		return whole
	}
	t.TTLJitter = shareMissing(whole, settings.TTL)
	return 0
}

func (t *Timing) setRefresh(e *capture.Event, settings *capture.Settings) {
	left := max(e.Refresh, 0)
	switch {
	case e.Refresh == 0:
	case e.OwnRefresh || left > settings.RefreshAfter || settings.RefreshAfter == 0:
		t.Refresh = max(left, time.Nanosecond)
		t.Age = t.Refresh - left
	case e.Kind == capture.Present:
		t.Age = settings.RefreshAfter - left
	default:
		t.RefreshJitter = shareMissing(left, settings.RefreshAfter)
	}
}

// shareMissing is the inverse of shorten.
func shareMissing(part, whole time.Duration) float64 { return float64(whole-part) / float64(whole) }

func (t *Timing) orNil() *Timing {
	if *t == (Timing{}) {
		return nil
	}
	return new(*t)
}

// delayed returns the Expiry of the same value, as seen d before it is stored.
func (x Expiry) delayed(d time.Duration) Expiry {
	if d == 0 {
		return x
	}
	var timing Timing
	if x.Timing != nil {
		timing = *x.Timing
	}
	timing.Elapsed -= d
	timing.Age -= d
	return Expiry{TTL: x.TTL, Timing: &timing}
}
