package engine_test

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// The loader of keyK joins the load of keyB. Storing keyB evicts keyA, whose
// callback asks for keyK.
func TestCallbackMayWaitForALoadThatJoinedItsOwn(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
		synctest.Test(t, func(t *testing.T) {
			var c cache
			seenByCallback := 0
			c = cachetest.Must(newCache(1, lru.OnEvict(func(key, _ int, _ lru.Reason) {
				if key == keyA {
					seenByCallback = cachetest.Must(c.GetOrLoad(t.Context(), keyK, instantLoader(2)))
				}
			})))
			c.Add(keyA, 0)
			loadOfB := start(func() string {
				cachetest.Must(c.GetOrLoad(t.Context(), keyB, slowLoader(1)))
				equal(t, seenByCallback, 2)
				return "done"
			})
			loadOfK := startLoad(t.Context(), c, func(ctx context.Context, _ int) (int, error) {
				value, err := c.GetOrLoad(ctx, keyB, slowLoader(9))
				return value + 1, err
			})
			expect(t, loadOfK, "2 <nil>")
			expect(t, loadOfB, "done")
		})
	})
}

func TestCallbackMayLoadTheKeyThatExpired(t *testing.T) {
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		var c expiringCache
		c = cachetest.Must(expiring.New(s.New, 8, time.Minute, lru.OnEvict(func(key, _ int, _ lru.Reason) {
			cachetest.Must(c.GetOrCompute(t.Context(), key, slowLoader(2)))
		})))
		c.Add(keyK, 1)
		time.Sleep(time.Minute)
		expect(t, startCompute(t.Context(), c, slowLoader(3)), "2 <nil>")
	})
}

// The second miss sweeps an expired entry, and its callback panics. That caller
// must not count as waiting for the load, or the load would never be cancelled.
func TestCallbackPanicDuringAMissLeavesNoWaiter(t *testing.T) {
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		c := cachetest.Must(expiring.New(s.New, 8, time.Second, lru.OnEvict(func(int, int, lru.Reason) { panic("swept") })))
		c.Add(keyA, 0)
		first := startLoad(timeout(t, time.Minute), c, hangingLoader)
		time.Sleep(time.Second)
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "panic: swept")
		expect(t, first, "0 context deadline")
	})
}

func TestCallbackPanicDuringALoadReachesTheCaller(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(newCache(1, lru.OnEvict(func(int, int, lru.Reason) { panic("evicted") })))
			c.Add(keyA, 0)
			expect(t, startLoad(t.Context(), c, slowLoader(1)), "panic: evicted")
			expect(t, startLoad(t.Context(), c, nil), "1 <nil>")
		})
	})
}

func TestCallbackThatPanicsOrExitsDoesNotStopTheOthers(t *testing.T) {
	for _, abort := range []func(){func() { panic("boom") }, runtime.Goexit} {
		eachWrapper(t, 3, time.Hour, func(t *testing.T, newCache constructor) {
			var before, after evictionLog
			aborting := lru.OnEvict(func(int, int, lru.Reason) { abort() })
			c := cachetest.Must(newCache(100, before.option(), aborting, after.option()))
			for key := range 20 {
				c.Add(key, key)
			}
			done := make(chan struct{})
			go func() {
				defer close(done)
				equal(t, panicOf(c.Purge), "boom")
			}()
			<-done
			equal(t, len(before.take()), 20)
			equal(t, len(after.take()), 20)
			equal(t, c.Len(), 0)
		})
	}
}

