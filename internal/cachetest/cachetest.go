// Package cachetest has helpers that the tests of several packages share.
package cachetest

import (
	"math/rand/v2"
	"testing"

	"github.com/lru/lru"
)

// Textbook is the plain version of a strategy, from its textbook_test.go.
type Textbook interface {
	Get(key int) (value int, ok bool)
	Add(key, value int) (evicted bool)
	Remove(key int) (present bool)
	Len() int
}

// Match gives a tuned cache and its textbook version the same seeded random
// calls, and fails at the first whose results differ. If invariant is not nil,
// it is called after each.
func Match[C lru.Cache[int, int], T Textbook](t *testing.T, newTuned func(int, ...lru.Option[int, int]) (C, error), newTextbook func(int) T, invariant func(C) error) {
	t.Helper()
	for _, capacity := range []int{1, 2, 3, 7, 8, 16, 17, 32, 33, 64, 65, 128, 129, 300} {
		// Few keys make a log long and the table small; many do the opposite.
		for _, keys := range []int{capacity/8 + 1, capacity + 1, 3 * capacity, 20 * capacity} {
			run := matchRun{keys: keys, steps: 1000 + 12*capacity, checkEvery: 1}
			match(t, Must(newTuned(capacity)), newTextbook(capacity), run, invariant)
		}
	}
}

// MatchLarge is Match on both sides of the sizes at which a table starts to
// prefetch and to widen its slot numbers. It checks the invariant now and then.
func MatchLarge[C lru.Cache[int, int], T Textbook](t *testing.T, newTuned func(int, ...lru.Option[int, int]) (C, error), newTextbook func(int) T, invariant func(C) error) {
	t.Helper()
	for _, capacity := range []int{1 << 15, 1<<15 + 1, 1 << 16, 1<<16 + 1} {
		run := matchRun{keys: 4 * capacity, steps: Length(8, 12) * capacity, checkEvery: capacity / 2}
		match(t, Must(newTuned(capacity)), newTextbook(capacity), run, invariant)
	}
}

// matchRun describes one comparison.
type matchRun struct {
	keys       int // the number of distinct keys
	steps      int // the number of calls
	checkEvery int // the number of steps between checks of the invariant
}

func match[C lru.Cache[int, int]](t *testing.T, tuned C, plain Textbook, run matchRun, invariant func(C) error) {
	t.Helper()
	capacity := tuned.Cap()
	r := rand.New(rand.NewPCG(uint64(capacity), uint64(run.keys)))
	for step := range run.steps {
		choice := r.IntN(10)
		key := r.IntN(run.keys)
		if step < 3*capacity {
			key %= capacity/8 + 1 // Begin with many uses of a table that is still small.
		}
		got, want := apply(tuned, choice, key, step), apply(plain, choice, key, step)
		var err error
		if invariant != nil && step%run.checkEvery == 0 {
			err = invariant(tuned)
		}
		if got != want || err != nil {
			t.Fatalf("capacity %d, %d keys, step %d, key %d: got %+v, want %+v; invariant: %v", capacity, run.keys, step, key, got, want, err)
		}
	}
}

// outcome is everything that a call lets its caller observe.
type outcome struct {
	call        string
	value, len  int
	ok, evicted bool
}

// apply makes the call that choice, from 0 to 9, selects.
func apply(c Textbook, choice, key, value int) (o outcome) {
	switch {
	case choice < 7:
		o.call = "Get, and Add on a miss"
		o.value, o.ok = c.Get(key)
		if !o.ok {
			o.evicted = c.Add(key, value)
		}
	case choice < 9:
		o.call = "Add"
		o.evicted = c.Add(key, value)
	default:
		o.call = "Remove"
		o.ok = c.Remove(key)
	}
	o.len = c.Len()
	return o
}

// Must returns value, or panics with err.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Keys returns the keys of c in the order of All.
func Keys[K comparable, V any](c lru.Cache[K, V]) (keys []K) {
	for key := range c.All() {
		keys = append(keys, key)
	}
	return keys
}

// AllocationsToFill returns how often a new cache allocates while that many keys are added.
func AllocationsToFill(newCache func() lru.Cache[int, int], keys int) float64 {
	// The mean is rounded down, so a stray allocation by the runtime does not count.
	const runs = 8
	var caches []lru.Cache[int, int]
	for range runs + 1 {
		caches = append(caches, newCache())
	}
	return testing.AllocsPerRun(runs, func() {
		for key := range keys {
			caches[0].Add(key, key)
		}
		caches = caches[1:]
	})
}
