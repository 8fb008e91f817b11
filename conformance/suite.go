package conformance

// The suite tests a cache in two ways.
//
// Most rules are tested by scripts (script.go), which are fixed (scenarios.go) or random.
// A model (model.go, verify.go) runs each script, and compares the cache with the contract
// after every call. A script that fails is shrunk to a few calls, and printed as Go
// (minimize.go).
//
// What a script cannot express is tested by separate checks, in callbacks.go, inputs.go,
// loops.go and memory.go. The table in rules.go says which rule each belongs to.
//
// Both get their keys and values from samples.go.

import (
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/lru/lru"
)

// suite tests the caches that one constructor makes.
type suite[K comparable, V any] struct {
	settings
	samples[K, V]
	newCache func(int, ...lru.Option[K, V]) (lru.Cache[K, V], error)
	// scriptFailures returns the result of runScripts, which it calls only once.
	scriptFailures func() map[ruleName]error
}

// newSuite returns an error if K or V has too few distinct values to test with.
func newSuite[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), opts []Option) (*suite[K, V], error) {
	samples, err := newSamples[K, V]()
	if err != nil {
		return nil, err
	}
	s := &suite[K, V]{settings: settings{shards: 1}, samples: samples}
	for _, apply := range opts {
		apply(&s.settings)
	}
	s.newCache = func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
		return newCache(capacity, opts...)
	}
	s.scriptFailures = sync.OnceValue(s.runScripts)
	return s, nil
}

// checkRule returns the first failure of r, or nil if the cache obeys it.
func (s *suite[K, V]) checkRule(r rule) error {
	if err := s.scriptFailures()[r.name]; err != nil {
		return r.failure(err)
	}
	for _, check := range r.checks {
		if err := runGuarded(check); err != nil {
			return r.failure(err)
		}
	}
	return nil
}

// runScripts runs every script, and returns the first failure of each broken rule.
func (s *suite[K, V]) runScripts() map[ruleName]error {
	failures := map[ruleName]error{}
	for _, script := range append(scenarios(), randomScripts()...) {
		broken := s.run(script)
		if broken != nil && failures[broken.rule] == nil {
			failures[broken.rule] = s.explain(script, broken)
		}
	}
	return failures
}

// guaranteed returns how many of the most recently used keys a cache of that capacity must
// keep. In a sharded cache they could all fall in one shard.
func (s *suite[K, V]) guaranteed(capacity int) int { return max(capacity/s.shards, 1) }

// mustNew returns a new cache, or panics. Both run and runGuarded report a panic as a
// failure.
func (s *suite[K, V]) mustNew(capacity int, opts ...lru.Option[K, V]) lru.Cache[K, V] {
	c, err := s.newCache(capacity, opts...)
	if err != nil {
		panic(fmt.Errorf("New(%d) failed: %w", capacity, err))
	}
	return c
}

// addSamples adds the sample entries from first up to, but not including, end.
func (s *suite[K, V]) addSamples(c lru.Cache[K, V], first, end int) {
	for i := first; i < end; i++ {
		c.Add(s.keys[i], s.values[i])
	}
}

// checkConsistent checks that Len, MaxLen, All and Peek agree with each other.
func (s *suite[K, V]) checkConsistent(c lru.Cache[K, V]) error {
	listed := 0
	for key, value := range c.All() {
		peeked, found := c.Peek(key)
		if !found || !s.sameValue(peeked, value) {
			return fmt.Errorf("a loop over All yields %#v with %#v, and Peek returns %#v, %t", key, value, peeked, found)
		}
		listed++
	}
	if c.Len() != listed || listed > c.MaxLen() {
		return fmt.Errorf("with %d entries, Len is %d and MaxLen %d", listed, c.Len(), c.MaxLen())
	}
	return nil
}

// checkTimeout is how long a check may run before it counts as deadlocked.
var checkTimeout = 2 * time.Minute

// runGuarded runs a check, and turns a panic or a deadlock into an error.
func runGuarded(check check) error {
	done := make(chan error, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				done <- fmt.Errorf("panic: %v\n%s", p, debug.Stack())
			}
		}()
		done <- check()
	}()
	select {
	case err := <-done:
		return err
	case <-time.After(checkTimeout):
		return fmt.Errorf("a call has not returned after %v: is a lock still held?", checkTimeout)
	}
}

// panics calls f, and reports whether it panicked.
func panics(f func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	f()
	return false
}
