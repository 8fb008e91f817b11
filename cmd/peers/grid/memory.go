package main

import (
	"runtime"
	"slices"

	"github.com/hashicorp/golang-lru/v2/expirable"
	"github.com/maypok86/otter/v2"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// An intCache is what the section memory weighs.
type intCache = bench.Cache[uint64, uint64]

// A maker makes one kind of cache.
type maker struct {
	name     string
	newCache func() intCache
}

func runMemory(out *results) {
	weighStrategies(out)
	weighWithTTL(out)
	weighSmallCaches(out)
	weighWithMaxWeight(out)
	weighDropins(out)
}

// liveHeap returns the bytes that are reachable.
func liveHeap() float64 {
	runtime.GC()
	runtime.GC() // What a sync.Pool holds survives one collection.
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// weighFull returns the bytes that a cache keeps alive once it has turned over
// twice, and one such cache. It weighs many small caches together, so that the
// runtime's own allocations do not show.
func weighFull(capacity int, newCache func() intCache) (bytes float64, cache intCache) {
	keys := distinctKeys(3 * capacity)
	caches := make([]intCache, min(1+20_000/capacity, 200))
	before := liveHeap()
	for i := range caches {
		caches[i] = newCache()
		for _, key := range keys {
			caches[i].Add(key, key)
		}
		if o, ok := caches[i].(peers.Otter[uint64, uint64]); ok {
			o.CleanUp() // otter evicts in the background.
		}
	}
	after := liveHeap()
	runtime.KeepAlive(keys)
	runtime.KeepAlive(caches)
	return (after - before) / float64(len(caches)), caches[0]
}

func bytesPerCapacity(capacity int, newCache func() intCache) float64 {
	bytes, _ := weighFull(capacity, newCache)
	return bytes / float64(capacity)
}

func weighStrategies(out *results) {
	summary := out.summary("Bytes for each unit of capacity", "capacity")
	weigh := func(e bench.Entrant[uint64, uint64]) float64 {
		return bytesPerCapacity(e.Capacity, func() intCache { return must(e.New(e.Capacity)) })
	}
	for _, capacity := range []int{16, 64, 1000, 100_000, 1_000_000} {
		for _, e := range allEntrants[uint64, uint64](capacity) {
			summary.add(comma(capacity), e.Name, weigh(e), asTenths)
		}
	}

	// Tables that grow by doubling are at their emptiest at capacities that are not round.
	weights := map[string][]float64{}
	for capacity := 300; capacity < 100_000; capacity += capacity / 10 {
		for _, e := range allEntrants[uint64, uint64](capacity) {
			weights[e.Name] = append(weights[e.Name], weigh(e))
		}
	}
	for name, bytes := range weights {
		summary.add("worst from 300 to 100,000", name, slices.Max(bytes), asTenths)
	}
}

func weighWithTTL(out *results) {
	summary := out.summary("Bytes for each unit of capacity, sharded and with a TTL", "capacity")
	for _, capacity := range []int{70_000, 500_000} {
		for _, m := range []maker{
			{"linkedlist", func() intCache { return newExpiringList(capacity) }},
			{"twomap", func() intCache { return must(expiring.NewSharded[uint64, uint64](twomap.New, capacity, 0, longTTL)) }},
			{"expirable", func() intCache { return expirable.NewLRU[uint64, uint64](capacity, nil, longTTL) }},
			{"freelru-roomy", func() intCache { return peers.NewFreelru[uint64, uint64](capacity, longTTL) }},
			{"otter", func() intCache { return peers.NewOtter(otterOptions[uint64](capacity, longTTL)) }},
			{"phuslu", func() intCache { return peers.NewPhusluTTL[uint64, uint64](capacity, longTTL) }},
		} {
			bytes, cache := weighFull(capacity, m.newCache)
			summary.add(comma(capacity), m.name, bytes/float64(capacity), asTenths)
			release(cache)
		}
	}
}

// release empties a cache that a goroutine keeps alive. Otherwise it would be
// freed during a later weighing, or never.
func release(cache intCache) {
	switch cache := cache.(type) {
	case peers.Otter[uint64, uint64]:
		cache.InvalidateAll()
		cache.Stop()
	case *expirable.LRU[uint64, uint64]:
		cache.Purge()
	}
}

func weighSmallCaches(out *results) {
	cells := out.details("Bytes for a whole small cache", "capacity")
	for _, capacity := range []int{16, 128, 1000} {
		for _, m := range []maker{
			{"linkedlist", func() intCache { return must(linkedlist.New[uint64, uint64](capacity)) }},
			{"linkedlist under one lock", func() intCache { return must(concurrent.New[uint64, uint64](linkedlist.New, capacity)) }},
			{"twomap", func() intCache { return must(twomap.New[uint64, uint64](capacity)) }},
			{"twomap under one lock", func() intCache { return must(concurrent.New[uint64, uint64](twomap.New, capacity)) }},
		} {
			bytes, _ := weighFull(capacity, m.newCache)
			cells.add(comma(capacity), m.name, bytes, asCount)
		}
	}
}

func weighWithMaxWeight(out *results) {
	cells := out.details("Bytes for each entry, with a limit by weight", "entries")
	for _, entries := range []int{70_000, 500_000} {
		limit := int64(entries) * meanWeight
		byWeight := concurrent.MaxWeight(limit, weightOf[uint64])
		neverReached := concurrent.MaxWeight(1<<50, weightOf[uint64])
		for _, m := range []maker{
			{"linkedlist", func() intCache { return must(concurrent.NewSharded(linkedlist.New, lru.MaxCapacity, 0, byWeight)) }},
			{"twomap", func() intCache { return must(concurrent.NewSharded(twomap.New, lru.MaxCapacity, 0, byWeight)) }},
			{"otter", func() intCache {
				return peers.NewOtter(&otter.Options[uint64, uint64]{
					MaximumWeight:   uint64(limit),
					InitialCapacity: entries,
					Weigher:         func(key, value uint64) uint32 { return uint32(weightOf(key, value)) },
				})
			}},
			{"linkedlist, by count alone", func() intCache { return must(concurrent.NewSharded[uint64, uint64](linkedlist.New, entries, 0)) }},
			{"linkedlist, by count and weight", func() intCache { return must(concurrent.NewSharded(linkedlist.New, entries, 0, neverReached)) }},
		} {
			bytes, cache := weighFull(entries, m.newCache)
			held := cache.(interface{ Len() int }).Len()
			cells.add(comma(entries), m.name, bytes/float64(held), asTenths)
			release(cache)
		}
	}
}

func weighDropins(out *results) {
	const capacity = 100_000
	summary := dropinSummary(out)
	for _, r := range replacements[uint64](capacity) {
		summary.add(r.name, "bytes an entry", bytesPerCapacity(capacity, func() intCache { return r.ours() }), asCount)
		bytes, cache := weighFull(capacity, func() intCache { return r.theirs() })
		summary.add(r.name, "hashicorp's bytes", bytes/capacity, asCount)
		release(cache)
	}
}
