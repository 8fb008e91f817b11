package deadline

import (
	"time"

	"github.com/lru/lru/internal/clock"
)

// Rule says when a value that is about to be stored expires, and when it is due for a
// refresh. The zero Rule follows the [Policy].
type Rule struct {
	kind       ruleKind
	keepsTimer bool // see KeepTimer
	deadline   int64
	span       time.Duration

	// RefreshAfter is the value's own time until a refresh, if it is above zero.
	RefreshAfter time.Duration
	// PausedUntil is the end of the pause that the value inherits from the one that it
	// replaces, or 0. It is read only while the Schedule HasPauses.
	PausedUntil int64
}

type ruleKind uint8

const (
	useDefault     ruleKind = iota // after the Policy's TTL, less jitter
	afterSpan                      // after span, less jitter
	atDeadline                     // at deadline; a span above zero lets it slide
	afterSameSpan                  // after the old value's span, which has had its jitter
	atSameDeadline                 // at the old value's deadline, whose timer may be running
)

// ExpireAfter gives the value a TTL of its own. Zero or less never expires.
func (r *Rule) ExpireAfter(ttl time.Duration) {
	r.kind = afterSpan
	r.span = ttl
}

// ExpireAt gives the value a deadline. With Policy.Sliding and a span above zero, each use
// moves it to span from then.
func (r *Rule) ExpireAt(deadline int64, span time.Duration) {
	r.kind = atDeadline
	r.deadline = deadline
	r.span = span
}

// Inherit has the value take over from the live entry in slot. It keeps that deadline, or
// if the entry slides, starts the same TTL again.
func (r *Rule) Inherit(s *Schedule, slot uint32) {
	if span := s.Span(slot); span > 0 {
		r.kind = afterSameSpan
		r.span = span
		return
	}
	r.kind = atSameDeadline
	r.deadline = s.Deadline(slot)
}

// KeepTimer follows Inherit, and promises that the new value will take the same slot, with
// no Stop in between. Start then need not look at the timer, which is usually a cache miss.
func (r *Rule) KeepTimer() { r.keepsTimer = true }

// IsDefault reports whether the value has the Policy's TTL.
func (r *Rule) IsDefault() bool { return r.kind == useDefault }

// IsInherited reports whether Inherit made the Rule.
func (r *Rule) IsInherited() bool { return r.kind == afterSameSpan || r.kind == atSameDeadline }

// IsPast reports whether the value would have expired before it is stored.
func (r *Rule) IsPast(now int64) bool { return r.kind == atDeadline && r.deadline <= now }

// Predict returns the deadline and the refresh time that a value stored now would get, if
// there were no jitter.
func (r *Rule) Predict(policy *Policy, now int64) (deadline, refreshAt int64) {
	switch r.kind {
	case useDefault:
		deadline = clock.After(now, policy.TTL)
	case afterSpan, afterSameSpan:
		deadline = clock.After(now, r.span)
	default:
		deadline = r.deadline
	}
	return deadline, clock.After(now, r.refreshSpan(policy))
}

func (r *Rule) refreshSpan(policy *Policy) time.Duration {
	if r.RefreshAfter > 0 {
		return r.RefreshAfter
	}
	return policy.RefreshAfter
}