// Whatever a callback calls, a backlog of expired entries neither makes callbacks
// nest deeply, nor falls on one caller.
func TestCallbacksDoNotNestThroughABacklog(t *testing.T) {
	const mostCallbacksPerGet, deepestNesting = 20, 2
	tests := []struct {
		name      string
		call      func(c expiringCache, nextKey int)
		sweepsAll bool // the call has to remove every expired entry
	}{
		{name: "Contains", call: func(c expiringCache, _ int) { c.Contains(-1) }},
		{name: "Get", call: func(c expiringCache, next int) { c.Get(next) }},
		{name: "Deadline", call: func(c expiringCache, next int) { c.Deadline(next) }},
		{name: "Remove", call: func(c expiringCache, next int) { c.Remove(next) }},
		{name: "Add", call: func(c expiringCache, _ int) { c.Add(-1, 0) }},
		{name: "Add of a new key", call: func(c expiringCache, next int) { c.Add(-next, 0) }},
		{name: "Add of three new keys", call: func(c expiringCache, next int) {
			for i := range 3 {
				c.Add(-3*next-i, 0)
			}
		}},
		{name: "GetOrLoad of a new key", call: func(c expiringCache, next int) {
			cachetest.Must(c.GetOrLoad(context.Background(), -next, instantLoader(0)))
		}},
		{name: "GetOrCompute", call: func(c expiringCache, _ int) {
			cachetest.Must(c.GetOrCompute(context.Background(), -1, instantLoader(0)))
		}},
		{name: "Len", call: func(c expiringCache, _ int) { c.Len() }, sweepsAll: true},
		{name: "RemoveExpired", call: func(c expiringCache, _ int) { c.RemoveExpired() }, sweepsAll: true},
		{name: "All", call: func(c expiringCache, _ int) { cachetest.Keys(c) }, sweepsAll: true},
	}
	for _, tt := range tests {
		for _, shards := range []int{1, 8} {
			eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
				entries := cachetest.Length(1000, 2000)
				var c expiringCache
				var callbacks, depth, deepest int
				onEvict := func(key, _ int, reason lru.Reason) {
					if reason != lru.Expired {
						return
					}
					callbacks++
					depth++
					deepest = max(deepest, depth)
					tt.call(c, key+1)
					depth--
				}
				c = cachetest.Must(expiring.NewSharded(s.New, 5*entries, shards, time.Minute, lru.OnEvict(onEvict)))
				for key := range entries {
					c.Add(key, key)
				}
				time.Sleep(time.Minute)

				c.Get(0)
				if callbacks > mostCallbacksPerGet && !tt.sweepsAll {
					t.Errorf("%s, %d shards: one Get ran %d callbacks", tt.name, shards, callbacks)
				}
				c.RemoveExpired()
				if callbacks != entries || deepest > deepestNesting {
					t.Errorf("%s, %d shards: %d callbacks for %d entries, nested %d deep", tt.name, shards, callbacks, entries, deepest)
				}
			})
		}
	}
}

func TestAddFromACallbackTakesTheRoomOfAnExpiredEntry(t *testing.T) {
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		var c expiringCache
		c = cachetest.Must(expiring.New(s.New, 100, time.Minute, lru.OnEvict(func(key, _ int, reason lru.Reason) {
			equal(t, reason, lru.Expired)
			if key == 1 {
				for i := range 60 {
					c.Add(-1-i, 0)
				}
			}
		})))
		c.AddWithTTL(0, 0, time.Hour)
		for key := 1; key < 100; key++ {
			c.Add(key, key)
		}
		time.Sleep(time.Minute)
		c.Get(1)
		equal(t, c.Len(), 61)
	})
}

// Many writers add new keys for ten TTLs. Nothing but expiry limits the cache.
func TestSlowCallbackDoesNotLetExpiredEntriesPileUp(t *testing.T) {
	const ttl, writers = time.Second, 64
	for _, shards := range []int{1, 8} {
		synctest.Test(t, func(t *testing.T) {
			var added, reported atomic.Int64
			c := cachetest.Must(expiring.NewSharded(linkedlist.New, lru.MaxCapacity, shards, ttl, lru.OnEvict(func(int, int, lru.Reason) {
				reported.Add(1)
				time.Sleep(time.Millisecond)
			})))
			ctx := timeout(t, 10*ttl)
			var wg sync.WaitGroup
			for i := range writers {
				wg.Go(func() {
					time.Sleep(time.Duration(i) * 150 * time.Microsecond) // This keeps them out of step.
					for ctx.Err() == nil {
						c.Add(int(added.Add(1)), 0)
						time.Sleep(10 * time.Millisecond)
					}
				})
			}
			time.Sleep(9 * ttl)
			expired := added.Load()
			wg.Wait()
			live := added.Load() - expired
			if held := added.Load() - reported.Load(); held > 3*live {
				t.Errorf("%d shards hold %d entries, of which %d are live", shards, held, live)
			}
		})
	}
}

