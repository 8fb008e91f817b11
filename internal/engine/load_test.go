package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

func TestOneLoadForEachKey(t *testing.T) {
	const callers, keys = 100, 200
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor) {
		c := cachetest.Must(newCache(1000))
		var loads atomic.Uint64
		negate := func(_ context.Context, key int) (int, error) {
			loads.Add(1)
			return -key, nil
		}
		var wg sync.WaitGroup
		for range callers {
			wg.Go(func() {
				for key := range keys {
					value, err := c.GetOrLoad(t.Context(), key, negate)
					if value != -key || err != nil {
						t.Errorf("got %d, %v for %d", value, err, key)
					}
				}
			})
		}
		wg.Wait()
		stats := c.Stats()
		equal(t, loads.Load(), keys)
		equal(t, stats.Loads, keys)
		equal(t, stats.Hits+stats.Misses, callers*keys)
	})
}

func TestFailedLoadReachesEveryCallerAndIsNotCached(t *testing.T) {
	tests := []struct {
		fail func() error
		want string
	}{
		{func() error { return errors.New("broken") }, "0 broken"},
		{func() error { panic("boom") }, "panic: boom"},
		{func() error { return []error{}[runtime.NumCPU()] }, "panic: runtime error"},
		{func() error {
			runtime.Goexit()
			return nil
		}, "0 lru: the load ended in runtime.Goexit"},
	}
	for _, tt := range tests {
		eachSmallCache(t, func(t *testing.T, c cache) {
			load := func(context.Context, int) (int, error) {
				time.Sleep(time.Second)
				return 0, tt.fail()
			}
			var callers []<-chan string
			for range 3 {
				callers = append(callers, startLoad(t.Context(), c, load))
			}
			for _, outcome := range callers {
				expect(t, outcome, tt.want)
			}
			if c.Len() != 0 || c.Stats().Loads != 1 {
				t.Errorf("after %q: %v", tt.want, c)
			}
			expect(t, startLoad(t.Context(), c, slowLoader(2)), "2 <nil>")
		})
	}
}

func TestCancellationFailsNobodyElse(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		ctx, cancel := context.WithCancel(t.Context())
		first := startLoad(ctx, c, slowLoader(1))
		second := startLoad(t.Context(), c, slowLoader(2))
		cancelledAt := time.Now()
		cancel()
		expect(t, first, "0 context canceled")
		if time.Since(cancelledAt) > 0 {
			t.Error("the caller waited for the load")
		}
		expect(t, second, "1 <nil>")
		expect(t, startLoad(ctx, c, nil), "1 <nil>") // A hit needs no live context.
	})
}

func TestLoadersContextEndsOnlyWithTheLoad(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		var loadersContext context.Context
		cachetest.Must(c.GetOrLoad(timeout(t, time.Hour), keyA, func(ctx context.Context, _ int) (int, error) {
			loadersContext = ctx
			_, hasDeadline := ctx.Deadline()
			equal(t, hasDeadline, false)
			equal(t, ctx.Err(), nil)
			return 0, nil
		}))
		<-loadersContext.Done()
		equal(t, context.Cause(loadersContext), context.Canceled)

		// The first caller's cause does not reach a context derived from the loader's.
		var derived context.Context
		ctx, cancel := context.WithCancelCause(t.Context())
		first := startLoad(ctx, c, func(ctx context.Context, key int) (int, error) {
			var stop func()
			derived, stop = context.WithCancel(ctx)
			defer stop()
			return slowLoader(1)(derived, key)
		})
		second := startLoad(t.Context(), c, slowLoader(2))
		cancel(errors.New("the first caller's own"))
		expect(t, first, "0 context canceled")
		equal(t, context.Cause(derived), nil)
		expect(t, second, "1 <nil>")
	})
}

func TestAbandonedLoadIsCancelledAndNotJoined(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		type tag struct{}
		ctx, cancel := context.WithCancel(context.WithValue(t.Context(), tag{}, 1))
		first := startLoad(ctx, c, func(ctx context.Context, _ int) (int, error) {
			if ctx.Value(tag{}) != 1 {
				t.Error("the context has lost its values")
			}
			<-ctx.Done()
			time.Sleep(time.Millisecond)
			return 0, ctx.Err()
		})
		cancel()
		expect(t, first, "0 context canceled")
		expect(t, startLoad(ctx, c, slowLoader(3)), "0 context canceled")
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "2 <nil>")
		equal(t, c.Stats().Loads, 2)
		expectValue(t, c, keyK, 2)
	})
}

