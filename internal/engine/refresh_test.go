package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

var errBackendDown = errors.New("the backend is down")

// eachStaleCache runs test on caches with a RefreshAfter of one minute. In each,
// keyK has the value 1, has just become due for a refresh, and expires in an hour.
func eachStaleCache(t *testing.T, capacity int, test func(*testing.T, cache), opts ...option) {
	opts = append(opts, expiring.RefreshAfter[int, int](time.Minute))
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		if s.MaxRunCapacity > 0 && capacity > s.MaxRunCapacity {
			t.Skip("too large for this strategy")
		}
		c := cachetest.Must(expiring.NewSharded(s.New, capacity, 4, time.Hour+time.Minute, opts...))
		c.Add(keyK, 1)
		// A long run of hits turns twomap's lock-free reads on, and they must
		// notice a stale value too.
		for range 100 {
			c.Get(keyK)
		}
		time.Sleep(time.Minute)
		test(t, c)
	})
}

func TestRefresh(t *testing.T) {
	// get cancels its context on returning, which a refresh must outlive.
	get := func(t *testing.T, c cache, load loader, want int) {
		t.Helper()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if got, err := c.GetOrLoad(ctx, keyK, load); got != want || err != nil {
			t.Errorf("got %d, %v, want %d", got, err, want)
		}
	}
	tests := []struct {
		name      string
		calls     func(*testing.T, cache)
		wantValue int // 0 if the key is absent
		wantLoads uint64
	}{
		{"hits share one refresh", func(t *testing.T, c cache) {
			get(t, c, slowLoader(2), 1)
			get(t, c, slowLoader(2), 1)
		}, 2, 1},
		{"a hit tries again after a panic", func(t *testing.T, c cache) {
			get(t, c, func(context.Context, int) (int, error) { panic("dropped") }, 1)
			synctest.Wait()
			get(t, c, slowLoader(2), 1)
		}, 2, 2},
		{"a later Add wins", func(t *testing.T, c cache) {
			get(t, c, slowLoader(2), 1)
			c.Add(keyK, 3)
		}, 3, 1},
		{"a later Remove wins", func(t *testing.T, c cache) {
			get(t, c, slowLoader(2), 1)
			c.Remove(keyK)
		}, 0, 1},
		{"a miss joins the refresh", func(t *testing.T, c cache) {
			time.Sleep(time.Hour - time.Millisecond)
			get(t, c, slowLoader(2), 1)
			time.Sleep(time.Millisecond)
			get(t, c, slowLoader(2), 2)
		}, 2, 1},
		{"a key left out of a batch keeps its value", func(t *testing.T, c cache) {
			cachetest.Must(c.GetOrLoadMany(t.Context(), []int{keyK}, slowBatchLoader(t, []int{keyK}, nil, nil)))
		}, 1, 1},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			eachStaleCache(t, 8, func(t *testing.T, c cache) {
				tt.calls(t, c)
				time.Sleep(2 * time.Second)
				value, _ := c.Peek(keyK)
				equal(t, value, tt.wantValue)
				equal(t, c.Stats().Loads, tt.wantLoads)
			})
		})
	}
}

func TestHungRefreshDoesNotBlockItsKey(t *testing.T) {
	eachStaleCache(t, 100, func(t *testing.T, c cache) {
		expect(t, startLoad(t.Context(), c, hangingLoader), "1 <nil>")
		time.Sleep(time.Hour)

		// The value has expired. This miss joins the refresh, and gives up.
		expect(t, startLoad(timeout(t, time.Second), c, instantLoader(2)), "0 context deadline")
		synctest.Wait()
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Running: 1})

		// The next miss starts a new load, which cancels the refresh.
		expect(t, startLoad(t.Context(), c, slowLoader(3)), "3 <nil>")
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Failures: 1})
	})
}