// stuckKey is the key whose callback never returns, in a cache with hangOnStuckKey.
const stuckKey = -100

// hangOnStuckKey returns an OnEvict that blocks until the test ends, for stuckKey.
func hangOnStuckKey(t *testing.T) option {
	return lru.OnEvict(func(key, _ int, _ lru.Reason) {
		if key == stuckKey {
			<-t.Context().Done()
		}
	})
}

// startStuckCallback has stuckKey expire, and leaves a goroutine in its callback.
func startStuckCallback(c expiringCache) {
	c.AddWithTTL(stuckKey, 0, time.Nanosecond)
	time.Sleep(time.Nanosecond)
	go c.Get(stuckKey)
	synctest.Wait()
}

func TestStuckCallbackDoesNotLetExpiredEntriesPileUp(t *testing.T) {
	const ttl, live = time.Second, 2000
	for _, shards := range []int{1, 8} {
		eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
			var log evictionLog
			c := cachetest.Must(expiring.NewSharded(s.New, lru.MaxCapacity, shards, ttl, hangOnStuckKey(t), log.option()))
			startStuckCallback(c)
			for key := range 10 * live {
				c.Add(key, 0)
				time.Sleep(ttl / live)
			}
			if held := 10*live - len(log.take()); held > 3*live {
				t.Errorf("%d shards hold %d entries, of which %d are live", shards, held, live)
			}
		})
	}
}

// In two tiers of caches, every call on the second comes from a loader of the first.
func TestStuckCallbackDoesNotLetExpiredEntriesPileUpBehindAnotherCache(t *testing.T) {
	const ttl, live = time.Second, 500
	synctest.Test(t, func(t *testing.T) {
		var log evictionLog
		first := cachetest.Must(expiring.New[int, int](linkedlist.New, 10, ttl))
		second := cachetest.Must(expiring.New(linkedlist.New, lru.MaxCapacity, ttl, hangOnStuckKey(t), log.option()))
		startStuckCallback(second)
		fromSecond := func(ctx context.Context, key int) (int, error) {
			return second.GetOrLoad(ctx, key, instantLoader(0))
		}
		for key := range 10 * live {
			cachetest.Must(first.GetOrLoad(t.Context(), key, fromSecond))
			time.Sleep(ttl / live)
		}
		if held := 10*live - len(log.take()); held > 3*live {
			t.Errorf("the second cache holds %d entries, of which %d are live", held, live)
		}
	})
}

// The loader fetches a page of rows, and adds them all.
func TestStuckCallbackDoesNotLetEntriesFromALoaderPileUp(t *testing.T) {
	const ttl, live, rowsPerPage = time.Second, 1000, 20
	synctest.Test(t, func(t *testing.T) {
		var log evictionLog
		c := cachetest.Must(expiring.New(linkedlist.New, lru.MaxCapacity, ttl, hangOnStuckKey(t), log.option()))
		startStuckCallback(c)
		loadPage := func(_ context.Context, key int) (int, error) {
			for i := 1; i < rowsPerPage; i++ {
				c.Add(key+i, 0)
			}
			return 0, nil
		}
		for key := 0; key < 10*live; key += rowsPerPage {
			cachetest.Must(c.GetOrLoad(t.Context(), key, loadPage))
			time.Sleep(rowsPerPage * ttl / live)
		}
		if held := 10*live - len(log.take()); held > 3*live {
			t.Errorf("the cache holds %d entries, of which %d are live", held, live)
		}
	})
}

func TestCallbackThatWaitsForAGoroutineDoesNotSetOffTheWholeBacklog(t *testing.T) {
	const entries = 10_000
	synctest.Test(t, func(t *testing.T) {
		var c expiringCache
		callbacks := 0
		c = cachetest.Must(expiring.New(linkedlist.New, entries, time.Minute, lru.OnEvict(func(int, int, lru.Reason) {
			callbacks++
			<-inBackground(func() { c.Contains(-1) })
		})))
		for key := range entries {
			c.Add(key, key)
		}
		time.Sleep(time.Minute)
		c.Get(0)
		if callbacks > 2000 {
			t.Errorf("one Get waited for %d callbacks", callbacks)
		}
	})
}
