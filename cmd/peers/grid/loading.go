package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"time"

	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// loadingCaches returns ours, and then the peers.
func loadingCaches[K comparable](capacity int) []peers.Loading[K] {
	load := func(context.Context, K) (uint64, error) { return peers.Loaded, nil }
	list := func() *expiring.Cache[K, uint64] {
		return must(expiring.NewSharded[K, uint64](linkedlist.New, capacity, 0, time.Hour))
	}
	a, b, c, d := list(), must(expiring.NewSharded[K, uint64](twomap.New, capacity, 0, time.Hour)), list(), list()
	return append([]peers.Loading[K]{
		{Name: "GetOrCompute", Get: func(ctx context.Context, key K) (uint64, error) { return a.GetOrCompute(ctx, key, load) }},
		{Name: "GetOrCompute, twomap", Get: func(ctx context.Context, key K) (uint64, error) { return b.GetOrCompute(ctx, key, load) }},
		{Name: "GetOrLoad", Get: func(ctx context.Context, key K) (uint64, error) { return c.GetOrLoad(ctx, key, load) }},
		{Name: "Get and Add", Get: func(_ context.Context, key K) (uint64, error) {
			if _, ok := d.Get(key); !ok {
				d.Add(key, peers.Loaded)
			}
			return peers.Loaded, nil
		}},
	}, must(peers.ReadThrough[K](capacity, time.Hour))...)
}

// loadingPlayers give each run of keys a context of its own that can end.
func loadingPlayers[K comparable](capacity int) (players []player[K]) {
	for _, c := range loadingCaches[K](capacity) {
		players = append(players, player[K]{c.Name, func(keys []K) {
			ctx, cancel := context.WithCancel(context.Background())
			defer cancel()
			for _, key := range keys {
				if value, err := c.Get(ctx, key); value != peers.Loaded || err != nil {
					log.Fatalf("%s returned %d, %v", c.Name, value, err)
				}
			}
		}, c.Close})
	}
	return players
}

func loading() {
	compute, load, best := []string{"GetOrCompute", "GetOrCompute, twomap"}, []string{"GetOrLoad"}, []string{"otter", "theine"}
	serverGrid("Read-through calls, with a lifetime", loadingPlayers[uint64], loadingPlayers[string], []lead{
		{"GetOrCompute, the better of linkedlist and twomap, over otter and theine", compute, best, nil},
		{"GetOrCompute with linkedlist over otter and theine", compute[:1], best, nil},
		{"the same on the hot set", compute[:1], best, []traffic{hotSet}},
		{"GetOrCompute with linkedlist over phuslu", compute[:1], []string{"phuslu"}, nil},
		{"GetOrLoad with linkedlist over otter and theine", load, best, nil},
		{"GetOrLoad over our own Get, on the hot set", load, []string{"Get and Add"}, []traffic{hotSet}},
	})

	const capacity = 6000
	heading("Read-through calls: allocations in a full cache", "call", "a hit", "a miss")
	keys := distinct(40 * capacity)
	for _, p := range loadingPlayers[uint64](capacity) {
		allocations := func(keys []uint64) string {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			p.play(keys)
			runtime.ReadMemStats(&after)
			return fmt.Sprintf("%.1f", float64(after.Mallocs-before.Mallocs)/float64(len(keys)))
		}
		p.play(keys[:capacity/2])
		hit := allocations(keys[:capacity/2])
		p.play(keys[:len(keys)/2])
		if row(p.name, hit, allocations(keys[len(keys)/2:])); p.close != nil {
			p.close()
		}
	}
}