// Each load takes longer than its caller waits. The first value serves the third
// caller, and the second then replaces it.
func TestAbandonedLoadIsStillStored(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		for i, want := range []string{"0 context deadline", "0 context deadline", "1 <nil>"} {
			load := uncancellableLoader(i+1, 150*time.Millisecond)
			expect(t, startLoad(timeout(t, 100*time.Millisecond), c, load), want)
		}
		time.Sleep(time.Second)
		expectValue(t, c, keyK, 2)
	})
}

func TestUnstoredValueIsReportedUnlessACallerGotIt(t *testing.T) {
	var log evictionLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		expect(t, startLoad(timeout(t, time.Millisecond), c, uncancellableLoader(1, time.Second)), "0 context deadline")
		expect(t, startLoad(t.Context(), c, instantLoader(2)), "2 <nil>")
		time.Sleep(time.Hour / 2)
		log.expect(t, evicted{keyK, 1, lru.Replaced})
		expectValue(t, c, keyK, 2)

		c.Remove(keyK)
		waiting := startLoad(t.Context(), c, slowLoader(3))
		c.Remove(keyK)
		expect(t, waiting, "3 <nil>")
		synctest.Wait()
		log.expect(t, evicted{keyK, 2, lru.Removed})
	}, log.option())
}

func TestLoadTimeoutServesLaterCallers(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		var loadersContext context.Context
		first := start(func() string {
			_, err := c.GetOrLoad(t.Context(), keyK, func(ctx context.Context, _ int) (int, error) {
				loadersContext = ctx
				time.Sleep(time.Minute)
				return 1, nil
			})
			return fmt.Sprint(errors.Is(err, context.DeadlineExceeded))
		})
		time.Sleep(time.Second)
		second := startLoad(t.Context(), c, slowLoader(2))
		expect(t, first, "true")
		expect(t, second, "0 lru: the load took longer than LoadTimeout")
		equal(t, loadersContext.Err(), context.DeadlineExceeded)
		expect(t, startLoad(t.Context(), c, slowLoader(3)), "3 <nil>")
		time.Sleep(time.Minute)
		expectValue(t, c, keyK, 3)
	}, concurrent.LoadTimeout[int, int](2*time.Second))
}

func TestLoadIsNotStoredOverALaterWriteOrRemoval(t *testing.T) {
	tests := []struct {
		name   string
		change func(cache)
		want   int // 0 if the key is absent
	}{
		{"Remove", func(c cache) { c.Remove(keyK) }, 0},
		{"Purge", func(c cache) { c.Purge() }, 0},
		{"Add", func(c cache) { c.Add(keyK, 9) }, 9},
		{"GetOrAdd", func(c cache) { c.GetOrAdd(keyK, 9) }, 9},
		{"Resize", func(c cache) { cachetest.Must(c.Resize(5)) }, 1},
	}
	for _, tt := range tests {
		eachSmallCache(t, func(t *testing.T, c cache) {
			first := startLoad(t.Context(), c, slowLoader(1))
			second := startLoad(t.Context(), c, slowLoader(2))
			tt.change(c)
			expect(t, first, "1 <nil>")
			expect(t, second, "1 <nil>")
			if got, _ := c.Peek(keyK); got != tt.want {
				t.Errorf("after %s the value is %d, want %d", tt.name, got, tt.want)
			}
		})
	}
}

func TestCallerAfterRemoveGetsANewLoad(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		before := startLoad(t.Context(), c, slowLoader(1))
		c.Remove(keyK)
		time.Sleep(time.Millisecond)
		after := startLoad(t.Context(), c, slowLoader(2))
		expect(t, before, "1 <nil>")
		expect(t, after, "2 <nil>")
		expect(t, startLoad(t.Context(), c, nil), "2 <nil>")
	})
}

func TestNotFoundKeepsAnOlderLoadFromBeingStored(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		expect(t, startLoad(timeout(t, time.Millisecond), c, uncancellableLoader(1, time.Minute)), "0 context deadline")
		expect(t, startLoad(t.Context(), c, failingLoader(lru.ErrNotFound, 0)), "0 lru: not found")
		time.Sleep(2 * time.Minute)
		equal(t, c.Len(), 0)
	})
}

func TestLoaderMayCallTheCache(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		load := func(ctx context.Context, _ int) (int, error) {
			return c.GetOrLoad(ctx, keyA, slowLoader(c.Len()+4))
		}
		expect(t, startLoad(t.Context(), c, load), "4 <nil>")
	})
}
