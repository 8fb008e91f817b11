// Package conformance checks that a cache keeps the contract of [lru.Cache].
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
// Keys and values are made by reflection. Any type will do that has thousands
// of values and no unexported fields. Some checks need a type that can express
// them, so a thorough test runs the suite a few times: Release needs a string,
// pointer, slice or interface in the key or the value, and Keys needs a float
// or an interface in the key. A cache of any to any gets every check.
//
// # What a pass does not prove
//
// The suite uses a cache from one goroutine at a time, and does not time it.
// It leaves the order of All unchecked in a cache that is not exact. It reads
// the size of the heap, so do not run it in parallel with other tests.
package conformance

import (
	"errors"
	"testing"

	"github.com/lru/lru"
)

// Option adjusts the suite.
type Option func(*settings)

type settings struct{ shards int }

// Shards says that the cache is split into up to n shards, each with its share
// of the capacity. A key then need only outlast Cap/n others, shrinking need
// only keep as many, and Resize may refuse a capacity below n.
func Shards(n int) Option { return func(s *settings) { s.shards = max(n, 1) } }

// Test runs the suite, with a subtest for each rule.
func Test[K comparable, V any, C lru.Cache[K, V]](t *testing.T, newCache func(int, ...lru.Option[K, V]) (C, error), opts ...Option) {
	t.Helper()
	s, err := newSuite(newCache, opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range s.rules() {
		t.Run(string(r.name), func(t *testing.T) {
			if err := s.judge(r); err != nil {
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
		broken = append(broken, s.judge(r))
	}
	return errors.Join(broken...)
}

// Fuzz is the body of a fuzz target. The fuzzer chooses the capacity and the
// operations, and the suite's model judges them.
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
		const longest = 2000 * opBytes
		script := decode(capacities[int(choice)%len(capacities)], data[:min(len(data), longest)])
		script.callback = choice < 128
		if broken := s.run(script); broken != nil {
			t.Fatal(s.rule(broken.rule).failure(s.explain(script, broken)))
		}
	})
}
