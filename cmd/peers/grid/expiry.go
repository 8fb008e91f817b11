package main

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"golang.org/x/exp/stats"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

func liveHeap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// weighed returns the bytes that the result of build keeps alive.
func weighed[T any](build func() T) float64 {
	before := liveHeap()
	built := build()
	defer runtime.KeepAlive(built)
	return liveHeap() - before
}

// filled returns a cache that has turned over twice.
func filled(e bench.Entrant[uint64, uint64]) bench.Cache[uint64, uint64] {
	c := must(e.New(e.Capacity))
	bench.Replay(c, distinct(3*e.Capacity))
	return c
}

// bytesEach returns what a full cache keeps alive. Small ones are weighed by the batch.
func bytesEach(e bench.Entrant[uint64, uint64]) float64 {
	caches := make([]bench.Cache[uint64, uint64], min(1+100_000/e.Capacity, 200))
	return weighed(func() []bench.Cache[uint64, uint64] {
		for i := range caches {
			caches[i] = filled(e)
		}
		return caches
	}) / float64(len(caches))
}

func expiry() {
	columns := names(timedEntrants[uint64](1))
	heading("With a lifetime: bytes per unit of capacity, uint64 to uint64", append([]string{"capacity"}, columns...)...)
	for _, capacity := range []int{70_000, 500_000} {
		bytes := times{}
		for _, e := range timedEntrants[uint64](capacity) {
			bytes[e.Name] = bytesEach(e) / float64(capacity)
		}
		rowOf(comma(capacity), columns, bytes, tenths)
	}

	heading("After 500,000 entries expire together, under one lock round linkedlist", "lifetimes", "filling", "longest of 2,000 calls", "as a share", "memory kept after RemoveExpired")
	for _, spread := range []time.Duration{0, 100 * time.Millisecond} {
		var fills, pauses, kept []float64
		for range min(*rounds, 5) {
			fill, pause, share := massExpiry(spread)
			fills, pauses, kept = append(fills, fill), append(pauses, pause), append(kept, share)
		}
		fill, pause := stats.Median(fills), stats.Median(pauses)
		label := map[bool]string{true: "one", false: "many"}[spread == 0]
		row(label, study.Nanos(fill), study.Nanos(pause), fmt.Sprintf("%.3f%%", 100*pause/fill), fmt.Sprintf("%.2f%%", 100*stats.Median(kept)))
	}

	heading("Many small caches: bytes each, full, uint64 to uint64", "capacity", "linkedlist", "under one lock", "twomap", "under one lock")
	for _, capacity := range []int{16, 128, 1000} {
		cells := []string{comma(capacity)}
		for _, e := range []bench.Entrant[uint64, uint64]{
			bench.Enter("", linkedlist.New[uint64, uint64], capacity),
			enter("", capacity, func(n int) (*concurrent.Cache[uint64, uint64], error) {
				return concurrent.New[uint64, uint64](linkedlist.New, n)
			}),
			bench.Enter("", twomap.New[uint64, uint64], capacity),
			enter("", capacity, func(n int) (*concurrent.Cache[uint64, uint64], error) {
				return concurrent.New[uint64, uint64](twomap.New, n)
			}),
		} {
			cells = append(cells, comma(int(bytesEach(e))))
		}
		row(cells...)
	}
}

func massExpiry(spread time.Duration) (fill, pause, kept float64) {
	const entries, ttl = 500_000, time.Second
	before := liveHeap()
	c := must(expiring.New[uint64, uint64](linkedlist.New, entries, ttl))
	r := rand.New(rand.NewPCG(1, 1))
	fill = nsPer(1, func() {
		for key := range uint64(entries) {
			c.AddWithTTL(key, key, ttl+time.Duration(r.Int64N(int64(spread)+1)))
		}
	})
	full := liveHeap() - before
	time.Sleep(ttl + spread)
	for key := range uint64(1000) {
		pause = max(pause, nsPer(1, func() { c.Get(key) }), nsPer(1, func() { c.Add(entries+key, key) }))
	}
	c.RemoveExpired()
	defer runtime.KeepAlive(c)
	return fill, pause, (liveHeap() - before) / full
}
