package engine_test

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

// whenStale runs test on caches in which k is due for a refresh, with an hour to live.
func whenStale(t *testing.T, capacity int, test func(*testing.T, cache), opts ...lru.Option[string, int]) {
	for _, s := range inners[string, expiring.Entry[int]]() {
		if capacity > s.Practical && s.Practical > 0 {
			continue
		}
		t.Run(s.Name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := cachetest.Must(expiring.NewSharded(s.New, capacity, 4, time.Hour+time.Minute, append(opts, expiring.RefreshAfter[string, int](time.Minute))...))
				c.Add("k", 1)
				time.Sleep(time.Minute)
				test(t, c)
			})
		})
	}
}

func failing(err error, delay time.Duration) loader {
	return func(context.Context, string) (int, error) {
		time.Sleep(delay)
		return 0, err
	}
}

func TestHungRefreshDoesNotBlockItsKey(t *testing.T) {
	whenStale(t, 100, func(t *testing.T, c cache) {
		expect(t, ask(t.Context(), c, func(ctx context.Context, _ string) (int, error) {
			<-ctx.Done()
			return 0, ctx.Err()
		}), "1 <nil>")
		time.Sleep(time.Hour)
		expect(t, ask(within(t, time.Second), c, constant[string](2)), "0 context deadline")
		synctest.Wait()
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Running: 1})
		expect(t, ask(t.Context(), c, slow(3)), "3 <nil>")
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Failures: 1})
	})
}

func TestHungBatchRefreshIsPassedOverKeyByKey(t *testing.T) {
	whenStale(t, 100, func(t *testing.T, c cache) {
		c.Add("a", 1)
		time.Sleep(time.Minute)
		expect(t, askMany(t.Context(), c, func(ctx context.Context, _ []string) (map[string]int, error) {
			time.Sleep(2 * time.Hour)
			return map[string]int{"a": 2, "k": 2}, ctx.Err()
		}, "a", "k"), "map[a:1 k:1]")
		time.Sleep(90 * time.Minute)
		expect(t, ask(within(t, time.Second), c, nil), "0 lru: the loader is nil")
		expect(t, ask(within(t, time.Second), c, slow(9)), "0 context deadline")
		expect(t, ask(t.Context(), c, slow(3)), "3 <nil>")
		expect(t, askMany(t.Context(), c, batch(t, "nothing", nil, nil), "a"), "map[a:2] <nil>")
		equal(t, pair(c.Peek("k")), pair(3, true))
	})
}

func TestRefreshOfADeletedRow(t *testing.T) {
	var j journal[string, int]
	gone := failing(fmt.Errorf("no such row: %w", lru.ErrNotFound), time.Second)
	whenStale(t, 100, func(t *testing.T, c cache) {
		expect(t, compute(t.Context(), c, gone), "1 <nil>")
		c.Add("k", 2) // a newer fact
		time.Sleep(time.Minute)
		expect(t, compute(t.Context(), c, gone), "2 <nil>")
		time.Sleep(time.Minute)
		j.expect(t, "k=1 Replaced, k=2 Removed")
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 2})
	}, j.option())
}

func TestNotFoundOutdatesAnOlderLoad(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		expect(t, ask(within(t, time.Millisecond), c, stubborn(1, time.Minute)), "0 context deadline")
		expect(t, ask(t.Context(), c, failing(lru.ErrNotFound, 0)), "0 lru: not found")
		time.Sleep(2 * time.Minute)
		equal(t, c.Len(), 0)
	})
}

func TestBatchWithNotFound(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		many := askMany(t.Context(), c, batch(t, "[a k]", map[string]int{"a": 1}, lru.ErrNotFound), "a", "k")
		expect(t, ask(t.Context(), c, slow(2)), "0 lru: not found")
		expect(t, many, "map[a:1] <nil>")
		ask(t.Context(), c, failing(lru.ErrNotFound, time.Second))
		expect(t, askMany(t.Context(), c, batch(t, "nothing", nil, nil), "a", "k"), "map[a:1] <nil>")
		equal(t, c.LoadStats(), lru.LoadStats{})
	})
}

func TestRefreshLimitInAnOutage(t *testing.T) {
	const keys = 5000
	whenStale(t, 4*keys, func(t *testing.T, c cache) {
		down := failing(errors.New("down"), 0)
		for range 6000 { // for a minute
			cachetest.Must(c.GetOrCompute(t.Context(), "k", down))
			time.Sleep(10 * time.Millisecond)
		}
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1, Failures: 1})
		c.Add("k", 2) // the pause is the key's, and not the value's
		time.Sleep(time.Minute)
		expect(t, ask(t.Context(), c, down), "2 <nil>")
		equal(t, c.LoadStats().Refreshes, 1)
		time.Sleep(time.Minute)
		expect(t, ask(t.Context(), c, constant[string](3)), "2 <nil>")
		expect(t, ask(t.Context(), c, nil), "3 <nil>")

		for i := range keys {
			c.Add(fmt.Sprint(i), i)
		}
		time.Sleep(time.Minute)
		var calls atomic.Int64
		for i := range keys {
			cachetest.Must(c.GetOrLoad(t.Context(), fmt.Sprint(i), func(ctx context.Context, key string) (int, error) {
				calls.Add(1)
				return stubborn(0, time.Minute)(ctx, key)
			}))
		}
		expect(t, askMany(t.Context(), c, batch(t, "[new]", map[string]int{"new": 1}, nil), "9", "new"), "map[9:9 new:1]")
		time.Sleep(10 * time.Second)
		equal(t, calls.Load(), 4)
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 6, Failures: 5, Running: 4})
		time.Sleep(time.Minute)
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 6, Failures: 5})
	}, expiring.RefreshLimit[string, int](4, 3*time.Minute), concurrent.LoadTimeout[string, int](5*time.Second))
}

func TestKeyLeftOutOfARefreshIsPaused(t *testing.T) {
	whenStale(t, 100, func(t *testing.T, c cache) {
		for range 5 {
			expect(t, askMany(t.Context(), c, batch(t, "[k]", nil, nil), "k"), "map[k:1] <nil>")
			time.Sleep(2 * time.Second)
		}
		equal(t, c.LoadStats(), lru.LoadStats{Refreshes: 1})
	}, expiring.RefreshLimit[string, int](1, time.Minute))
}
