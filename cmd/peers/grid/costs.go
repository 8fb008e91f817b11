package main

import (
	"context"
	"runtime"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/internal/study"
)

var allNames = names(everyone[int, int](1))

func costHeading(title string) { heading(title, append([]string{"case"}, allNames...)...) }

func distinct(n int) []uint64 { return must(workload.Loop(n, n, 1)) }

func memory() {
	costHeading("Bytes per unit of capacity, uint64 to uint64, when full")
	weigh := func(entrants []bench.Entrant[uint64, uint64], capacity int) times {
		bytes, keys := times{}, distinct(3*capacity)
		for _, e := range entrants {
			bytes[e.Name] = float64(must(bench.Footprint(context.Background(), keys, e, bench.Config{})).Bytes) / float64(capacity)
		}
		return bytes
	}
	for _, capacity := range []int{16, 64, 1000, 100_000, 1_000_000} {
		rowOf(comma(capacity), allNames, weigh(everyone[uint64, uint64](capacity), capacity), tenths)
	}
	worst := times{}
	for capacity := 300; capacity < 300_000; capacity += capacity / 16 {
		for name, bytes := range weigh(everyone[uint64, uint64](capacity), capacity) {
			worst[name] = max(worst[name], bytes)
		}
	}
	rowOf("worst from 300 to 300,000", allNames, worst, tenths)
}

func filling() {
	costHeading("Making a cache and adding keys")
	for _, c := range []struct {
		label                   string
		capacity, keys, repeats int
		preallocate             bool
	}{
		{"16, empty", 16, 0, 10_000, false},
		{"16, filled", 16, 16, 10_000, false},
		{"1,000, three keys", 1000, 3, 1000, false},
		{"1,000, filled", 1000, 1000, 200, false},
		{"1,000,000, filled", 1_000_000, 1_000_000, 1, false},
		{"1,000, filled, with Preallocate", 1000, 1000, 200, true},
		{"100,000, filled, with Preallocate", 100_000, 100_000, 4, true},
		{"1,000,000, filled, with Preallocate", 1_000_000, 1_000_000, 1, true},
	} {
		entrants, keys := everyone[uint64, uint64](c.capacity), distinct(c.keys + 1)[:c.keys]
		if c.preallocate {
			copy(entrants, ours(c.capacity, lru.Preallocate[uint64, uint64](c.capacity)))
		}
		rowOf(c.label, allNames, interleave(names(entrants), *rounds, func(i, _ int) float64 {
			runtime.GC()
			return nsPer(c.repeats, func() {
				for range c.repeats {
					cache := must(entrants[i].New(c.capacity))
					for _, key := range keys {
						cache.Add(key, key)
					}
				}
			})
		}), study.Nanos)
	}
}

func pauses() {
	costHeading("Single calls, on Zipf 0.99")
	for _, capacity := range []int{1000, 100_000} {
		keys, entrants := zipf.sequence(capacity), everyone[uint64, uint64](capacity)
		growing, longest, percentile := times{}, times{}, times{}
		for _, r := range must(bench.Run(context.Background(), keys, entrants, bench.Config{Rounds: 1})) {
			growing[r.Name] = float64(r.MaxPause)
		}
		for _, r := range must(bench.Run(context.Background(), keys, entrants, bench.Config{Rounds: 1, Warmup: len(keys) / 2})) {
			longest[r.Name], percentile[r.Name] = float64(r.MaxPause), float64(r.P9999Pause)
		}
		rowOf(comma(capacity)+", full, 99.99th percentile", allNames, percentile, study.Nanos)
		rowOf(comma(capacity)+", full, longest", allNames, longest, study.Nanos)
		rowOf(comma(capacity)+", from empty, longest", allNames, growing, study.Nanos)
	}
}

func collection() {
	costHeading("One garbage collection, with a million entries")
	keys := distinct(1_000_000)
	rowOf("uint64 keys", allNames, collectionTimes(func() []uint64 { return keys }), study.Nanos)
	rowOf("string keys", allNames, collectionTimes(func() []string { return shortStrings(keys) }), study.Nanos)
}

// collectionTimes has one cache alive at a time, and nothing else to scan.
func collectionTimes[K comparable](keys func() []K) times {
	result := times{}
	for _, e := range everyone[K, uint64](1_000_000) {
		c := must(e.New(e.Capacity))
		bench.Replay(c, keys())
		runtime.GC()
		result[e.Name] = interleave([]string{e.Name}, *rounds, func(int, int) float64 { return nsPer(1, runtime.GC) })[e.Name]
		runtime.KeepAlive(c)
	}
	return result
}
