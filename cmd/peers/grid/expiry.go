package main

import (
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
)

// runExpiry shows that no call pays for all the entries that expired before it.
func runExpiry(out *results) {
	cells := out.details("After 500,000 entries expire together, around `linkedlist` under one lock", "TTLs")
	timeMassExpiry(cells, "all the same", 0)
	timeMassExpiry(cells, "varied", 100*time.Millisecond)
}

// timeMassExpiry fills a cache with entries whose TTLs differ by up to spread,
// and waits until all have expired.
func timeMassExpiry(cells *table, row string, spread time.Duration) {
	const entries, ttl = 500_000, 500 * time.Millisecond
	random := rand.New(rand.NewPCG(1, 1))

	before := liveHeap()
	cache := must(expiring.New[uint64, uint64](linkedlist.New, entries, ttl))
	filling := timeCall(func() {
		for key := range uint64(entries) {
			cache.AddWithTTL(key, key, ttl+time.Duration(random.Int64N(int64(spread)+1)))
		}
	})
	full := liveHeap() - before
	time.Sleep(ttl + spread)

	var longest time.Duration
	for key := range uint64(1000) {
		longest = max(longest, timeCall(func() { cache.Get(key) }))
		longest = max(longest, timeCall(func() { cache.Add(entries+key, key) }))
	}
	cache.RemoveExpired()
	kept := liveHeap() - before
	runtime.KeepAlive(cache)

	cells.add(row, "filling", float64(filling), asTime)
	cells.add(row, "longest of 2,000 calls", float64(longest), asTime)
	cells.add(row, "memory kept after `RemoveExpired`", kept/full, asPercent)
}
