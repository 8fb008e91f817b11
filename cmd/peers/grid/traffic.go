package main

import (
	"math/rand/v2"

	"github.com/lru/lru/bench/workload"
)

// traffic is a pattern of requests, which scales with the capacity of the cache.
type traffic struct {
	name string
	keys func(requests, capacity int) []uint64
	// lapCapacities is the length of a lap, in multiples of the capacity. With
	// misses it is about the distance between two of twomap's batches of evictions,
	// or the median lap would leave out their cost. With none it asks for each key
	// several times, since the first request finds the processor's caches cold.
	lapCapacities int
	// headline is true for the traffic that the first table shows.
	headline bool
	// thrashing is true if nearly every request misses. No useful cache sees such
	// traffic, so it is printed but kept out of the means.
	thrashing bool
}

var (
	allHits   = hotSet("100% hits", 1, 0)
	mostHits  = hotSet("95% hits", 2, 5)
	zipf099   = zipf("Zipf 0.99", 0.99)
	zipf09    = zipf("Zipf 0.9", 0.9)
	allMisses = traffic{name: "1% hits", lapCapacities: 1, thrashing: true, keys: func(requests, capacity int) []uint64 {
		return must(workload.Uniform(requests, 100*capacity, 1))
	}}
)

// unsharedTraffic is for strategies without a wrapper.
var unsharedTraffic = []traffic{allHits, mostHits, zipf099, allMisses}

// sharedTraffic returns the traffic for sharded caches. Even at 100% hits the
// hot set is only 1/divisor of the capacity, so that no shard overflows by chance.
func sharedTraffic(divisor int) []traffic {
	return []traffic{hotSet("100% hits", divisor, 0), hotSet("95% hits", divisor, 5), zipf09}
}

// hotSet returns traffic that asks at random for a set of keys that fills
// 1/divisor of the capacity. In missPercent of the requests it asks for a key
// that is never seen again. So every cache scores the same hits, whatever its
// policy, and the times compare equal work.
func hotSet(name string, divisor, missPercent int) traffic {
	t := traffic{name: name, lapCapacities: 3, headline: missPercent == 5}
	if missPercent > 0 {
		t.lapCapacities = 100 / missPercent * (divisor - 1) / divisor
	}
	t.keys = func(requests, capacity int) []uint64 {
		random := rand.New(rand.NewPCG(1, 1))
		hot := capacity / divisor
		keys := make([]uint64, requests)
		for i := range keys {
			// The sequence opens with the whole hot set, for the warm-up to load.
			if i < hot || random.IntN(100) < missPercent {
				keys[i] = random.Uint64()
			} else {
				keys[i] = keys[random.IntN(hot)]
			}
		}
		return keys
	}
	return t
}

// zipf returns traffic that draws from ten times as many keys as the capacity.
func zipf(name string, exponent float64) traffic {
	return traffic{name: name, lapCapacities: 2, keys: func(requests, capacity int) []uint64 {
		return must(workload.Zipf(requests, 10*capacity, exponent, 1))
	}}
}

// A sequence is the keys of one benchmark: a warm-up, and then a lap for each
// round. No part is replayed, since that would turn misses into hits.
type sequence[K comparable] struct {
	keys        []K
	warmup, lap int // lengths
}

// shortestLap outlasts the refilling of the processor's caches after another
// cache's turn, and is too long for a branch predictor to learn.
const shortestLap = 1 << 16

// longLap is a length at which one lap evens out the machine's interruptions. A
// longer lap counts as several rounds, which keeps the large cases short.
const longLap = 1 << 18

func (t traffic) sequence(capacity, rounds int) sequence[uint64] {
	lap := max(shortestLap, t.lapCapacities*capacity)
	if lap > longLap {
		rounds = max(rounds*longLap/lap, 1)
	}
	warmup := max(lap, 3*capacity)
	return sequence[uint64]{t.keys(warmup+rounds*lap, capacity), warmup, lap}
}

func (s sequence[K]) rounds() int { return (len(s.keys) - s.warmup) / s.lap }

// withStrings returns the sequence with a string of 8 to 32 bytes for each key.
func withStrings(s sequence[uint64]) sequence[string] {
	return sequence[string]{must(workload.Strings(s.keys, 8, 32)), s.warmup, s.lap}
}

// withKeys returns the sequence with convert(key) for each key.
func withKeys[K comparable](s sequence[uint64], convert func(uint64) K) sequence[K] {
	keys := make([]K, len(s.keys))
	for i, key := range s.keys {
		keys[i] = convert(key)
	}
	return sequence[K]{keys, s.warmup, s.lap}
}

// distinctKeys returns n different keys.
func distinctKeys(n int) []uint64 {
	if n == 0 {
		return nil
	}
	return must(workload.Loop(n, n, 1))
}