func TestHungBatchRefreshIsGivenUpKeyByKey(t *testing.T) {
	eachStaleCache(t, 100, func(t *testing.T, c cache) {
		c.Add(keyA, 1)
		time.Sleep(time.Minute)
		hung := func(ctx context.Context, _ []int) (map[int]int, error) {
			time.Sleep(2 * time.Hour)
			return map[int]int{keyA: 2, keyK: 2}, ctx.Err()
		}
		expectBatch(t, startBatch(t.Context(), c, hung, keyA, keyK), map[int]int{keyA: 1, keyK: 1})
		time.Sleep(90 * time.Minute)

		// Both values have expired. The callers of keyK give up on the refresh.
		expect(t, startLoad(timeout(t, time.Second), c, nil), "0 lru: the loader is nil")
		expect(t, startLoad(timeout(t, time.Second), c, slowLoader(9)), "0 context deadline")
		expect(t, startLoad(t.Context(), c, slowLoader(3)), "3 <nil>")

		// The refresh still serves keyA.
		expectBatch(t, startBatch(t.Context(), c, unusedBatchLoader(t), keyA), map[int]int{keyA: 2})
		expectValue(t, c, keyK, 3)
	})
}

func TestRefreshOfADeletedRow(t *testing.T) {
	var log evictionLog
	deleted := failingLoader(fmt.Errorf("no such row: %w", lru.ErrNotFound), time.Second)
	eachStaleCache(t, 100, func(t *testing.T, c cache) {
		expect(t, startCompute(t.Context(), c, deleted), "1 <nil>")
		c.Add(keyK, 2) // This write is later than the refresh, so it stays.
		time.Sleep(time.Minute)
		expect(t, startCompute(t.Context(), c, deleted), "2 <nil>")
		time.Sleep(time.Minute)
		log.expect(t, evicted{keyK, 1, lru.Replaced}, evicted{keyK, 2, lru.Removed})
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 2})
	}, log.option())
}

func TestRefreshLimitInAnOutage(t *testing.T) {
	const keys, firstKey = 5000, 1000
	eachStaleCache(t, 4*keys, func(t *testing.T, c cache) {
		// A minute of hits on one key starts one refresh.
		down := failingLoader(errBackendDown, 0)
		for range 6000 {
			cachetest.Must(c.GetOrCompute(t.Context(), keyK, down))
			time.Sleep(10 * time.Millisecond)
		}
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Failures: 1})

		// The pause belongs to the key, so it outlasts the value.
		c.Add(keyK, 2)
		time.Sleep(time.Minute)
		expect(t, startLoad(t.Context(), c, down), "2 <nil>")
		equal(t, c.LoadStats().Refreshes, 1)
		time.Sleep(time.Minute)
		expect(t, startLoad(t.Context(), c, instantLoader(3)), "2 <nil>")
		expect(t, startLoad(t.Context(), c, nil), "3 <nil>")

		// Of many stale keys, four refresh at once.
		for i := range keys {
			c.Add(firstKey+i, i)
		}
		time.Sleep(time.Minute)
		var calls atomic.Int64
		hung := func(context.Context, int) (int, error) {
			calls.Add(1)
			time.Sleep(time.Minute)
			return 0, nil
		}
		for i := range keys {
			cachetest.Must(c.GetOrLoad(t.Context(), firstKey+i, hung))
		}

		// The limit does not hold back a miss.
		load := slowBatchLoader(t, []int{keyA}, map[int]int{keyA: 1}, nil)
		expectBatch(t, startBatch(t.Context(), c, load, firstKey+9, keyA), map[int]int{firstKey + 9: 9, keyA: 1})

		time.Sleep(10 * time.Second)
		equal(t, calls.Load(), 4)
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 6, Failures: 5, Running: 4})
		time.Sleep(time.Minute)
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 6, Failures: 5})
	}, expiring.RefreshLimit[int, int](4, 3*time.Minute), concurrent.LoadTimeout[int, int](5*time.Second))
}

