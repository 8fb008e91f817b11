package main

import (
	"log"
	"runtime"
	"time"

	"golang.org/x/exp/stats"
	"gonum.org/v1/gonum/stat"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/internal/strategies"
)

// must stops the program on an error, which here is always a mistake in it.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// traffic is one of the three workloads that every table uses.
type traffic struct {
	name string
	keys func(requests, capacity int) ([]uint64, error)
}

var (
	allHits = traffic{"all hits", func(r, n int) ([]uint64, error) { return workload.Uniform(r, n, 1) }}
	zipf    = traffic{"Zipf 0.99", func(r, n int) ([]uint64, error) { return workload.Zipf(r, 10*n, 0.99, 1) }}
	misses  = traffic{"1% hits", func(r, n int) ([]uint64, error) { return workload.Uniform(r, 100*n, 1) }}

	traffics = []traffic{allHits, zipf, misses}
)

// sequence returns keys enough that replaying them again adds no hits, and
// that no branch predictor can learn them.
func (t traffic) sequence(capacity int) []uint64 {
	return must(t.keys(max(1<<20, 8*capacity), capacity))
}

func shortStrings(keys []uint64) []string { return must(workload.Strings(keys, 8, 32)) }

// ours returns the strategies that are meant for the capacity.
func ours[K comparable, V any](capacity int, opts ...lru.Option[K, V]) (entrants []bench.Entrant[K, V]) {
	for _, s := range strategies.All[K, V]() {
		if capacity <= s.Advised {
			entrants = append(entrants, enter(s.Name, capacity, func(n int) (lru.Cache[K, V], error) { return s.New(n, opts...) }))
		}
	}
	return entrants
}

func everyone[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	return append(ours[K, V](capacity), peers.Unlocked[K, V](capacity)...)
}

// times are nanoseconds per request, by entrant.
type times map[string]float64

// best returns the fastest of the named entrants.
func (t times) best(names []string) (name string, ns float64) {
	for _, n := range names {
		if got, ok := t[n]; ok && (name == "" || got < ns) {
			name, ns = n, got
		}
	}
	return name, ns
}

func names[K comparable, V any](entrants []bench.Entrant[K, V]) (list []string) {
	for _, e := range entrants {
		list = append(list, e.Name)
	}
	return list
}

var peerNames = names(peers.Unlocked[int, int](1))

// race measures the steady state. Each cache sees all the keys once, untimed.
// Then the caches take turns at the same lap of keys, and the median lap counts.
func race[K comparable, V any](entrants []bench.Entrant[K, V], keys []K) times {
	caches := make([]bench.Cache[K, V], len(entrants))
	for i, e := range entrants {
		caches[i] = must(e.New(e.Capacity))
		bench.Replay(caches[i], keys)
	}
	runtime.GC()
	// A lap has its share of turnovers, and outlasts the refilling of the
	// processor's caches. Short ones are repeated, for finer interleaving.
	laps := 4
	for len(keys)/laps >= 1<<16 && len(keys)/laps >= 64*entrants[0].Capacity {
		laps *= 2
	}
	lap := len(keys) / laps
	return interleave(names(entrants), *rounds*laps/4, func(i, round int) float64 {
		part := keys[round%laps*lap:][:lap]
		return nsPer(lap, func() { bench.Replay(caches[i], part) })
	})
}

// interleave measures each entrant once a round, and returns the medians.
func interleave(names []string, rounds int, measure func(entrant, round int) float64) times {
	samples := make([][]float64, len(names))
	for round := range rounds {
		for turn := range names {
			i := (turn + round) % len(names)
			samples[i] = append(samples[i], measure(i, round))
		}
	}
	medians := times{}
	for i, name := range names {
		medians[name] = stats.Median(samples[i])
	}
	return medians
}

func nsPer(n int, work func()) float64 {
	start := time.Now()
	work()
	return float64(time.Since(start)) / float64(n)
}

func geoMean(values []float64) float64 { return stat.GeometricMean(values, nil) }
