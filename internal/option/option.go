// Package option holds what the options of this module ask for, beyond the callback
// that lru.Options shows to everyone.
package option

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru/internal/clock"
)

// Settings has a field for each option. A nil pointer or false means that the option was
// not given.
type Settings struct {
	Preallocate  int
	Registration any // a *store.Registration[K, V], which this package cannot import

	// The options of package concurrent.
	MaxWeight   *int64
	LoadTimeout *time.Duration
	OnLoadError bool

	// The options of package expiring.
	DeadlineFunc bool
	Sliding      bool
	Jitter       *float64
	RefreshAfter *time.Duration
	RefreshFunc  bool
	RefreshLimit *RefreshLimit
	SweepEvery   *time.Duration
	CoarseClock  *time.Duration
	Clock        *clock.Clock // replaces the system's clock; no exported option sets it
}

// Refreshes reports whether some option lets values become due for a refresh.
func (s *Settings) Refreshes() bool { return s.RefreshAfter != nil || s.RefreshFunc }

// RefreshLimit is the arguments of that option.
type RefreshLimit struct {
	AtOnce int
	Pause  time.Duration
}

// Funcs has the user's functions that go with the Settings. Each may be nil.
type Funcs[K comparable, V any] struct {
	Weigh       func(K, V) int
	DeadlineOf  func(K, V) time.Time
	RefreshOf   func(K, V) time.Duration
	OnLoadError func(K, error)
}

// DescribeValues reports whether some function has to be called for each stored value.
func (f *Funcs[K, V]) DescribeValues() bool {
	return f.Weigh != nil || f.DeadlineOf != nil || f.RefreshOf != nil
}

// Typed is all that the options asked for.
type Typed[K comparable, V any] struct {
	Settings
	Funcs Funcs[K, V]
}

// Holder is embedded in lru.Options. It exports nothing, so it adds nothing to that
// type's API.
type Holder[K comparable, V any] struct{ held Typed[K, V] }

func (h *Holder[K, V]) settings() *Typed[K, V] { return &h.held }

// Of returns the settings in an *lru.Options.
func Of[K comparable, V any](o interface{ settings() *Typed[K, V] }) *Typed[K, V] {
	return o.settings()
}

// Layer says which options a constructor supports. Each layer supports those of the
// layers before it too.
type Layer uint8

// The layers.
const (
	Strategy Layer = iota
	Concurrent
	Expiring
)

// Check returns an error for an option that has a bad argument, or that belongs to a
// later layer.
func (t *Typed[K, V]) Check(layer Layer) error {
	f := &t.Funcs
	return check(&t.Settings, layer, nilFuncs{f.Weigh == nil, f.DeadlineOf == nil, f.RefreshOf == nil, f.OnLoadError == nil})
}

// nilFuncs says which of the Funcs are nil, so that check needs no type parameters.
type nilFuncs struct{ weigh, deadlineOf, refreshOf, onLoadError bool }

func check(s *Settings, layer Layer, isNil nilFuncs) error {
	if s.Preallocate < 0 {
		return fmt.Errorf("lru: invalid Preallocate(%d): must not be negative", s.Preallocate)
	}
	options := [...]struct {
		name    string
		layer   Layer
		given   bool
		nilFunc bool
	}{
		{"concurrent.MaxWeight", Concurrent, s.MaxWeight != nil, isNil.weigh},
		{"concurrent.LoadTimeout", Concurrent, s.LoadTimeout != nil, false},
		{"concurrent.OnLoadError", Concurrent, s.OnLoadError, isNil.onLoadError},
		{"expiring.DeadlineFunc", Expiring, s.DeadlineFunc, isNil.deadlineOf},
		{"expiring.Sliding", Expiring, s.Sliding, false},
		{"expiring.Jitter", Expiring, s.Jitter != nil, false},
		{"expiring.RefreshAfter", Expiring, s.RefreshAfter != nil, false},
		{"expiring.RefreshFunc", Expiring, s.RefreshFunc, isNil.refreshOf},
		{"expiring.RefreshLimit", Expiring, s.RefreshLimit != nil, false},
		{"expiring.SweepEvery", Expiring, s.SweepEvery != nil, false},
		{"expiring.CoarseClock", Expiring, s.CoarseClock != nil, false},
	}
	packages := [...]string{Concurrent: "concurrent or expiring", Expiring: "expiring"}
	for _, o := range options {
		if o.given && layer < o.layer {
			return fmt.Errorf("lru: this cache does not support %s: give it to a constructor of package %s", o.name, packages[o.layer])
		}
		if o.given && o.nilFunc {
			return fmt.Errorf("lru: the function given to %s is nil", o.name)
		}
	}
	return checkArguments(s)
}

func checkArguments(s *Settings) error {
	if s.MaxWeight != nil && *s.MaxWeight <= 0 {
		return fmt.Errorf("lru: invalid limit %d for concurrent.MaxWeight: must be above zero", *s.MaxWeight)
	}
	if s.Jitter != nil {
		valid := *s.Jitter > 0 && *s.Jitter < 1 // A NaN is not.
		if !valid {
			return fmt.Errorf("lru: invalid fraction %v for expiring.Jitter: must be above 0 and below 1", *s.Jitter)
		}
	}
	return cmp.Or(
		checkPositive("concurrent.LoadTimeout", s.LoadTimeout),
		checkPositive("expiring.RefreshAfter", s.RefreshAfter),
		checkPositive("expiring.SweepEvery", s.SweepEvery),
		checkPositive("expiring.CoarseClock", s.CoarseClock),
		checkRefreshLimit(s))
}

func checkRefreshLimit(s *Settings) error {
	limit := s.RefreshLimit
	switch {
	case limit == nil:
		return nil
	case !s.Refreshes():
		return errors.New("lru: expiring.RefreshLimit needs expiring.RefreshAfter or expiring.RefreshFunc")
	case limit.AtOnce <= 0:
		return fmt.Errorf("lru: invalid number %d for expiring.RefreshLimit: must be above zero", limit.AtOnce)
	}
	return checkPositive("expiring.RefreshLimit", &limit.Pause)
}

func checkPositive(name string, d *time.Duration) error {
	if d != nil && *d <= 0 {
		return fmt.Errorf("lru: invalid duration %v for %s: must be above zero", *d, name)
	}
	return nil
}
