package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

// compute is ask for a GetOrCompute.
func compute(ctx context.Context, c cache, load loader) <-chan string {
	return background(func() string { return fmt.Sprint(c.GetOrCompute(ctx, "k", load)) })
}

func TestComputeRunsOnTheCallersContext(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		ctx := within(t, time.Millisecond)
		expect(t, compute(ctx, c, func(got context.Context, key string) (int, error) {
			equal(t, got, ctx)
			equal(t, c.LoadStats().Running, 1)
			return stubborn(1, time.Second)(got, key)
		}), "1 <nil>")
		equal(t, c.LoadStats(), lru.LoadStats{})
		c.Purge()
		expect(t, compute(ctx, c, constant[string](1)), "0 context deadline")
		expect(t, compute(t.Context(), c, nil), "0 lru: the loader is nil")
	})
}

func TestEveryKindOfLoadIsShared(t *testing.T) {
	many := func(ctx context.Context, c cache, load loader) <-chan string {
		return background(func() string {
			found, err := c.GetOrLoadMany(ctx, []string{"k"}, func(ctx context.Context, _ []string) (map[string]int, error) {
				value, err := load(ctx, "k")
				return map[string]int{"k": value}, err
			})
			return fmt.Sprint(found["k"], err)
		})
	}
	kinds := []func(context.Context, cache, loader) <-chan string{ask, compute, many}
	inBubble(t, func(t *testing.T, c cache) {
		for _, begin := range kinds {
			for _, join := range kinds {
				first := begin(t.Context(), c, slow(1))
				impatient, patient := join(within(t, time.Millisecond), c, slow(2)), join(t.Context(), c, slow(3))
				expect(t, impatient, "0 context deadline")
				expect(t, patient, "1 <nil>")
				expect(t, first, "1 <nil>")
				equal(t, c.Remove("k"), true)
			}
		}
		equal(t, c.Stats().Loads, 9)
	})
}

func TestComputeKeepsItsCallersErrorToItself(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		first := compute(within(t, time.Millisecond), c, slow(1))
		a, b := compute(t.Context(), c, slow(2)), ask(t.Context(), c, slow(2))
		expect(t, first, "0 context deadline")
		expect(t, a, "2 <nil>")
		expect(t, b, "2 <nil>")
		equal(t, c.Stats(), lru.Stats{Misses: 3, Loads: 2})

		c.Purge()
		compute(within(t, time.Millisecond), c, slow(1))
		expect(t, askMany(t.Context(), c, batch(t, "[k]", map[string]int{"k": 3}, nil), "k"), "map[k:3] <nil>")
	})
}

func TestComputeThatEndsBadly(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		for _, joiners := range []int{0, 2} {
			stack := background(func() (stack string) {
				defer func() { stack = fmt.Sprint(recover(), strings.Contains(string(debug.Stack()), "explode")) }()
				_, _ = c.GetOrCompute(t.Context(), "k", explode)
				return ""
			})
			var joined []<-chan string
			for range joiners {
				joined = append(joined, compute(t.Context(), c, slow(2)))
			}
			expect(t, stack, "boomtrue")
			for _, outcome := range joined {
				expect(t, outcome, "panic: boom")
			}
		}
		compute(t.Context(), c, func(context.Context, string) (int, error) {
			time.Sleep(time.Second)
			runtime.Goexit()
			return 0, nil
		})
		expect(t, ask(t.Context(), c, slow(2)), "0 lru: the load ended in runtime.Goexit")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 3})
		expect(t, compute(t.Context(), c, slow(2)), "2 <nil>")
	})
}

func explode(context.Context, string) (int, error) {
	time.Sleep(time.Second)
	panic("boom")
}

func TestLoadTimeoutFreesThoseWhoJoinedACompute(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		first := compute(t.Context(), c, func(ctx context.Context, _ string) (int, error) {
			<-ctx.Done()
			time.Sleep(time.Minute)
			return 0, ctx.Err()
		})
		expect(t, ask(t.Context(), c, slow(2)), "0 lru: the load took longer")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 1, Running: 1})
		expect(t, compute(t.Context(), c, slow(3)), "3 <nil>")
		expect(t, first, "0 context deadline")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 1})
	}, concurrent.LoadTimeout[string, int](2*time.Second))
}

