package main

import (
	"context"
	"log"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// The section stalls shows how long a call on the whole cache can delay a Get. A
// call that visits one shard at a time delays it by about one shard's work. One
// that holds every lock delays it for the whole call.

const stallEntries = 10_000_000

// A shardedCache is a cache from concurrent or expiring.
type shardedCache interface {
	lru.Cache[uint64, uint64]
	Stats() lru.Stats
	Shards() int
	GetOrCompute(ctx context.Context, key uint64, load loader[uint64]) (uint64, error)
}

// An operation is work on the whole of a full cache.
type operation struct {
	name string
	run  func(shardedCache)
	// idle is true for the baseline, which does no work on any shard.
	idle bool
}

var operations = []operation{
	{name: "nothing", idle: true, run: func(shardedCache) { time.Sleep(300 * time.Millisecond) }},
	{name: "`Stats` during `All`", run: statsDuringAll},
	{name: "`Resize` to double", run: func(c shardedCache) { must(c.Resize(2 * c.Cap())) }},
	{name: "`Resize` to half", run: func(c shardedCache) { must(c.Resize(c.Cap() / 2)) }},
	{name: "`Purge` with a callback", run: func(c shardedCache) { c.Purge() }},
}

func runStalls(out *results) {
	callback := lru.OnEvict(func(uint64, uint64, lru.Reason) {})
	measureStalls(out.summary("The longest `Get` among 10 million entries, `expiring` around `linkedlist`", "during"),
		func(capacity, shards int) shardedCache {
			return must(expiring.NewSharded(linkedlist.New, capacity, shards, longTTL, callback))
		})
	measureStalls(out.details("The longest `Get` among 10 million entries, `concurrent` around `twomap`", "during"),
		func(capacity, shards int) shardedCache {
			return must(concurrent.NewSharded(twomap.New, capacity, shards, callback))
		})
}

func measureStalls(cells *table, newCache func(capacity, shards int) shardedCache) {
	whole := newCache(stallEntries, 0)
	shardEntries := stallEntries / whole.Shards()
	for _, op := range operations {
		refill(whole, stallEntries)
		oneShard := newCache(shardEntries, 1)
		refill(oneShard, shardEntries)

		withoutGC(func() {
			longest, took := longestGetDuring(whole, op)
			cells.add(op.name, "longest `Get`", float64(longest), asTime)
			if !op.idle {
				cells.add(op.name, "one shard's work", float64(timeCall(func() { op.run(oneShard) })), asTime)
				cells.add(op.name, "the whole call", float64(took), asTime)
			}
		})
	}
}

// refill gives the cache this capacity, and fills it if it is not nearly full.
// Making one of this size takes seconds, so the operations share it.
func refill(cache shardedCache, capacity int) {
	must(cache.Resize(capacity))
	if cache.Len() >= capacity-capacity/100 {
		return
	}
	var wg sync.WaitGroup
	for first := range 2 {
		wg.Go(func() {
			for key := first; key < capacity; key += 2 {
				cache.Add(uint64(key), 0)
			}
		})
	}
	wg.Wait()
}

// withoutGC collects garbage, and then runs work with the collector off. A
// collection of so large a heap takes a core for long enough to delay a Get more
// than any lock does.
func withoutGC(work func()) {
	runtime.GC()
	previous := debug.SetGCPercent(-1)
	defer debug.SetGCPercent(previous)
	work()
}

// longestGetDuring runs op while another goroutine times calls of Get. It returns
// the longest of those, and the time that op took.
func longestGetDuring(cache shardedCache, op operation) (longest, took time.Duration) {
	var done atomic.Bool
	started := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		random := rand.New(rand.NewPCG(1, 1))
		close(started)
		for !done.Load() {
			// A burst is long enough to reach every shard. The sleep after it leaves a
			// core for the operation's goroutines, so that the scheduler has no cause to
			// take this one's in the middle of a Get.
			for range 2000 {
				key := random.Uint64N(stallEntries)
				longest = max(longest, timeCall(func() { cache.Get(key) }))
			}
			time.Sleep(50 * time.Microsecond)
		}
	})
	<-started
	took = timeCall(func() { op.run(cache) })
	done.Store(true)
	wg.Wait()
	return longest, took
}

// statsDuringAll loops over the entries while another goroutine reads the counters
// every millisecond, as an eager metrics scraper might.
func statsDuringAll(cache shardedCache) {
	done := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		ticker := time.NewTicker(time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				cache.Stats()
			}
		}
	})
	entries := 0
	for range cache.All() {
		entries++
	}
	if entries == 0 {
		log.Fatal("All yielded nothing")
	}
	close(done)
	wg.Wait()
}
