package engine_test

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestMassExpiry(t *testing.T) {
	entries := cachetest.Length(100_000, 1_000_000)
	// The entries expire together, or within 10 µs in a scrambled order.
	for _, spread := range []int{0, 1} {
		eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
			before := heapMetric(liveBytes)
			c := cachetest.Must(expiring.New[int, int](s.New, entries, time.Second))
			for key := range entries {
				c.AddWithTTL(key, key, time.Second+time.Duration(spread*(key*31%9973)))
			}
			full := heapMetric(liveBytes) - before
			time.Sleep(2 * time.Second)

			c.Get(1)
			c.Add(-1, 0)
			swept := int(c.Stats().Expirations)
			if swept == 0 || swept > 100 {
				t.Errorf("two calls swept %d entries", swept)
			}

			equal(t, c.RemoveExpired(), entries-swept)
			if kept := heapMetric(liveBytes) - before; kept > full/20 {
				t.Errorf("RemoveExpired kept %d of %d bytes", kept, full)
			}
			equal(t, c.Contains(-1), true)
		})
	}
}

func TestMissesAloneSweep(t *testing.T) {
	const entries = 500
	eachTenSecondCache(t, 2*entries, 4, func(t *testing.T, c expiringCache, log *evictionLog) {
		for key := range entries {
			c.Add(key, key)
		}
		time.Sleep(time.Minute)
		for key := range entries {
			c.Get(entries + key)
		}
		equal(t, len(log.take()), entries)
	})
}

func TestMemoryOfAFullCache(t *testing.T) {
	const entries = 100_000
	const entrySize = 24 // a key, a value and a deadline
	eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
		before := heapMetric(scannedBytes)
		c := cachetest.Must(expiring.NewSharded(s.New, entries, 4, time.Hour, concurrent.MaxWeight(entries, weighOne)))
		for key := range entries {
			c.AddWithTTL(key, key, time.Duration(1+key%3)*time.Hour)
		}
		if scanned := heapMetric(scannedBytes) - before; scanned > entries {
			t.Errorf("the garbage collector scans %d bytes", scanned)
		}

		before = heapMetric(allocatedBytes)
		for range c.All() {
			break
		}
		if allocated := heapMetric(allocatedBytes) - before; allocated > entries*entrySize*5/4 {
			t.Errorf("All allocates %d bytes", allocated)
		}
	})
}

func TestSweepEveryOutlivesAPanic(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var callbacks atomic.Int64
		countAndPanic := func(int, int, lru.Reason) {
			callbacks.Add(1)
			panic("boom")
		}
		c := cachetest.Must(expiring.NewSharded(linkedlist.New, 100, 4, time.Second,
			expiring.SweepEvery[int, int](time.Minute), lru.OnEvict(countAndPanic)))
		for _, want := range []int64{10, 20} {
			for key := range 10 {
				c.Add(key, key)
			}
			time.Sleep(time.Minute)
			synctest.Wait()
			equal(t, callbacks.Load(), want)
		}
		runtime.KeepAlive(c)
	})
}

func TestSweepEveryDoesNotKeepTheCacheAlive(t *testing.T) {
	makeAndDrop := func() weak.Pointer[expiring.Cache[int, int]] {
		var c expiringCache
		c = cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour,
			expiring.SweepEvery[int, int](time.Hour), lru.OnEvict(func(int, int, lru.Reason) { c.Len() })))
		c.Add(1, 1)
		return weak.Make(c)
	}
	c := makeAndDrop()
	runtime.GC()
	runtime.GC()
	if c.Value() != nil {
		t.Error("the cache is still alive")
	}
}
