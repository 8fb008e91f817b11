package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/Yiling-J/theine-go"
	hashicorp "github.com/hashicorp/golang-lru/v2"
	"github.com/hashicorp/golang-lru/v2/expirable"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// The section parallel has what the recipes leave out: caches with no TTL, other
// numbers of goroutines, overwrites, GetOrLoad, and the other peers. Its keys are
// integers.

// A group is some clients that are timed together.
type group struct {
	title       string
	clients     func(capacity int) []client[uint64]
	traffic     []traffic
	goroutines  []int
	comparisons []comparison
}

// A comparison is a row of the summary: one of our clients against the fastest
// of some others.
type comparison struct {
	label  string
	ours   string
	theirs []string
	// headline, if not empty, is the label of its row in the first table.
	headline string
}

func parallelGroups() []group {
	usual := sharedTraffic(2)
	sharded := []string{"freelru", "freelru-roomy", "phuslu", "otter"}
	exactClock := []string{"expirable", "freelru", "otter"}
	return []group{
		{"`Get` and `Add`, with no TTL", plainClients, append(usual, allMisses), []int{1, 2, 8}, []comparison{
			{label: "`linkedlist`, against freelru, phuslu and otter", ours: "linkedlist", theirs: sharded, headline: "`Get` and `Add`, sharded, with no TTL"},
			{label: "`twomap`, against the same", ours: "twomap", theirs: sharded},
			{label: "`linkedlist` under one lock, against hashicorp", ours: "one lock", theirs: []string{"hashicorp"}},
		}},
		{"Half of the requests overwrite a value", overwritingClients, usual[:1], []int{1, 2, 8}, []comparison{
			{label: "`linkedlist` with 50% overwrites, against freelru, phuslu and otter", ours: "linkedlist", theirs: sharded},
			{label: "`twomap` with 50% overwrites, against the same", ours: "twomap", theirs: sharded},
		}},
		{"`Get` and `Add`, with a TTL", ttlClients, usual, []int{1, 2}, []comparison{
			{label: "`linkedlist` with a TTL, against expirable, freelru and otter", ours: "linkedlist", theirs: exactClock},
			{label: "`linkedlist` with a TTL, against phuslu's coarse clock", ours: "linkedlist", theirs: []string{"phuslu"}},
			{label: "`linkedlist` with `CoarseClock`, against phuslu's", ours: "CoarseClock", theirs: []string{"phuslu"}},
		}},
		{"Read-through calls around `linkedlist`, with a TTL", loadingClients, usual, []int{1, 2}, []comparison{
			{label: "`GetOrCompute`, against otter and theine", ours: "GetOrCompute", theirs: []string{"otter", "theine"}},
			{label: "`GetOrCompute`, against phuslu's coarse clock", ours: "GetOrCompute", theirs: []string{"phuslu"}},
			{label: "`GetOrLoad`, against otter and theine", ours: "GetOrLoad", theirs: []string{"otter", "theine"}},
		}},
	}
}

func runParallel(out *results) {
	for _, g := range parallelGroups() {
		for _, t := range g.traffic {
			for _, capacity := range sharedCapacities {
				g.run(out, t, capacity)
			}
		}
	}
	countAllocations(out)
}

// run times one case of the group with each number of goroutines.
func (g group) run(out *results, t traffic, capacity int) {
	summary := out.summary("Shared between goroutines", "speed ratio, by goroutines")
	cells := out.details(g.title, "case, goroutines")
	s := t.sequence(capacity, *rounds)

	byGoroutines := map[int]timings{}
	for _, n := range g.goroutines {
		row := fmt.Sprintf("%s, %s, %d", t.name, comma(capacity), n)
		byGoroutines[n] = timeShared(cells, row, g.clients(capacity), s, n)
	}
	if t.thrashing {
		return
	}
	for _, c := range g.comparisons {
		for _, n := range g.goroutines {
			summary.add(c.label, fmt.Sprint(n), c.ratio(byGoroutines[n]), asRatio)
		}
		summary.add(c.label, "worst case with 2", c.ratio(byGoroutines[2]), asWorstRatio)
		if c.headline != "" && t.headline {
			addToHeadline(out, c.headline, byGoroutines[2], c.theirs...)
		}
	}
}

func (c comparison) ratio(result timings) float64 {
	return result.fastest(c.theirs...) / result.fastest(c.ours)
}

// A namedCache is a cache that has no client yet.
type namedCache struct {
	name  string
	cache bench.Cache[uint64, uint64]
}

// shardedCaches returns ours and the peers' that have no TTL.
func shardedCaches(capacity int) []namedCache {
	caches := []namedCache{
		{"linkedlist", must(concurrent.NewSharded[uint64, uint64](linkedlist.New, capacity, 0))},
		{"twomap", must(concurrent.NewSharded[uint64, uint64](twomap.New, capacity, 0))},
	}
	for _, e := range peers.Sharded[uint64, uint64](capacity) {
		caches = append(caches, namedCache{e.Name, must(e.New(capacity))})
	}
	return caches
}

