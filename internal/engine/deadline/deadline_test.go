package deadline_test

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/engine/deadline"
)

// Times in these tests are a few hundred nanoseconds, so that deadlines often tie.
const (
	numSlots = 100
	pause    = 150
)

// stamps is a store that has nothing but its stamps.
type stamps [numSlots]int64

func (s *stamps) StampAt(slot uint32) *int64 { return &s[slot] }

// entry is what the model knows of a slot.
type entry struct {
	present     bool
	deadline    int64
	span        time.Duration // zero unless it slides
	refreshAt   int64
	pausedUntil int64
}

// model is a Schedule beside an array that says what it must answer.
type model struct {
	t        *testing.T
	rand     *rand.Rand
	policy   deadline.Policy
	schedule deadline.Schedule
	stamps   stamps
	entries  [numSlots]entry
	now      int64
}

func newModel(t *testing.T, policy deadline.Policy) *model {
	m := &model{t: t, rand: rand.New(rand.NewPCG(1, 1)), policy: policy, now: 1}
	m.schedule.Init(&m.policy, &m.stamps)
	m.schedule.Grow(numSlots)
	m.schedule.SetNow(m.now)
	return m
}

func TestScheduleAgainstModel(t *testing.T) {
	for _, policy := range []deadline.Policy{
		{},
		{TTL: 400},
		{TTL: 400, Sliding: true},
		{Sliding: true},
		{TTL: 400, Refreshes: true, RefreshAfter: 100},
		{TTL: 400, Refreshes: true},
		{TTL: 400, Refreshes: true, RefreshAfter: 100, Sliding: true, Jitter: 0.5},
	} {
		t.Run(fmt.Sprintf("%+v", policy), func(t *testing.T) {
			m := newModel(t, policy)
			for range 5000 {
				m.step()
				m.checkEveryEntry()
			}
		})
	}
}

func (m *model) step() {
	slot := m.rand.Uint32N(numSlots)
	e := &m.entries[slot]
	live := e.present && e.deadline > m.now
	switch n := m.rand.IntN(1000); {
	case n < 350:
		m.store(slot, live)
	case n < 700 && live && m.policy.Sliding:
		m.schedule.Slide(slot, m.now)
		if e.span > 0 {
			e.deadline = m.now + int64(e.span)
		}
	case n < 730:
		m.remove(slot)
	case n < 760 && e.present && m.policy.Refreshes:
		e.pausedUntil = m.now + pause
		e.refreshAt = max(e.refreshAt, e.pausedUntil)
		m.schedule.PauseRefresh(slot, e.pausedUntil)
	case n < 950:
		m.now += m.rand.Int64N(6)
		m.schedule.SetNow(m.now)
	case n < 990:
		m.sweep(1 + m.rand.IntN(20))
	case n < 999:
		m.renumber()
	default:
		m.schedule.Clear()
		m.schedule.Grow(numSlots)
		m.entries = [numSlots]entry{}
	}
}

// store puts a value in slot, under a random rule. It does not stop the timer of a value
// that it replaces, and nor does the engine.
func (m *model) store(slot uint32, live bool) {
	old := m.entries[slot]
	e := entry{present: true, pausedUntil: old.pausedUntil}
	var rule deadline.Rule
	var ttl time.Duration // if above zero, the deadline follows from it and the jitter
	switch n := m.rand.IntN(5); {
	case n == 0:
		ttl = time.Duration(m.rand.IntN(800) - 50)
		rule.ExpireAfter(ttl)
		e.deadline = clock.Never
	case n == 1:
		e.deadline = m.now + 1 + m.rand.Int64N(800)
		rule.ExpireAt(e.deadline, 0)
	case n == 2 && live:
		rule.Inherit(&m.schedule, slot)
		e.deadline = old.deadline
		e.span = old.span
		if e.span > 0 {
			e.deadline = m.now + int64(e.span)
		}
	default:
		ttl = m.policy.TTL
		e.deadline = clock.Never
	}
	rule.RefreshAfter = time.Duration(m.rand.IntN(400) - 200)
	if old.present && m.schedule.HasPauses() {
		rule.PausedUntil = m.schedule.PausedUntil(slot)
	}

	m.stamps[slot] = m.schedule.Start(slot, &rule)
	if ttl > 0 {
		e.deadline = m.checkJitter("deadline", m.stamps[slot], ttl, 0)
		if m.policy.Sliding {
			e.span = time.Duration(e.deadline - m.now)
		}
	}
	if m.policy.Refreshes {
		refreshAfter := rule.RefreshAfter
		if refreshAfter <= 0 {
			refreshAfter = m.policy.RefreshAfter
		}
		e.refreshAt = m.checkJitter("refresh time", m.schedule.RefreshAt(slot), refreshAfter, e.pausedUntil)
	}
	m.entries[slot] = e
}

// checkJitter checks that got is d from now, less any jitter, or notBefore if that is
// later. It returns got, which the model cannot predict.
func (m *model) checkJitter(what string, got int64, d time.Duration, notBefore int64) int64 {
	latest := clock.After(m.now, d)
	earliest := latest - int64(float64(d)*m.policy.Jitter)
	if got < max(earliest, notBefore) || got > max(latest, notBefore) {
		m.t.Fatalf("at %d: the %s is %d, want from %d to %d, and not before %d", m.now, what, got, earliest, latest, notBefore)
	}
	return got
}

