package main

import (
	"context"
	"runtime"
	"slices"
	"strconv"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
)

// The sections in this file measure what a mean time per request hides.

// runFilling times making a cache and adding keys to it.
func runFilling(out *results) {
	cells := out.details("Making a cache and adding keys", "case")
	for _, c := range []struct {
		label       string
		capacity    int
		keys        int
		repeats     int // enough for a time that the clock can measure
		preallocate bool
	}{
		{"16, empty", 16, 0, 2000, false},
		{"16, filled", 16, 16, 2000, false},
		{"1,000, three keys", 1000, 3, 500, false},
		{"1,000, filled", 1000, 1000, 100, false},
		{"1,000, filled, with `Preallocate`", 1000, 1000, 100, true},
		{"100,000, filled", 100_000, 100_000, 2, false},
		{"100,000, filled, with `Preallocate`", 100_000, 100_000, 2, true},
	} {
		keys := distinctKeys(c.keys)
		entrants := allEntrants[uint64, uint64](c.capacity)
		if c.preallocate {
			// Ours come first, so this replaces them and keeps the peers.
			copy(entrants, ourEntrants(c.capacity, lru.Preallocate[uint64, uint64](c.capacity)))
		}
		medians := medianOfRounds(*rounds, len(entrants), func(_, i int) float64 {
			runtime.GC()
			return nsEach(c.repeats, func() {
				for range c.repeats {
					cache := must(entrants[i].New(c.capacity))
					for _, key := range keys {
						cache.Add(key, key)
					}
				}
			})
		})
		for i, e := range entrants {
			cells.add(c.label, e.Name, medians[i], asTime)
		}
	}
}

// runPauses finds the slowest single calls, in a full cache and in one that grows.
func runPauses(out *results) {
	summary := out.summary("The longest single call", "cache")
	cells := out.details("The 99.99th percentile of single calls, in a full cache", "cache")
	for _, capacity := range []int{1000, 100_000} {
		// After these keys, even the batch strategies have all the storage that they will need.
		filling := distinctKeys(2 * capacity)
		s := zipf099.sequence(capacity, 1)
		entrants := allEntrants[uint64, uint64](capacity)
		whenFull := bench.Config{Rounds: 1, Warmup: len(filling) + s.warmup}
		for _, r := range must(bench.Run(context.Background(), slices.Concat(filling, s.keys), entrants, whenFull)) {
			summary.add(r.Name, comma(capacity)+", full", float64(r.MaxPause), asTime)
			cells.add(r.Name, comma(capacity), float64(r.P9999Pause), asTime)
		}
		for _, r := range must(bench.Run(context.Background(), filling, entrants, bench.Config{Rounds: 1})) {
			summary.add(r.Name, comma(capacity)+", growing", float64(r.MaxPause), asTime)
		}
	}
}

// runGC times a garbage collection while a full cache is alive.
func runGC(out *results) {
	summary := out.summary("One garbage collection, with a million entries", "cache")
	keys := distinctKeys(largeCapacity)
	timeCollections(summary, "uint64 keys", func() []uint64 { return keys })
	timeCollections(summary, "string keys", func() []string {
		texts := make([]string, len(keys))
		for i, key := range keys {
			texts[i] = strconv.FormatUint(key, 10)
		}
		return texts
	})
}

// timeCollections makes the keys anew for each cache, so that the collector has
// nothing to scan but that cache.
func timeCollections[K comparable](summary *table, column string, makeKeys func() []K) {
	for _, e := range allEntrants[K, uint64](largeCapacity) {
		cache := must(e.New(e.Capacity))
		bench.Replay(cache, makeKeys())
		runtime.GC()
		summary.add(e.Name, column, float64(timeCall(runtime.GC)), asTime)
		runtime.KeepAlive(cache)
	}
}
