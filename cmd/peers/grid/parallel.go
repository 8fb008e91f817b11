package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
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

	both    = []string{"linkedlist", "twomap"}
	sharded = []string{"freelru", "freelru-roomy", "phuslu"}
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

func parallel() {
	all := append([]string{"otter"}, sharded...)
	serverGrid("Shared between goroutines", requesting(sharedEntrants[uint64]), requesting(sharedEntrants[string]), []lead{
		{"linkedlist over freelru and phuslu", []string{"linkedlist"}, sharded, nil},
		{"twomap over those and otter, hot set", []string{"twomap"}, all, []traffic{hotSet}},
		{"the same, other traffic", []string{"twomap"}, all, []traffic{zipf09, misses}},
		{"one lock over hashicorp", []string{"one lock"}, []string{"hashicorp"}, nil},
	})
}

// tick is that of phuslu's clock.
const tick = time.Second

func coarseEntrants[K comparable](capacity int) []bench.Entrant[K, uint64] {
	type cache = *expiring.Cache[K, uint64]
	coarse := expiring.CoarseClock[K, uint64](tick)
	return append(timedEntrants[K](capacity),
		enter("coarse linkedlist", capacity, func(n int) (cache, error) { return expiring.NewSharded(linkedlist.New, n, 0, time.Hour, coarse) }),
		enter("coarse twomap", capacity, func(n int) (cache, error) { return expiring.NewSharded(twomap.New, n, 0, time.Hour, coarse) }))
}

func timed() {
	serverGrid("With a lifetime", requesting(coarseEntrants[uint64]), requesting(coarseEntrants[string]), []lead{
		{"the better of ours over expirable, freelru and otter", both, []string{"expirable", "freelru", "otter"}, nil},
		{"the same over phuslu, whose clock is coarse", both, []string{"phuslu"}, nil},
		{"the same with CoarseClock", []string{"coarse linkedlist", "coarse twomap"}, []string{"phuslu"}, nil},
	})
}

// overwriting returns players for whom so many percent of the requests are an Add,
// in an order that no branch predictor learns.
func overwriting[K comparable](percent int) func(int) []player[K] {
	r := rand.New(rand.NewPCG(1, 1))
	writes := make([]bool, 1<<21)
	for i := range writes {
		writes[i] = r.IntN(100) < percent
	}
	return func(capacity int) []player[K] {
		return playing(sharedEntrants[K](capacity), func(c bench.Cache[K, uint64], keys []K) {
			writes := writes[rand.IntN(len(writes)-len(keys)):]
			for i, key := range keys {
				if writes[i] {
					c.Add(key, 1)
				} else if _, ok := c.Get(key); !ok {
					c.Add(key, 0)
				}
			}
		})
	}
}

// overwrites races on keys that all fit, so that each Add replaces a value.
func overwrites() {
	all, shares := append([]string{"otter"}, sharded...), []int{0, 25, 50, 100}
	b := board{title: "With overwrites"}
	var mixes []traffic
	for i, percent := range shares {
		mixes = append(mixes, traffic{fmt.Sprint(percent, "%"), func(r, n int) ([]uint64, error) { return workload.Zipf(r, n/2, 0.9, 1) }})
		b.leads = append(b.leads, lead{"linkedlist over all peers, at " + mixes[i].name, both[:1], all, mixes[i : i+1]})
	}
	b.leads = append(b.leads, lead{"linkedlist, from 25% up", both[:1], all, mixes[1:]}, lead{"twomap, from 25% up", both[1:], all, mixes[1:]})
	for i, percent := range shares {
		b.race(mixes[i], overwriting[uint64](percent), overwriting[string](percent))
	}
	b.sumUp()
}
