package captured

import (
	"cmp"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/internal/capture"
)

// expiry says when a stored value expires and is due for a refresh. Where it can, it says
// so in terms of the cache's own TTL and refresh time, so that a replay can change those.
type expiry struct {
	TTL    time.Duration // the value's own, which may be capture.Forever, or 0
	Timing *model.Timing // nil if there is nothing more to say
}

// expiryOf returns the expiry of the value that e stores.
func expiryOf(e *capture.Event, settings *capture.Settings) expiry {
	if !settings.Expiring {
		return expiry{}
	}
	var timing model.Timing
	ttl := setTTL(&timing, e, settings)
	setRefresh(&timing, e, settings)
	if timing == (model.Timing{}) {
		return expiry{TTL: ttl}
	}
	return expiry{TTL: ttl, Timing: new(timing)}
}

// setTTL sets the fields that concern the TTL, and returns the value's own TTL or 0.
func setTTL(t *model.Timing, e *capture.Event, settings *capture.Settings) (own time.Duration) {
	left := cmp.Or(e.TTL, settings.TTL, capture.Forever)
	t.Fixed = e.Fixed
	switch {
	case left == capture.Forever && settings.TTL == 0 && !e.OwnTTL:
		return 0
	case left == capture.Forever:
		return capture.Forever
	case keepsDeadline(e, settings):
		return 0 // A replay keeps the deadline that it has.
	case left == capture.Passed:
		t.TTLElapsed = time.Nanosecond
		return time.Nanosecond
	}

	// originalTTL is the TTL that the value started with. Only a sliding cache remembers that of
	// an entry that was there at the start.
	originalTTL := cmp.Or(e.Span, left)
	if e.Kind == capture.Present && !settings.Sliding && !e.OwnTTL {
		originalTTL = max(left, settings.TTL)
	}
	t.TTLElapsed = originalTTL - left
	// The bound allows for the five digits to which a capture keeps a duration.
	const roundingError = 1e-4
	explainedByJitter := originalTTL <= settings.TTL && shareMissing(originalTTL, settings.TTL) <= settings.Jitter+roundingError
	if e.OwnTTL || e.Fixed || !explainedByJitter {
		return originalTTL
	}
	t.TTLJitter = shareMissing(originalTTL, settings.TTL)
	return 0
}

// setRefresh sets the fields that concern the refresh.
func setRefresh(t *model.Timing, e *capture.Event, settings *capture.Settings) {
	left := max(e.Refresh, 0)
	switch {
	case e.Refresh == 0:
	case e.OwnRefresh || left > settings.RefreshAfter || settings.RefreshAfter == 0:
		t.Refresh = max(left, time.Nanosecond)
		t.RefreshElapsed = t.Refresh - left
	case e.Kind == capture.Present:
		t.RefreshElapsed = settings.RefreshAfter - left
	default:
		t.RefreshJitter = shareMissing(left, settings.RefreshAfter)
	}
}

// keepsDeadline reports whether e is an update that leaves the deadline where it was. In a
// sliding cache an update is a use, and restarts the TTL as any write does.
func keepsDeadline(e *capture.Event, settings *capture.Settings) bool {
	return e.Kind == capture.Update && (!settings.Sliding || e.Fixed)
}

// shareMissing returns the share by which part is shorter than whole.
func shareMissing(part, whole time.Duration) float64 { return float64(whole-part) / float64(whole) }

// delayed returns the expiry for an event that is replayed d before its value arrived. Both
// timers get d longer.
func (x expiry) delayed(d time.Duration) expiry {
	if d == 0 {
		return x
	}
	var timing model.Timing
	if x.Timing != nil {
		timing = *x.Timing
	}
	timing.TTLElapsed -= d
	timing.RefreshElapsed -= d
	return expiry{TTL: x.TTL, Timing: &timing}
}
