package main

import (
	"context"
	"runtime"
	"runtime/pprof"
	"time"

	"golang.org/x/exp/stats"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/internal/measure"
)

// A client is a cache together with the code that calls it.
type client[K comparable] struct {
	name string
	// request makes one request for each key, and returns the number of hits.
	request func(keys []K) (hits int)
	// stop, if not nil, ends the cache's goroutines and frees its memory.
	stop func()
}

// getAndAdd returns a client whose request is a Get, and an Add if that misses.
func getAndAdd[K comparable, V any](name string, cache bench.Cache[K, V]) client[K] {
	return client[K]{
		name:    name,
		request: func(keys []K) int { return bench.Replay(cache, keys) },
	}
}

// clientsOf makes each entrant's cache, and returns a [getAndAdd] client for it.
func clientsOf[K comparable, V any](entrants []bench.Entrant[K, V]) []client[K] {
	var clients []client[K]
	for _, e := range entrants {
		clients = append(clients, getAndAdd(e.Name, must(e.New(e.Capacity))))
	}
	return clients
}

func stopAll[K comparable](clients []client[K]) {
	for _, c := range clients {
		if c.stop != nil {
			c.stop()
		}
	}
}

// A timing is what was measured for one client in one case.
type timing struct {
	name     string
	ns       float64 // wall time divided by requests, in the median lap
	hitRatio float64
}

type timings []timing

// fastest returns the shortest time among the clients with these names.
func (ts timings) fastest(names ...string) float64 {
	var best float64
	for _, t := range ts {
		for _, name := range names {
			if t.name == name && (best == 0 || t.ns < best) {
				best = t.ns
			}
		}
	}
	if best == 0 {
		panic("no client is named " + names[0])
	}
	return best
}

// chunk is how many keys a goroutine takes at a time: few enough that all the
// goroutines end together, and enough to hide the cost of handing them out.
const chunk = 1 << 10

// send makes the requests for keys from several goroutines, and returns the hits.
func (c client[K]) send(keys []K, goroutines int) (hits int) {
	request := func(from, to int) int { return c.request(keys[from:to]) }
	pprof.Do(context.Background(), pprof.Labels("cache", c.name), func(ctx context.Context) {
		if goroutines == 1 {
			// A new goroutine could run on another core, whose caches are cold.
			for from := 0; from < len(keys); from += chunk {
				hits += request(from, min(from+chunk, len(keys)))
			}
			return
		}
		hits = must(measure.Parallel(ctx, goroutines, chunk, 0, len(keys), request))
	})
	return hits
}

// timeClients measures the steady state. After the warm-up the clients take
// turns at each lap, so that a slow spell of the machine falls on all of them.
// It stops the clients when it is done.
func timeClients[K comparable](clients []client[K], s sequence[K], goroutines int) timings {
	defer stopAll(clients)
	for _, c := range clients {
		c.send(s.keys[:s.warmup], goroutines)
	}
	runtime.GC()

	hits := make([]int, len(clients))
	medians := medianOfRounds(s.rounds(), len(clients), func(round, i int) float64 {
		lap := s.keys[s.warmup+round*s.lap:][:s.lap]
		return nsEach(s.lap, func() { hits[i] += clients[i].send(lap, goroutines) })
	})

	result := make(timings, len(clients))
	for i, c := range clients {
		result[i] = timing{c.name, medians[i], float64(hits[i]) / float64(s.rounds()*s.lap)}
	}
	return result
}

// medianOfRounds samples each subject once in each round, and returns each
// subject's median.
func medianOfRounds(rounds, subjects int, sample func(round, subject int) float64) []float64 {
	samples := make([][]float64, subjects)
	for round, subject := range measure.Turns(rounds, subjects) {
		samples[subject] = append(samples[subject], sample(round, subject))
	}
	medians := make([]float64, subjects)
	for subject := range medians {
		medians[subject] = stats.Median(samples[subject])
	}
	return medians
}

func timeCall(call func()) time.Duration {
	start := time.Now()
	call()
	return time.Since(start)
}

// nsEach returns the time that work takes, divided by its n steps.
func nsEach(n int, work func()) float64 { return float64(timeCall(work)) / float64(n) }