func TestKeyLeftOutOfARefreshIsPaused(t *testing.T) {
	eachStaleCache(t, 100, func(t *testing.T, c cache) {
		findsNothing := slowBatchLoader(t, []int{keyK}, nil, nil)
		for range 5 {
			expectBatch(t, startBatch(t.Context(), c, findsNothing, keyK), map[int]int{keyK: 1})
			time.Sleep(2 * time.Second)
		}
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1})
	}, expiring.RefreshLimit[int, int](1, time.Minute))
}

// A hit can come at the very moment of the timeout, before any timer has run.
func TestRefreshThatTimesOutIsPausedAtOnce(t *testing.T) {
	const loadTimeout, pause, attempts = time.Second, time.Minute, 20
	for _, refresh := range []loader{hangingLoader, failingLoader(errBackendDown, 2*loadTimeout)} {
		for _, startHit := range everyStarter {
			eachStaleCache(t, 100, func(t *testing.T, c cache) {
				// The order of timers that are due together varies, hence the attempts.
				for attempt := range uint64(attempts) {
					for range 4 {
						time.AfterFunc(loadTimeout, func() { cachetest.Must(c.GetOrLoad(t.Context(), keyK, refresh)) })
					}
					expect(t, startHit(t.Context(), c, refresh), "1 <nil>")
					time.Sleep(loadTimeout)
					cachetest.Must(c.GetOrLoad(t.Context(), keyK, refresh))
					time.Sleep(pause)
					if got := c.LoadStats().Refreshes; got != attempt+1 {
						t.Fatalf("%d refreshes in %d pauses", got, attempt+1)
					}
				}
			}, expiring.RefreshLimit[int, int](8, pause), concurrent.LoadTimeout[int, int](loadTimeout))
		}
	}
}

// The clock of a cache from outside a synctest bubble has negative readings inside it.
func TestPauseOfOneKeyLeavesOthersAloneOnANegativeClock(t *testing.T) {
	c := cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour,
		expiring.RefreshAfter[int, int](time.Second), expiring.RefreshLimit[int, int](1, time.Minute)))
	synctest.Test(t, func(t *testing.T) {
		c.Add(keyA, 1)
		time.Sleep(time.Second)
		cachetest.Must(c.GetOrLoad(t.Context(), keyA, failingLoader(errBackendDown, 0)))
		synctest.Wait()

		c.Add(keyK, 1)
		time.Sleep(time.Second)
		expect(t, startLoad(t.Context(), c, instantLoader(2)), "1 <nil>")
		expectValue(t, c, keyK, 2)
	})
}

func TestPausesOfEvictedKeysTakeNoMemory(t *testing.T) {
	const capacity = 1000
	keys := cachetest.Length(30_000, 500_000)
	failBatch := func(context.Context, []int) (map[int]int, error) { return nil, errBackendDown }
	eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
		c := cachetest.Must(expiring.New(s.New, capacity, 0,
			expiring.RefreshAfter[int, int](time.Second), expiring.RefreshLimit[int, int](capacity, 1000*time.Hour)))
		before := heapMetric(liveBytes)
		for first := 0; first < keys; first += capacity {
			batch := make([]int, capacity)
			for i := range batch {
				batch[i] = first + i
				c.Add(first+i, 0)
			}
			time.Sleep(time.Second)
			cachetest.Must(c.GetOrLoadMany(t.Context(), batch, failBatch))
			synctest.Wait()
		}
		equal(t, c.LoadStats().Failures, uint64(keys/capacity))
		if bytes := heapMetric(liveBytes) - before; bytes > 400*capacity {
			t.Errorf("%d entries take %d bytes", c.Len(), bytes)
		}
		c.Purge()
		if bytes := heapMetric(liveBytes) - before; bytes > 50_000 {
			t.Errorf("%d bytes stay after Purge", bytes)
		}
		runtime.KeepAlive(c)
	})
}

// secondsOfValue is a RefreshFunc that reads each value as a number of seconds.
func secondsOfValue(_, value int) time.Duration { return time.Duration(value) * time.Second }

