package conformance

import (
	"testing"
	"time"

	"github.com/lru/lru"
)

// CheckRule is Check for one rule, which is quicker.
func CheckRule(name string, newCache func(int, ...lru.Option[any, any]) (lru.Cache[any, any], error)) error {
	s, err := newSuite(newCache, nil)
	if err != nil {
		return err
	}
	return s.checkRule(s.rule(ruleName(name)))
}

// SamplesError returns the error that the suite gives for these types, without compiling the
// whole suite for them.
func SamplesError[K comparable, V any]() error {
	_, err := newSamples[K, V]()
	return err
}

// Shorten sets the timeout of a check, and shortens the list of capacities, until t ends.
func Shorten(t *testing.T, timeout time.Duration) {
	oldTimeout, oldCapacities := checkTimeout, capacities
	checkTimeout = timeout
	capacities = []int{1, 2, 3, 4, 8}
	t.Cleanup(func() { checkTimeout, capacities = oldTimeout, oldCapacities })
}