func TestHungComputeIsPassedOverOnceAllHaveGivenUp(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		first := compute(within(t, time.Second), c, stubborn(1, time.Minute))
		expect(t, ask(within(t, 2*time.Second), c, slow(2)), "0 context deadline")
		expect(t, ask(t.Context(), c, slow(3)), "3 <nil>")
		expect(t, first, "1 <nil>")
		equal(t, pair(c.Peek("k")), pair(3, true))
	})
}

func TestDeepRecursion(t *testing.T) {
	const depth = 20_000
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		c, bottom := cachetest.Must(newCache(8)), func() int { panic("bottom") }
		var sum func(context.Context, int) (int, error)
		sum = func(ctx context.Context, n int) (int, error) {
			if n == 0 {
				return bottom(), nil
			}
			rest, err := c.GetOrCompute(ctx, n-1, sum)
			return n + rest, err
		}
		equal(t, panicOf(func() { _, _ = c.GetOrCompute(t.Context(), depth, sum) }), "bottom")
		bottom = func() int { return 0 }
		equal(t, cachetest.Must(c.GetOrCompute(t.Context(), depth, sum)), depth*(depth+1)/2)
		equal(t, c.LoadStats(), lru.LoadStats{Failures: depth + 1})
	})
}

func TestCallbackMayLoadTheKeyThatExpired(t *testing.T) {
	eachWrapper(t, 1, time.Minute, func(t *testing.T, newCache constructor[string, int]) {
		if !under(t, "expiring") {
			t.Skip("only expiry has a miss run a callback")
		}
		synctest.Test(t, func(t *testing.T) {
			var c cache
			c = cachetest.Must(newCache(8, lru.OnEvict(func(key string, _ int, _ lru.Reason) {
				cachetest.Must(c.GetOrCompute(t.Context(), key, slow(2)))
			})))
			c.Add("k", 1)
			time.Sleep(time.Minute)
			expect(t, compute(t.Context(), c, slow(3)), "2 <nil>")
		})
	})
}

type errorList []error

func (errorList) Error() string { return "several" }

func TestValueComesWithAnyError(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		for _, err := range []error{errors.New("one"), errorList{nil}, lru.ErrNotFound} {
			for _, begin := range []func(context.Context, cache, loader) <-chan string{ask, compute} {
				first := begin(t.Context(), c, func(context.Context, string) (int, error) {
					time.Sleep(time.Second)
					return 5, err
				})
				expect(t, ask(t.Context(), c, nil), "0 lru: the loader is nil")
				expect(t, ask(t.Context(), c, slow(1)), fmt.Sprint("5 ", err))
				expect(t, first, fmt.Sprint("5 ", err))
			}
		}
		equal(t, fmt.Sprint(c.Len(), c.LoadStats().Failures), "0 4")
	})
}

func TestContextOfALoad(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		var untouched, child context.Context
		cachetest.Must(c.GetOrLoad(within(t, time.Hour), "a", func(ctx context.Context, _ string) (int, error) {
			_, dated := ctx.Deadline()
			untouched = ctx
			equal(t, fmt.Sprint(dated, ctx.Err()), "false <nil>")
			return 0, nil
		}))
		<-untouched.Done()
		equal(t, context.Cause(untouched), context.Canceled)

		ctx, cancel := context.WithCancelCause(t.Context())
		first := ask(ctx, c, func(ctx context.Context, _ string) (int, error) {
			var stop func()
			child, stop = context.WithCancel(ctx)
			defer stop()
			return slow(1)(child, "")
		})
		joined := ask(t.Context(), c, slow(2))
		cancel(errors.New("the first caller's own"))
		expect(t, first, "0 context canceled")
		equal(t, context.Cause(child), nil)
		expect(t, joined, "1 <nil>")
	})
}
