package expiring_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

// heap returns a figure of the runtime's, after a collection.
func heap(metric string) int {
	runtime.GC()
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}

const liveBytes, scannedBytes, allocatedBytes = "/gc/heap/live:bytes", "/gc/scan/heap:bytes", "/gc/heap/allocs:bytes"

// eachLarge runs test in a bubble, on the strategies that suit many entries.
func eachLarge(t *testing.T, test func(*testing.T, strategies.Strategy[int, expiring.Entry[int]])) {
	for _, s := range strategies.All[int, expiring.Entry[int]]() {
		if s.Practical == lru.MaxCapacity {
			t.Run(s.Name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, s) }) })
		}
	}
}

func TestMassExpiry(t *testing.T) {
	entries := cachetest.Length(100_000, 1_000_000)
	for _, spread := range []int{0, 1} {
		eachLarge(t, func(t *testing.T, s strategies.Strategy[int, expiring.Entry[int]]) {
			before := heap(liveBytes)
			c := cachetest.Must(expiring.New[int, int](s.New, entries, time.Second))
			for key := range entries {
				c.AddWithTTL(key, key, time.Second+time.Duration(spread*(key*31%9973)))
			}
			full := heap(liveBytes) - before
			time.Sleep(2 * time.Second)
			c.Get(1)
			c.Add(-1, 0)
			swept := int(c.Stats().Expirations)
			if swept == 0 || swept > 100 {
				t.Errorf("two calls swept %d entries", swept)
			}
			if removed, kept := c.RemoveExpired(), heap(liveBytes)-before; removed != entries-swept || kept > full/20 || !c.Contains(-1) {
				t.Errorf("RemoveExpired removed %d, and kept %d of %d bytes", removed, kept, full)
			}
		})
	}
}

func TestMissesAloneSweep(t *testing.T) {
	eachStrategy(t, 1000, 4, func(t *testing.T, c *subject) {
		for i := range 500 {
			c.Add(fmt.Sprint(i), i)
		}
		time.Sleep(time.Minute)
		for i := range 500 {
			c.Get(fmt.Sprint("other", i))
		}
		if len(c.reports) != 500 {
			t.Errorf("%d of 500 were swept", len(c.reports))
		}
	})
}

func TestMemoryOfAFullCache(t *testing.T) {
	const entries = 100_000
	eachLarge(t, func(t *testing.T, s strategies.Strategy[int, expiring.Entry[int]]) {
		before := heap(scannedBytes)
		c := cachetest.Must(expiring.NewSharded(s.New, entries, 4, time.Hour, concurrent.MaxWeight(entries, func(int, int) int { return 1 })))
		for key := range entries {
			c.AddWithTTL(key, key, time.Duration(1+key%3)*time.Hour)
		}
		if scanned := heap(scannedBytes) - before; scanned > entries {
			t.Errorf("the collector scans %d bytes", scanned)
		}
		before = heap(allocatedBytes)
		for range c.All() {
			break
		}
		if allocated := heap(allocatedBytes) - before; allocated > entries*24*5/4 {
			t.Errorf("All allocates %d bytes", allocated)
		}
	})
}

func TestSweepEveryOutlivesAPanic(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var heard atomic.Int64
		c := cachetest.Must(expiring.NewSharded(linkedlist.New, 100, 4, time.Second, expiring.SweepEvery[int, int](time.Minute),
			lru.OnEvict(func(int, int, lru.Reason) { panic(heard.Add(1)) })))
		for round := range int64(2) {
			for key := range 10 {
				c.Add(key, key)
			}
			time.Sleep(time.Minute)
			if synctest.Wait(); heard.Load() != 10*(round+1) {
				t.Errorf("round %d: %d values were reported", round, heard.Load())
			}
		}
		runtime.KeepAlive(c)
	})
}

func TestSweepEveryLetsTheCacheGo(t *testing.T) {
	made := func() weak.Pointer[expiring.Cache[int, int]] {
		var c *expiring.Cache[int, int]
		c = cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour, expiring.SweepEvery[int, int](time.Hour),
			lru.OnEvict(func(int, int, lru.Reason) { c.Len() })))
		c.Add(1, 1)
		return weak.Make(c)
	}()
	runtime.GC()
	if runtime.GC(); made.Value() != nil {
		t.Error("the cache is still alive")
	}
}

type oddKey struct {
	number float64
	rest   any
}

func TestOddKeysThroughExpiry(t *testing.T) {
	type cache = lru.Cache[oddKey, expiring.Entry[int]]
	for _, s := range strategies.All[oddKey, expiring.Entry[int]]() {
		for _, foreign := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				c := cachetest.Must(expiring.New(func(capacity int, opts ...lru.Option[oddKey, expiring.Entry[int]]) (cache, error) {
					inner, err := s.New(capacity, opts...)
					if foreign {
						inner = struct{ cache }{inner}
					}
					return inner, err
				}, 4, 3*time.Second))
				mixOddKeys(t, c)
				c.Purge()
				c.Add(oddKey{}, 0)
				c.AddWithTTL(oddKey{number: math.NaN()}, 0, time.Second)
				time.Sleep(time.Second)
				for i := range 3 {
					c.Add(oddKey{rest: i}, 0)
				}
				if !c.Contains(oddKey{}) {
					t.Errorf("%s: a live entry gave way to an expired NaN", s.Name)
				}
			})
		}
	}
}

func mixOddKeys(t *testing.T, c *expiring.Cache[oddKey, int]) {
	r := rand.New(rand.NewPCG(1, 1))
	for step := range 1000 {
		switch n := r.IntN(20); {
		case n < 12:
			c.AddWithTTL(oddKey{number: []float64{1, 2, 3, math.NaN()}[n%4]}, step, time.Duration(r.IntN(5))*time.Second)
		case n == 12:
			func() {
				defer func() { _ = recover() }()
				c.Add(oddKey{math.NaN(), []int{}}, step)
				t.Error("an unhashable key was accepted")
			}()
		case n == 13:
			c.Purge()
		case n == 14:
			cachetest.Must(c.Resize(1 + r.IntN(8)))
		default:
			time.Sleep(time.Second)
		}
		if c.Len() != len(cachetest.Keys(c)) {
			t.Fatalf("step %d: Len is %d, and All yields %v", step, c.Len(), cachetest.Keys(c))
		}
	}
	cachetest.Must(c.Resize(4))
}
