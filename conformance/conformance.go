// Package conformance checks that a cache obeys the contract of [lru.Cache].
//
// Give it a constructor:
//
//	func TestConformance(t *testing.T) {
//		conformance.Test(t, mycache.New[string, int])
//	}
//
// The suite runs fixed scenarios and seeded random operations against a model.
// A failure names the rule that was broken, and comes with a short sequence of
// Go statements that shows it. The rules for [lru.Exact] apply if the cache
// implements it.
//
// # Types
//
// The suite makes its keys and values by reflection, and needs types with thousands of
// distinct values. It cannot fill maps, functions, interfaces with methods or unexported
// fields.
//
// The rule named Release is checked only if the key or the value has a string, pointer,
// slice or interface. The rule named Keys is checked only if the key has a float or an
// interface. Otherwise their subtests pass untested, so run the suite on a few types. A
// cache of type Cache[any, any] gets every check.
//
// # What a pass does not prove
//
// The suite uses a cache from one goroutine at a time, and does not time it. It does not
// check:
//
//   - that [lru.Preallocate] allocates, or that Purge frees the storage;
//   - that a call's other values still reach a callback that has panicked;
//   - in a cache that is not exact, the order of All, or which entries Resize keeps.
//
// A sequence of calls ends at the first rule that it breaks. So while one rule fails, a
// pass of the others proves little. A panic in Add, Get, Remove or Purge is reported under
// the rule named Freshness.
//
// The suite measures the heap, so do not run it in parallel with other tests.
package conformance

import (
	"errors"
	"testing"

	"github.com/lru/lru"
)

// Option adjusts the suite.
type Option func(*settings)

// settings holds what the options ask for.
type settings struct{ shards int }

// Shards tells the suite that the cache is split into up to n shards, each with its share
// of the capacity. That relaxes three rules: a key may be evicted once Cap/n other keys
// have been used after it, shrinking may keep only Cap/n entries, and Resize may refuse a
// capacity below n. The constructor must still accept any capacity from 1, with fewer
// shards if need be.
func Shards(n int) Option { return func(s *settings) { s.shards = max(n, 1) } }

// Test runs the suite, with a subtest for each rule that it checks.
func Test[K comparable, V any, C lru.Cache[K, V]](t *testing.T, newCache func(int, ...lru.Option[K, V]) (C, error), opts ...Option) {
	t.Helper()
	s, err := newSuite(newCache, opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range s.rules() {
		t.Run(string(r.name), func(t *testing.T) {
			if err := s.checkRule(r); err != nil {
				t.Error(err)
			}
		})
	}
}

// Check runs the suite, and returns an error that describes each broken rule,
// or nil if there is none.
func Check[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), opts ...Option) error {
	s, err := newSuite(newCache, opts)
	if err != nil {
		return err
	}
	var broken []error
	for _, r := range s.rules() {
		broken = append(broken, s.checkRule(r))
	}
	return errors.Join(broken...)
}

// Fuzz is the body of a fuzz target. The fuzzer chooses the capacity and the
// operations, and the suite's model checks the results.
func Fuzz[K comparable, V any, C lru.Cache[K, V]](f *testing.F, newCache func(int, ...lru.Option[K, V]) (C, error), opts ...Option) {
	f.Helper()
	s, err := newSuite(newCache, opts)
	if err != nil {
		f.Fatal(err)
	}
	for i := range capacities {
		f.Add(uint8(i), randomBytes(uint64(i), 100))
	}
	f.Fuzz(func(t *testing.T, choice uint8, data []byte) {
		const maxOps = 2000
		capacity := capacities[int(choice)%len(capacities)]
		script := decodeScript(capacity, data[:min(len(data), maxOps*opBytes)])
		script.hasCallback = choice < 128
		if broken := s.run(script); broken != nil {
			t.Fatal(s.rule(broken.rule).failure(s.explain(script, broken)))
		}
	})
}
