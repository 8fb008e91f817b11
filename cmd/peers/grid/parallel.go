package main

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

var (
	// The hot set leaves room, so that no shard overflows by chance.
	hotSet = traffic{"hot set", func(r, n int) ([]uint64, error) { return workload.Uniform(r, n/2, 1) }}
	zipf09 = traffic{"Zipf 0.9", func(r, n int) ([]uint64, error) { return workload.Zipf(r, 10*n, 0.9, 1) }}

	goroutineCounts = []int{1, 2, 8}
)

func enter[K comparable, V any, C bench.Cache[K, V]](name string, capacity int, newCache func(int) (C, error)) bench.Entrant[K, V] {
	return bench.Entrant[K, V]{Name: name, Capacity: capacity, New: func(n int) (bench.Cache[K, V], error) { return newCache(n) }}
}

func sharedEntrants[K comparable](capacity int) []bench.Entrant[K, uint64] {
	type cache = *concurrent.Cache[K, uint64]
	return slices.Concat([]bench.Entrant[K, uint64]{
		enter("linkedlist", capacity, func(n int) (cache, error) { return concurrent.NewSharded[K, uint64](linkedlist.New, n, 0) }),
		enter("twomap", capacity, func(n int) (cache, error) { return concurrent.NewSharded[K, uint64](twomap.New, n, 0) }),
		enter("one lock", capacity, func(n int) (cache, error) { return concurrent.New[K, uint64](linkedlist.New, n) }),
	}, peers.Shared[K, uint64](capacity), []bench.Entrant[K, uint64]{peers.Otter[K, uint64](capacity)})
}

func timedEntrants[K comparable](capacity int) []bench.Entrant[K, uint64] {
	type cache = *expiring.Cache[K, uint64]
	return slices.Concat([]bench.Entrant[K, uint64]{
		enter("linkedlist", capacity, func(n int) (cache, error) { return expiring.NewSharded[K, uint64](linkedlist.New, n, 0, time.Hour) }),
		enter("twomap", capacity, func(n int) (cache, error) { return expiring.NewSharded[K, uint64](twomap.New, n, 0, time.Hour) }),
	}, peers.Timed[K, uint64](capacity, time.Hour), []bench.Entrant[K, uint64]{peers.Coarse[K, uint64](capacity, time.Hour)})
}

// parallelRace returns wall time over all requests, for each count of goroutines.
func parallelRace[K comparable, V any](entrants []bench.Entrant[K, V], keys []K) (results []times) {
	caches := make([]bench.Cache[K, V], len(entrants))
	for i, e := range entrants {
		caches[i] = must(e.New(e.Capacity))
		bench.Replay(caches[i], keys[len(keys)/2:])
	}
	runtime.GC()
	lap, laps := len(keys)/16, 0
	for _, goroutines := range goroutineCounts {
		results = append(results, interleave(names(entrants), *rounds, func(i, round int) float64 {
			return nsPer(lap, func() {
				// Small parts, taken in turn, so that all goroutines end together.
				const part = 1 << 10
				keys := keys[(laps+round)%16*lap:][:lap]
				var taken atomic.Int64
				var wg sync.WaitGroup
				for range goroutines {
					wg.Go(func() {
						for end := int(taken.Add(part)); end <= lap; end = int(taken.Add(part)) {
							bench.Replay(caches[i], keys[end-part:end])
						}
					})
				}
				wg.Wait()
			})
		}))
		laps += *rounds
	}
	return results
}

// lead is a row of a summary: the fastest of some entrants against that of others.
type lead struct {
	label        string
	ours, theirs []string
	on           []traffic // or all
}

// serverGrid prints a table of the traffic that servers see, and its summary.
func serverGrid(title string, ints func(int) []bench.Entrant[uint64, uint64], strings func(int) []bench.Entrant[string, uint64], leads []lead) {
	columns := names(ints(1))
	heading(title+": wall ns a request", append([]string{"traffic, capacity, keys, goroutines"}, columns...)...)
	ratios := make([][][]float64, len(leads))
	for j := range ratios {
		ratios[j] = make([][]float64, len(goroutineCounts))
	}
	for _, t := range []traffic{hotSet, zipf09, misses} {
		for _, capacity := range []int{6000, 70_000} {
			keys := must(t.keys(1<<21, capacity))
			for _, kind := range []string{"uint64", "string"} {
				var results []times
				if kind == "uint64" {
					results = parallelRace(ints(capacity), keys)
				} else {
					results = parallelRace(strings(capacity), shortStrings(keys))
				}
				for i, r := range results {
					rowOf(fmt.Sprintf("%s, %s, %s, %d", t.name, comma(capacity), kind, goroutineCounts[i]), columns, r, tenths)
					for j, l := range leads {
						if l.on == nil || slices.ContainsFunc(l.on, func(on traffic) bool { return on.name == t.name }) {
							_, ours := r.best(l.ours)
							_, theirs := r.best(l.theirs)
							ratios[j][i] = append(ratios[j][i], theirs/ours)
						}
					}
				}
			}
		}
	}
	leadHeading()
	for j, l := range leads {
		leadRow(l.label, ratios[j])
	}
}

func leadHeading() { heading("Geometric mean (and worst cell), by goroutines", "lead", "1", "2", "8") }

// leadRow sums up the ratios of each count of goroutines.
func leadRow(label string, ratios [][]float64) {
	cells := []string{label}
	for _, r := range ratios {
		cells = append(cells, fmt.Sprintf("%s (%.2f)", factor(geoMean(r)), slices.Min(r)))
	}
	row(cells...)
}

func parallel() {
	sharded := []string{"freelru", "freelru-roomy", "phuslu"}
	all := append([]string{"otter"}, sharded...)
	serverGrid("Shared between goroutines", sharedEntrants[uint64], sharedEntrants[string], []lead{
		{"linkedlist over freelru and phuslu", []string{"linkedlist"}, sharded, nil},
		{"twomap over those and otter, hot set", []string{"twomap"}, all, []traffic{hotSet}},
		{"the same, other traffic", []string{"twomap"}, all, []traffic{zipf09, misses}},
		{"one lock over hashicorp", []string{"one lock"}, []string{"hashicorp"}, nil},
	})
}

func timed() {
	both := []string{"linkedlist", "twomap"}
	serverGrid("With a lifetime", timedEntrants[uint64], timedEntrants[string], []lead{
		{"the better of ours over expirable, freelru and otter", both, []string{"expirable", "freelru", "otter"}, nil},
		{"the same over phuslu, whose clock is coarse", both, []string{"phuslu"}, nil},
	})
}
