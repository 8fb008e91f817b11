package conformance

import (
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/lru/lru"
)

// suite is the suite for one constructor.
type suite[K comparable, V any] struct {
	settings
	samples[K, V]
	newCache func(int, ...lru.Option[K, V]) (lru.Cache[K, V], error)
	// scripted runs every script once, and gives the first failure of each rule.
	scripted func() map[ruleName]error
}

func newSuite[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), opts []Option) (*suite[K, V], error) {
	s := &suite[K, V]{settings: settings{shards: 1}}
	for _, apply := range opts {
		apply(&s.settings)
	}
	s.newCache = func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
		return newCache(capacity, opts...)
	}
	s.scripted = sync.OnceValue(s.runScripts)
	var err error
	s.samples, err = newSamples[K, V]()
	return s, err
}

func (s *suite[K, V]) judge(r rule) error {
	if err := s.scripted()[r.name]; err != nil {
		return r.failure(err)
	}
	for _, check := range r.checks {
		if err := guard(check); err != nil {
			return r.failure(err)
		}
	}
	return nil
}

func (s *suite[K, V]) runScripts() map[ruleName]error {
	failures := map[ruleName]error{}
	for _, script := range append(scenarios(), randomScripts()...) {
		if broken := s.run(script); broken != nil && failures[broken.rule] == nil {
			failures[broken.rule] = s.explain(script, broken)
		}
	}
	return failures
}

// share returns how many of the most recent keys a cache is sure to keep.
func (s *suite[K, V]) share(capacity int) int { return max(capacity/s.shards, 1) }

// cache returns a new cache, for a check that runs under guard.
func (s *suite[K, V]) cache(capacity int, opts ...lru.Option[K, V]) lru.Cache[K, V] {
	c, err := s.newCache(capacity, opts...)
	if err != nil {
		panic(fmt.Errorf("New(%d) failed: %w", capacity, err))
	}
	return c
}

// fill adds the sample entries from first up to but not including end.
func (s *suite[K, V]) fill(c lru.Cache[K, V], first, end int) {
	for i := first; i < end; i++ {
		c.Add(s.keys[i], s.values[i])
	}
}

// patience is how long a check may take before it counts as stuck.
var patience = 2 * time.Minute

// guard runs a check, and turns a panic or a deadlock into an error.
func guard(check func() error) error {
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
	case <-time.After(patience):
		return fmt.Errorf("a call has not returned after %v: is a lock still held?", patience)
	}
}

// panics reports whether f does.
func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}
