// Package option holds what the options of this module ask for, beyond the
// callback that lru.Options shows to everyone.
package option

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Settings has a field for each option. A nil pointer means that it was not given.
type Settings[K comparable, V any] struct {
	Preallocate int
	Socket      any // a *seam.Socket[K, V], which this package cannot name

	MaxWeight   *Weigher[K, V]
	LoadTimeout *time.Duration

	DeadlineFunc *func(K, V) time.Time
	Sliding      bool
	RefreshAfter *time.Duration
	SweepEvery   *time.Duration
}

// Weigher is a limit, and the way to weigh an entry against it.
type Weigher[K comparable, V any] struct {
	Limit int64
	Weigh func(K, V) int
}

// Holder is embedded in lru.Options. It exports nothing, so it adds nothing to
// that type's API.
type Holder[K comparable, V any] struct{ held Settings[K, V] }

func (h *Holder[K, V]) settings() *Settings[K, V] { return &h.held }

// Of returns the settings in an *lru.Options.
func Of[K comparable, V any](o interface{ settings() *Settings[K, V] }) *Settings[K, V] {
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
func (s *Settings[K, V]) Check(layer Layer) error {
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
		{"expiring.DeadlineFunc", Expiring, s.DeadlineFunc != nil},
		{"expiring.Sliding", Expiring, s.Sliding},
		{"expiring.RefreshAfter", Expiring, s.RefreshAfter != nil},
		{"expiring.SweepEvery", Expiring, s.SweepEvery != nil},
	} {
		if o.given && layer < o.needs {
			packages := [...]string{Concurrent: "concurrent or expiring", Expiring: "expiring"}
			return fmt.Errorf("lru: this cache cannot honour %s: give it to a constructor of package %s", o.name, packages[o.needs])
		}
	}
	switch {
	case s.MaxWeight != nil && s.MaxWeight.Limit <= 0:
		return fmt.Errorf("lru: invalid limit %d for concurrent.MaxWeight: must be above zero", s.MaxWeight.Limit)
	case s.MaxWeight != nil && s.MaxWeight.Weigh == nil:
		return errors.New("lru: the function given to concurrent.MaxWeight is nil")
	case s.DeadlineFunc != nil && *s.DeadlineFunc == nil:
		return errors.New("lru: the function given to expiring.DeadlineFunc is nil")
	}
	return cmp.Or(
		positive("concurrent.LoadTimeout", s.LoadTimeout),
		positive("expiring.RefreshAfter", s.RefreshAfter),
		positive("expiring.SweepEvery", s.SweepEvery))
}

func positive(name string, d *time.Duration) error {
	if d != nil && *d <= 0 {
		return fmt.Errorf("lru: invalid duration %v for %s: must be above zero", *d, name)
	}
	return nil
}
