package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
)

// runKinds times other types of key and value.
func runKinds(out *results) {
	type (
		pair   struct{ A, B uint64 }
		record struct {
			Tenant string
			ID     uint32
		}
	)
	toPair := func(key uint64) pair { return pair{key, key >> 7} }
	toRecord := func(key uint64) record { return record{"tenant", uint32(key)} }
	// A key that was parsed from a request does not share its bytes with the stored one.
	toParsedRecord := func(key uint64) record { return record{fmt.Sprint("tenant-", key%100), uint32(key)} }
	toParsedURL := func(key uint64) string { return fmt.Sprintf("https://example.com/api/v2/items/%x?lang=en", key) }

	cells := out.details("One goroutine, other keys and values, on Zipf 0.99", "case")
	for _, capacity := range []int{16, 1000, 100_000} {
		add := func(kind string, result timings) {
			addCase(cells, comma(capacity)+", "+kind, result)
			addToOtherCases(out, "struct keys, long strings and large values", result)
		}
		s := zipf099.sequence(capacity, *rounds)
		long := sequence[string]{must(workload.Strings(s.keys, 100, 100)), s.warmup, s.lap}

		add("struct of two integers", timeKind[uint64](capacity, withKeys(s, toPair)))
		add("struct with a string", timeKind[uint64](capacity, withKeys(s, toRecord)))
		add("struct with a string, parsed", timeKind[uint64](capacity, withKeys(s, toParsedRecord)))
		add("100-byte strings", timeKind[uint64](capacity, long))
		add("URLs, parsed", timeKind[uint64](capacity, withKeys(s, toParsedURL)))
		add("256-byte values", timeKind[[32]uint64](capacity, s))
	}
}

func timeKind[V any, K comparable](capacity int, s sequence[K]) timings {
	return timeClients(clientsOf(allEntrants[K, V](capacity)), s, 1)
}

// runTraces replays public traces into new caches, so the times include growth.
func runTraces(out *results) {
	dir := os.Getenv("LRU_TRACES")
	if dir == "" {
		log.Print("skipping the section traces: LRU_TRACES is not set")
		return
	}
	cells := out.details("One goroutine, real traces from a cold start", "trace, capacity")
	for _, t := range []struct {
		file       string
		format     trace.Format
		capacities []int
	}{
		{"arc-OLTP.lis.zst", trace.ARC, []int{1000, 10_000}},
		{"lirs-sprite.trace.gz", trace.Lines, []int{16, 1000}},
		{"lirs-loop.trace.gz", trace.Lines, []int{1000, 1250}},
		{"cache2k-web07.trace.xz", trace.Int32BE, []int{1200}},
		{"cloudPhysicsIO.txt", trace.Lines, []int{1024}},
	} {
		keys := must(trace.Open(context.Background(), filepath.Join(dir, t.file), trace.Options{Format: t.format})).Ints()
		for _, capacity := range t.capacities {
			result := timeFromCold(allEntrants[uint64, uint64](capacity), keys)
			addCase(cells, t.file+", "+comma(capacity), result)
			addToOtherCases(out, "five public traces, from a cold start", result)
		}
	}
}

func timeFromCold(entrants []bench.Entrant[uint64, uint64], keys []uint64) timings {
	medians := medianOfRounds(*rounds, len(entrants), func(_, i int) float64 {
		cache := must(entrants[i].New(entrants[i].Capacity))
		return nsEach(len(keys), func() { bench.Replay(cache, keys) })
	})
	var result timings
	for i, e := range entrants {
		result = append(result, timing{name: e.Name, ns: medians[i]})
	}
	return result
}

// runStrides replays one sequence with its keys numbered in different ways. A
// weak hash would make some patterns slower than random keys.
func runStrides(out *results) {
	const capacity = 100_000
	random := zipf099.sequence(capacity, 1).keys
	numbers := must(trace.FromKeys(context.Background(), random)).IDs()

	labels := []string{"random"}
	sequences := [][]uint64{random}
	for _, shift := range []int{0, 12, 32} {
		keys := make([]uint64, len(numbers))
		for i, n := range numbers {
			keys[i] = uint64(n) << shift
		}
		labels = append(labels, fmt.Sprintf("`i<<%d`", shift))
		sequences = append(sequences, keys)
	}

	cells := out.details("Patterned keys, on Zipf 0.99 at 100,000, from a cold start", "strategy")
	for _, e := range ourEntrants[uint64, uint64](capacity) {
		medians := medianOfRounds(*rounds, len(sequences), func(_, i int) float64 {
			cache := must(e.New(capacity))
			return nsEach(len(random), func() { bench.Replay(cache, sequences[i]) })
		})
		for i, label := range labels {
			cells.add(e.Name, label, medians[i], asTime)
		}
	}
}

// runWear times a cache that has turned over 200 times beside a new one. An index
// that kept marks for its deleted keys would have slowed down.
func runWear(out *results) {
	const capacity, evictions = 100_000, 20_000_000
	cells := out.details("After 20 million evictions, on 1% hits at 100,000", "strategy")
	s := allMisses.sequence(capacity, *rounds)
	for _, e := range ourEntrants[uint64, uint64](capacity) {
		worn := must(e.New(capacity))
		for key := range uint64(evictions + 2*capacity) {
			worn.Add(key, key)
		}
		clients := []client[uint64]{getAndAdd("new", must(e.New(capacity))), getAndAdd("worn", worn)}
		for _, t := range timeClients(clients, s, 1) {
			cells.add(e.Name, t.name, t.ns, asTime)
		}
	}
}