func TestRefreshFuncGivesEachValueItsOwnTime(t *testing.T) {
	const never = 0
	tests := []struct {
		value        int
		refreshAfter option
		want         time.Duration
	}{
		{value: 5, want: 5 * time.Second},
		{value: 0, want: never},
		{value: -1, want: never},
		{value: 5, refreshAfter: expiring.RefreshAfter[int, int](time.Minute), want: 5 * time.Second},
		{value: 90, refreshAfter: expiring.RefreshAfter[int, int](time.Minute), want: 90 * time.Second},
		{value: 0, refreshAfter: expiring.RefreshAfter[int, int](time.Minute), want: time.Minute},
		{value: -1, refreshAfter: expiring.RefreshAfter[int, int](time.Minute), want: time.Minute},
	}
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		for _, tt := range tests {
			c := cachetest.Must(expiring.New(s.New, 8, 0, expiring.RefreshFunc(secondsOfValue), tt.refreshAfter))
			c.Add(keyK, 1) // The time of a value must not outlast it.
			c.Add(keyK, tt.value)
			var got time.Duration
			for age := time.Second; age <= 2*time.Minute && got == never; age += time.Second {
				time.Sleep(time.Second)
				cachetest.Must(c.GetOrLoad(t.Context(), keyK, instantLoader(0)))
				if c.LoadStats().Refreshes > 0 {
					got = age
				}
			}
			if got != tt.want {
				t.Errorf("value %d, with RefreshAfter %t: refreshed after %v, want %v", tt.value, tt.refreshAfter != nil, got, tt.want)
			}
		}
	})
}

// Each value lives 30 seconds, which is less than the cache's RefreshAfter.
func TestRefreshFuncKeepsCallersOfAShortLivedKeyFromWaiting(t *testing.T) {
	const life = 30
	deadline := expiring.DeadlineFunc(func(key, value int) time.Time { return time.Now().Add(secondsOfValue(key, value)) })
	beforeItExpires := expiring.RefreshFunc(func(key, value int) time.Duration { return secondsOfValue(key, value) * 2 / 3 })
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		waitsInTenMinutes := func(opts ...option) (waits int) {
			c := cachetest.Must(expiring.New(s.New, 8, time.Hour, append(opts, deadline)...))
			c.Add(keyK, life)
			for range 6000 {
				time.Sleep(100 * time.Millisecond)
				began := time.Now()
				cachetest.Must(c.GetOrLoad(t.Context(), keyK, slowLoader(life)))
				if time.Since(began) > 0 {
					waits++
				}
			}
			time.Sleep(time.Second) // The last refresh ends meanwhile.
			return waits
		}
		everyMinute := expiring.RefreshAfter[int, int](time.Minute)
		equal(t, waitsInTenMinutes(everyMinute), 20)
		equal(t, waitsInTenMinutes(everyMinute, beforeItExpires), 0)
		equal(t, waitsInTenMinutes(beforeItExpires, expiring.RefreshLimit[int, int](1, time.Second), expiring.Jitter[int, int](0.2)), 0)
	})
}

func TestPanicOfRefreshFuncChangesNothing(t *testing.T) {
	eachExpiringStrategy(t, func(t *testing.T, s expiringStrategy) {
		c := cachetest.Must(expiring.New(s.New, 8, time.Hour, expiring.RefreshFunc(func(_, value int) time.Duration {
			if value < 0 {
				panic("boom")
			}
			return time.Minute
		})))
		c.Add(keyK, 1)
		for _, store := range []func(){
			func() { c.Add(keyK, -1) },
			func() { c.AddWithTTL(keyK, -1, time.Second) },
			func() { c.GetOrAdd(keyA, -1) },
			func() { c.Update(keyK, func(int, bool) (int, bool) { return -1, true }) },
			func() { _, _ = c.GetOrLoad(t.Context(), keyA, instantLoader(-1)) },
			func() { _, _ = c.GetOrCompute(t.Context(), keyA, instantLoader(-1)) },
		} {
			equal(t, panicOf(store), "boom")
			expectEntries(t, c, map[int]int{keyK: 1})
		}
		equal(t, c.LoadStats().Running, 0)
	})
}
