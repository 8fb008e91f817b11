// Package option holds what the options of this module ask for, beyond the
// callback that lru.Options shows to everyone.
package option

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru/internal/clock"
)

// Settings has a field for each option. A nil pointer means that it was not given.
type Settings struct {
	Preallocate  int
	Registration any // a *store.Registration[K, V], which this package cannot name

	MaxWeight   *int64
	LoadTimeout *time.Duration

	DeadlineFunc bool
	Sliding      bool
	RefreshAfter *time.Duration
	RefreshLimit *RefreshLimit
	SweepEvery   *time.Duration
	CoarseClock  *time.Duration
	Clock        *clock.Clock // in place of the system's; no exported option sets it
}

// RefreshLimit is the arguments of that option.
type RefreshLimit struct {
	AtOnce int
	Pause  time.Duration
}

// Typed is the Settings, with the functions that go with them.
type Typed[K comparable, V any] struct {
	Settings
	Weigh      func(K, V) int
	DeadlineOf func(K, V) time.Time
}

// Holder is embedded in lru.Options. It exports nothing, so it adds nothing to
// that type's API.
type Holder[K comparable, V any] struct{ held Typed[K, V] }

func (h *Holder[K, V]) settings() *Typed[K, V] { return &h.held }

// Of returns the settings in an *lru.Options.
func Of[K comparable, V any](o interface{ settings() *Typed[K, V] }) *Typed[K, V] {
	return o.settings()
}

// Layer says which options a constructor can honour. Each honours those of the
// layers before it too.
type Layer uint8

// The layers.
const (
	Strategy Layer = iota
	Concurrent
	Expiring
)

// Check returns an error for an option that has a bad argument, or that belongs
// to a later layer.
func (t *Typed[K, V]) Check(layer Layer) error {
	return check(&t.Settings, layer, t.Weigh != nil, t.DeadlineOf != nil)
}

func check(s *Settings, layer Layer, hasWeigh, hasDeadlineOf bool) error {
	if s.Preallocate < 0 {
		return fmt.Errorf("lru: invalid Preallocate(%d): must not be negative", s.Preallocate)
	}
	for _, o := range [...]struct {
		name  string
		needs Layer
		given bool
	}{
		{"concurrent.MaxWeight", Concurrent, s.MaxWeight != nil},
		{"concurrent.LoadTimeout", Concurrent, s.LoadTimeout != nil},
		{"expiring.DeadlineFunc", Expiring, s.DeadlineFunc},
		{"expiring.Sliding", Expiring, s.Sliding},
		{"expiring.RefreshAfter", Expiring, s.RefreshAfter != nil},
		{"expiring.RefreshLimit", Expiring, s.RefreshLimit != nil},
		{"expiring.SweepEvery", Expiring, s.SweepEvery != nil},
		{"expiring.CoarseClock", Expiring, s.CoarseClock != nil},
	} {
		if o.given && layer < o.needs {
			packages := [...]string{Concurrent: "concurrent or expiring", Expiring: "expiring"}
			return fmt.Errorf("lru: this cache cannot honour %s: give it to a constructor of package %s", o.name, packages[o.needs])
		}
	}
	switch {
	case s.MaxWeight != nil && *s.MaxWeight <= 0:
		return fmt.Errorf("lru: invalid limit %d for concurrent.MaxWeight: must be above zero", *s.MaxWeight)
	case s.MaxWeight != nil && !hasWeigh:
		return errors.New("lru: the function given to concurrent.MaxWeight is nil")
	case s.DeadlineFunc && !hasDeadlineOf:
		return errors.New("lru: the function given to expiring.DeadlineFunc is nil")
	}
	return cmp.Or(
		positive("concurrent.LoadTimeout", s.LoadTimeout),
		positive("expiring.RefreshAfter", s.RefreshAfter),
		positive("expiring.SweepEvery", s.SweepEvery),
		positive("expiring.CoarseClock", s.CoarseClock),
		s.RefreshLimit.check(s.RefreshAfter != nil))
}

func (l *RefreshLimit) check(refreshes bool) error {
	switch {
	case l == nil:
		return nil
	case !refreshes:
		return errors.New("lru: expiring.RefreshLimit needs expiring.RefreshAfter")
	case l.AtOnce <= 0:
		return fmt.Errorf("lru: invalid number %d for expiring.RefreshLimit: must be above zero", l.AtOnce)
	}
	return positive("expiring.RefreshLimit", &l.Pause)
}

func positive(name string, d *time.Duration) error {
	if d != nil && *d <= 0 {
		return fmt.Errorf("lru: invalid duration %v for %s: must be above zero", *d, name)
	}
	return nil
}
