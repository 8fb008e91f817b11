package main

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

const sharedCapacity = 100_000

func sharedEntrants[K comparable]() []bench.Entrant[K, uint64] {
	type cache = bench.Cache[K, uint64]
	list, timed := linkedlist.New[K, uint64], linkedlist.New[K, expiring.Entry[uint64]]
	enter := func(name string, newCache func(int) (cache, error)) bench.Entrant[K, uint64] {
		return bench.Entrant[K, uint64]{Name: name, Capacity: sharedCapacity, New: newCache}
	}
	return slices.Concat([]bench.Entrant[K, uint64]{
		enter("sharded", func(n int) (cache, error) { return concurrent.NewSharded(list, n, 0) }),
		enter("sharded twomap", func(n int) (cache, error) { return concurrent.NewSharded(twomap.New[K, uint64], n, 0) }),
		enter("one lock", func(n int) (cache, error) { return concurrent.New(list, n) }),
	}, peers.Shared[K, uint64](sharedCapacity), []bench.Entrant[K, uint64]{
		peers.Otter[K, uint64](sharedCapacity),
		enter("expiring", func(n int) (cache, error) { return expiring.New(timed, n, time.Hour) }),
		enter("expiring sharded", func(n int) (cache, error) { return expiring.NewSharded(timed, n, 0, time.Hour) }),
		peers.Expirable[K, uint64](sharedCapacity, time.Hour),
	})
}

var goroutineCounts = []int{1, 2, 8}

// parallelRace returns wall time over all requests, for each count of
// goroutines, and the hit ratios.
func parallelRace[K comparable](keys []K) (results []times, hitRatios times) {
	entrants := sharedEntrants[K]()
	caches := make([]bench.Cache[K, uint64], len(entrants))
	hitRatios = times{}
	for i, e := range entrants {
		caches[i] = must(e.New(e.Capacity))
		bench.Replay(caches[i], keys[len(keys)/2:])
	}
	runtime.GC()
	lap, laps := len(keys)/16, 0
	for _, goroutines := range goroutineCounts {
		hits := make([]atomic.Int64, len(entrants))
		results = append(results, interleave(names(entrants), *rounds, func(i, round int) float64 {
			return nsPer(lap, func() {
				var wg sync.WaitGroup
				for part := range slices.Chunk(keys[(laps+round)%16*lap:][:lap], lap/goroutines) {
					wg.Go(func() { hits[i].Add(int64(bench.Replay(caches[i], part))) })
				}
				wg.Wait()
			})
		}))
		laps += *rounds
		for i, e := range entrants {
			hitRatios[e.Name] = float64(hits[i].Load()) / float64(lap**rounds)
		}
	}
	return results, hitRatios
}

func parallel() {
	columns, lruPeers := names(sharedEntrants[int]()), names(peers.Shared[int, int](1))
	heading("Shared between goroutines, at 100,000: wall ns a request", append([]string{"case"}, columns...)...)
	ratios := map[int]map[string][]float64{1: {}, 2: {}, 8: {}}
	for _, t := range traffics {
		capacity := sharedCapacity
		if t.name == allHits.name {
			capacity = sharedCapacity * 3 / 4 // so that no shard overflows by chance
		}
		keys := must(t.keys(1<<22, capacity))
		for _, kind := range []string{"uint64", "string"} {
			var results []times
			var hitRatios times
			if kind == "uint64" {
				results, hitRatios = parallelRace(keys)
			} else {
				results, hitRatios = parallelRace(shortStrings(keys))
			}
			for i, r := range results {
				n := goroutineCounts[i]
				rowOf(fmt.Sprintf("%s, %s, %d", t.name, kind, n), columns, r, tenths)
				_, best := r.best(lruPeers)
				for name, ratio := range map[string]float64{
					"sharded": best / r["sharded"], "one lock": r["hashicorp"] / r["one lock"],
					"expiring": r["expirable"] / r["expiring"], "expiring sharded": r["expirable"] / r["expiring sharded"],
				} {
					ratios[n][name] = append(ratios[n][name], ratio)
				}
			}
			if t.name == zipf.name && kind == "uint64" {
				rowOf("its hit ratio", columns, hitRatios, study.Percent)
			}
		}
	}
	heading("Geometric means, by goroutines", "ours", "against", "1", "2", "8")
	for _, pair := range [][]string{{"sharded", "the fastest LRU peer"}, {"one lock", "hashicorp"}, {"expiring", "expirable"}, {"expiring sharded", "expirable"}} {
		for _, n := range goroutineCounts {
			pair = append(pair, factor(geoMean(ratios[n][pair[0]])))
		}
		row(pair...)
	}
}