func plainClients(capacity int) []client[uint64] {
	var clients []client[uint64]
	for _, c := range shardedCaches(capacity) {
		clients = append(clients, getAndAdd(c.name, c.cache))
	}
	return append(clients,
		getAndAdd("one lock", must(concurrent.New[uint64, uint64](linkedlist.New, capacity))),
		getAndAdd("hashicorp", must(hashicorp.New[uint64, uint64](capacity))))
}

// overwritingClients make half of their requests an Add, in an order that no
// branch predictor can learn. An overwrite counts as a hit.
func overwritingClients(capacity int) []client[uint64] {
	var clients []client[uint64]
	for _, c := range shardedCaches(capacity) {
		clients = append(clients, client[uint64]{name: c.name, request: func(keys []uint64) (hits int) {
			coin := rand.NewPCG(keys[0], 1)
			for _, key := range keys {
				if coin.Uint64()%2 == 0 {
					c.cache.Add(key, 1)
					hits++
				} else if _, ok := c.cache.Get(key); ok {
					hits++
				} else {
					c.cache.Add(key, 0)
				}
			}
			return hits
		}})
	}
	return clients
}

func newExpiringList(capacity int) *expiring.Cache[uint64, uint64] {
	return must(expiring.NewSharded[uint64, uint64](linkedlist.New, capacity, 0, longTTL))
}

func ttlClients(capacity int) []client[uint64] {
	// One second is the tick of phuslu's clock.
	coarse := must(expiring.NewSharded(linkedlist.New, capacity, 0, longTTL, expiring.CoarseClock[uint64, uint64](time.Second)))

	// hashicorp's goroutine never ends, and keeps the cache alive, so it is emptied.
	theirs := expirable.NewLRU[uint64, uint64](capacity, nil, longTTL)
	expirableClient := getAndAdd("expirable", theirs)
	expirableClient.stop = theirs.Purge

	return []client[uint64]{
		getAndAdd("linkedlist", newExpiringList(capacity)),
		getAndAdd("CoarseClock", coarse),
		expirableClient,
		getAndAdd("freelru", peers.NewFreelru[uint64, uint64](capacity, longTTL)),
		otterGetAndAdd(otterOptions[uint64](capacity, longTTL)),
		getAndAdd("phuslu", peers.NewPhusluTTL[uint64, uint64](capacity, longTTL)),
	}
}

// loadingClients all share loads. The peers run the loader in the caller's
// goroutine, as GetOrCompute does.
func loadingClients(capacity int) []client[uint64] {
	phuslu := peers.NewPhusluTTL[uint64, uint64](capacity, longTTL)
	phusluClient := withLoader("phuslu", func(load loader[uint64]) getter[uint64] {
		loadWithTTL := func(ctx context.Context, key uint64) (uint64, time.Duration, error) {
			value, err := load(ctx, key)
			return value, longTTL, err
		}
		return func(ctx context.Context, key uint64) (uint64, error) {
			value, err, _ := phuslu.GetOrLoad(ctx, key, loadWithTTL)
			return value, err
		}
	})
	return []client[uint64]{
		readThrough("GetOrCompute", newExpiringList(capacity).GetOrCompute),
		readThrough("GetOrLoad", newExpiringList(capacity).GetOrLoad),
		otterReadThrough[uint64](capacity),
		theineReadThrough(capacity),
		phusluClient,
	}
}

// theineReadThrough has one loader for all goroutines, since theine takes it when
// the cache is built. Its pool of entries is faster, and off by default.
func theineReadThrough(capacity int) client[uint64] {
	var misses atomic.Int64
	builder := theine.NewBuilder[uint64, uint64](int64(capacity)).UseEntryPool(true)
	cache := must(builder.BuildWithLoader(func(ctx context.Context, key uint64) (theine.Loaded[uint64], error) {
		misses.Add(1)
		return theine.Loaded[uint64]{Value: valueOf(key), Cost: 1, TTL: longTTL}, checkContext(ctx)
	}))
	return client[uint64]{name: "theine", stop: cache.Close, request: func(keys []uint64) int {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		for _, key := range keys {
			must(cache.Get(ctx, key))
		}
		// Some of these misses may be another goroutine's, but the sum is right.
		return len(keys) - int(misses.Swap(0))
	}}
}

// countAllocations counts those of a read-through call whose load nobody shares.
func countAllocations(out *results) {
	const capacity = 6000
	summary := out.summary("Allocations in a read-through call", "allocations")
	keys := distinctKeys(20 * capacity)
	hot := keys[:capacity/2]
	half := len(keys) / 2

	clients := loadingClients(capacity)
	defer stopAll(clients)
	for _, c := range clients {
		c.request(hot)
		summary.add("a hit", c.name, allocationsPerKey(c, slices.Repeat(hot, 10)), asTenths)
		c.request(keys[:half])
		summary.add("a miss in a full cache", c.name, allocationsPerKey(c, keys[half:]), asTenths)
	}
}

func allocationsPerKey(c client[uint64], keys []uint64) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	c.request(keys)
	runtime.ReadMemStats(&after)
	return float64(after.Mallocs-before.Mallocs) / float64(len(keys))
}
