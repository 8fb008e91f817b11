package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
)

func convert[K any](keys []uint64, f func(uint64) K) []K {
	converted := make([]K, len(keys))
	for i, key := range keys {
		converted[i] = f(key)
	}
	return converted
}

func kinds() {
	type (
		pair  struct{ A, B uint64 }
		named struct {
			Name string
			ID   uint32
		}
	)
	ratioHeading("Other keys and values, on Zipf 0.99")
	for _, capacity := range []int{16, 1000, 100_000} {
		keys := zipf.sequence(capacity)
		label := func(kind string) string { return comma(capacity) + ", " + kind }
		ratioRow(label("struct of two integers"), race(everyone[pair, uint64](capacity), convert(keys, func(k uint64) pair { return pair{k, k >> 7} })))
		ratioRow(label("struct with a string"), race(everyone[named, uint64](capacity), convert(keys, func(k uint64) named { return named{"tenant", uint32(k)} })))
		ratioRow(label("100-byte strings"), race(everyone[string, uint64](capacity), must(workload.Strings(keys, 100, 100))))
		// A key that was parsed from a request has bytes of its own.
		ratioRow(label("struct with a string, parsed"), race(everyone[named, uint64](capacity), convert(keys, func(k uint64) named { return named{fmt.Sprint("tenant-", k%100), uint32(k)} })))
		ratioRow(label("URLs, parsed"), race(everyone[string, uint64](capacity), convert(keys, func(k uint64) string { return fmt.Sprintf("https://example.com/api/v2/items/%x?lang=en", k) })))
		ratioRow(label("256-byte values"), race(everyone[uint64, [32]uint64](capacity), keys))
	}
}

func traces() {
	dir := os.Getenv("LRU_TRACES")
	if dir == "" {
		fmt.Println("\nReal traces: skipped, as LRU_TRACES is not set.")
		return
	}
	ratioHeading("Real traces, from a cold start")
	for _, t := range []struct {
		file     string
		format   trace.Format
		capacity int
	}{
		{"arc-OLTP.lis.zst", trace.ARC, 1000},
		{"arc-OLTP.lis.zst", trace.ARC, 10_000},
		{"lirs-sprite.trace.gz", trace.Lines, 16},
		{"lirs-sprite.trace.gz", trace.Lines, 1000},
		{"lirs-loop.trace.gz", trace.Lines, 1000},
		{"lirs-loop.trace.gz", trace.Lines, 1250},
		{"cache2k-web07.trace.xz", trace.Int32BE, 1200},
		{"cloudPhysicsIO.txt", trace.Lines, 1024},
	} {
		keys := must(trace.Open(context.Background(), filepath.Join(dir, t.file), trace.Options{Format: t.format})).Ints()
		result := times{}
		for _, r := range must(bench.Run(context.Background(), keys, everyone[uint64, uint64](t.capacity), bench.Config{Rounds: *rounds})) {
			result[r.Name] = r.NsPerRequest
		}
		ratioRow(t.file+", "+comma(t.capacity), result)
	}
}

// strides replays one sequence with its keys numbered in different ways.
func strides() {
	const capacity = 100_000
	random := zipf.sequence(capacity)
	numbers := must(trace.FromKeys(context.Background(), random)).IDs()
	labels, sequences := []string{"random"}, [][]uint64{random}
	for _, shift := range []int{0, 12, 32} {
		keys := make([]uint64, len(numbers))
		for i, n := range numbers {
			keys[i] = uint64(n) << shift
		}
		labels, sequences = append(labels, fmt.Sprint("i<<", shift)), append(sequences, keys)
	}
	heading("Patterned keys, on Zipf 0.99 at 100,000: ns a request", append([]string{"strategy"}, labels...)...)
	for _, e := range ours[uint64, uint64](capacity) {
		rowOf(e.Name, labels, interleave(labels, *rounds, func(i, _ int) float64 {
			c := must(e.New(capacity))
			bench.Replay(c, sequences[i])
			return nsPer(len(random), func() { bench.Replay(c, sequences[i]) })
		}), tenths)
	}
}

// wear races a cache that has evicted a hundred million keys against a new one.
func wear() {
	const capacity, evictions = 100_000, 100_000_000
	labels := []string{"new", "worn"}
	heading("After 100 million evictions, on 1% hits at 100,000: ns a request", append([]string{"strategy"}, labels...)...)
	for _, e := range ours[uint64, uint64](capacity) {
		worn := must(e.New(capacity))
		for key := range uint64(evictions + 2*capacity) {
			worn.Add(key, key)
		}
		entrants := slices.Repeat([]bench.Entrant[uint64, uint64]{e}, 2)
		entrants[0].Name, entrants[1].Name = labels[0], labels[1]
		entrants[1].New = func(int) (bench.Cache[uint64, uint64], error) { return worn, nil }
		rowOf(e.Name, labels, race(entrants, misses.sequence(capacity)), tenths)
	}
}
