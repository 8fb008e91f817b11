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
	return s.judge(s.rule(ruleName(name)))
}

// Hurry shortens the wait for a stuck call, and the list of capacities.
func Hurry(t *testing.T, wait time.Duration) {
	oldPatience, oldCapacities := patience, capacities
	patience, capacities = wait, []int{1, 2, 3, 4, 8}
	t.Cleanup(func() { patience, capacities = oldPatience, oldCapacities })
}