func (m *model) remove(slot uint32) {
	m.schedule.Stop(slot)
	m.entries[slot] = entry{}
}

// earliestDeadline returns clock.Never if nothing expires.
func (m *model) earliestDeadline() int64 {
	earliest := int64(clock.Never)
	for _, e := range m.entries {
		if e.present {
			earliest = min(earliest, e.deadline)
		}
	}
	return earliest
}

func (m *model) sweep(steps int) {
	for ; steps > 0 && m.schedule.Due(); steps-- {
		slot, expired := m.schedule.Step()
		if !expired {
			continue
		}
		e := m.entries[slot]
		if !e.present || e.deadline > m.now {
			m.t.Fatalf("at %d: Step chose %+v", m.now, e)
		}
		// The timer of a sliding entry lags, so those may expire out of order.
		if !m.policy.Sliding && e.deadline != m.earliestDeadline() {
			m.t.Fatalf("at %d: Step chose %+v before one that expired at %d", m.now, e, m.earliestDeadline())
		}
		m.remove(slot)
	}
}

// renumber moves the entries to the lowest slots, in a random order.
func (m *model) renumber() {
	var from []uint32
	var newStamps stamps
	var newEntries [numSlots]entry
	for _, old := range m.rand.Perm(numSlots) {
		if m.entries[old].present {
			newStamps[len(from)] = m.stamps[old]
			newEntries[len(from)] = m.entries[old]
			from = append(from, uint32(old))
		}
	}
	m.stamps = newStamps
	m.entries = newEntries
	m.schedule.Renumber(from)
	m.schedule.Grow(numSlots)
}

func (m *model) checkEveryEntry() {
	s := &m.schedule
	if s.Next() > m.earliestDeadline() {
		m.t.Fatalf("at %d: Next is %d, but an entry expires at %d", m.now, s.Next(), m.earliestDeadline())
	}
	for slot := range uint32(numSlots) {
		want := m.entries[slot]
		if !want.present {
			continue
		}
		got := want
		got.deadline = s.Deadline(slot)
		got.span = s.Span(slot)
		if m.policy.Refreshes {
			got.refreshAt = s.RefreshAt(slot)
		}
		if expired := s.Expired(slot); got != want || expired != (want.deadline <= m.now) {
			m.t.Fatalf("at %d: slot %d is %+v and Expired is %t, want %+v", m.now, slot, got, expired, want)
		}
	}
}

func TestSweepingComesToAnEnd(t *testing.T) {
	m := newModel(t, deadline.Policy{TTL: 400, Sliding: true})
	for range 1000 {
		m.step()
	}
	m.now += 200
	m.schedule.SetNow(m.now)
	m.sweep(2*numSlots + 1) // A timer may move once, and expire once.
	if m.schedule.Due() || m.earliestDeadline() <= m.now {
		t.Errorf("at %d: Next is %d, and an entry expires at %d", m.now, m.schedule.Next(), m.earliestDeadline())
	}
}

func TestScheduleWithoutAPolicyIsNeverDue(t *testing.T) {
	var s deadline.Schedule
	s.Init(nil, nil)
	s.SetNow(clock.Never - 1)
	if s.Enabled() || s.HasTimers() || s.Due() {
		t.Errorf("Enabled is %t, HasTimers %t and Due %t", s.Enabled(), s.HasTimers(), s.Due())
	}
}

func TestReadersSlideAnEntryToTheLatestUse(t *testing.T) {
	const ttl, readers, lastUse = 1_000_000, 4, 4000
	m := newModel(t, deadline.Policy{TTL: ttl, Sliding: true})
	m.stamps[0] = m.schedule.Start(0, &deadline.Rule{})
	var wg sync.WaitGroup
	for reader := range int64(readers) {
		wg.Go(func() {
			for now := 1 + reader; now <= lastUse; now += readers {
				if !m.schedule.TrySlide(0, now) {
					t.Errorf("a slide at %d needs the lock", now)
				}
			}
		})
	}
	wg.Wait()
	m.schedule.TrySlide(0, 1) // This reader read the clock long ago.
	if got := m.schedule.Deadline(0); got != lastUse+ttl {
		t.Errorf("the deadline is %d, want %d", got, lastUse+ttl)
	}
	if m.schedule.TrySlide(0, ttl/2) {
		t.Error("a reader let the timer lag by half the TTL")
	}
}

func TestRulePredictsAStoreWithoutJitter(t *testing.T) {
	const now = 1000
	policy := &deadline.Policy{TTL: 400, RefreshAfter: 100, Refreshes: true, Jitter: 0.5}
	var usual, own, past deadline.Rule
	own.ExpireAfter(50)
	own.RefreshAfter = 20
	past.ExpireAt(now, 0)
	tests := []struct {
		rule                deadline.Rule
		deadline, refreshAt int64
		isDefault, isPast   bool
	}{
		{usual, 1400, 1100, true, false},
		{own, 1050, 1020, false, false},
		{past, now, 1100, false, true},
	}
	for _, tt := range tests {
		got := tt
		got.deadline, got.refreshAt = tt.rule.Predict(policy, now)
		got.isDefault = tt.rule.IsDefault()
		got.isPast = tt.rule.IsPast(now)
		if got != tt {
			t.Errorf("got %+v, want %+v", got, tt)
		}
	}
}
