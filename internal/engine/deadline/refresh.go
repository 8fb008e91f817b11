package deadline

import "github.com/lru/lru/internal/clock"

// The methods in this file need Policy.Refreshes, except for HasPauses.

// pauses holds back the refreshes of keys whose last refresh failed. A pause lives in the
// key's slot, so it takes no memory once the entry is gone.
type pauses struct {
	until   []int64 // by slot, or 0 for no pause; nil until the first pause
	lastEnd int64   // no pause ends later
}

func (s *Schedule) startRefresh(slot uint32, rule *Rule) {
	policy := s.columns.policy
	refreshAt := clock.After(s.now, policy.shorten(rule.refreshSpan(policy)))
	if s.HasPauses() {
		s.columns.pauses.until[slot] = rule.PausedUntil
		if rule.PausedUntil != 0 {
			refreshAt = max(refreshAt, rule.PausedUntil)
		}
	}
	s.columns.refreshAt[slot] = refreshAt
}

// RefreshAt returns when the entry in slot is due for a refresh. Readers may call it.
func (s *Schedule) RefreshAt(slot uint32) int64 { return s.columns.refreshAt[slot] }

// PauseRefresh holds back the next refresh of slot until the given time, which is no
// earlier than that of any earlier call.
func (s *Schedule) PauseRefresh(slot uint32, until int64) {
	p := &s.columns.pauses
	if p.until == nil {
		p.until = make([]int64, s.NumSlots())
	}
	p.until[slot] = until
	p.lastEnd = until
	s.columns.refreshAt[slot] = max(s.columns.refreshAt[slot], until)
}

// HasPauses reports whether some pause may not have ended. Only then does a new value
// need Rule.PausedUntil.
func (s *Schedule) HasPauses() bool {
	return s.columns.pauses.until != nil && s.now < s.columns.pauses.lastEnd
}

// PausedUntil returns the end of the last pause of slot, which may have passed. It needs
// HasPauses.
func (s *Schedule) PausedUntil(slot uint32) int64 { return s.columns.pauses.until[slot] }
