package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// starter is the type of startLoad and startCompute.
type starter = func(context.Context, cache, loader) <-chan string

// startBatchOfOne is startLoad through GetOrLoadMany.
func startBatchOfOne(ctx context.Context, c cache, load loader) <-chan string {
	loadBatch := func(ctx context.Context, _ []int) (map[int]int, error) {
		value, err := load(ctx, keyK)
		return map[int]int{keyK: value}, err
	}
	return start(func() string {
		found, err := c.GetOrLoadMany(ctx, []int{keyK}, loadBatch)
		return fmt.Sprint(found[keyK], err)
	})
}

// everyStarter has each of the three calls that load.
var everyStarter = []starter{startLoad, startCompute, startBatchOfOne}

func TestComputeRunsOnTheCallersContext(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		ctx := timeout(t, time.Millisecond)
		load := func(got context.Context, _ int) (int, error) {
			equal(t, got, ctx)
			equal(t, c.LoadStats().Running, 1)
			time.Sleep(time.Second)
			return 1, nil
		}
		expect(t, startCompute(ctx, c, load), "1 <nil>")
		equal(t, c.LoadStats(), lru.LoadStats{})

		c.Purge()
		expect(t, startCompute(ctx, c, instantLoader(1)), "0 context deadline")
		expect(t, startCompute(t.Context(), c, nil), "0 lru: the loader is nil")
	})
}

func TestEveryKindOfLoadIsShared(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		for _, begin := range everyStarter {
			for _, join := range everyStarter {
				first := begin(t.Context(), c, slowLoader(1))
				impatient := join(timeout(t, time.Millisecond), c, slowLoader(2))
				patient := join(t.Context(), c, slowLoader(3))
				expect(t, impatient, "0 context deadline")
				expect(t, patient, "1 <nil>")
				expect(t, first, "1 <nil>")
				equal(t, c.Remove(keyK), true)
			}
		}
		equal(t, c.Stats().Loads, 9)
	})
}

func TestComputeDoesNotShareItsCallersContextError(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		first := startCompute(timeout(t, time.Millisecond), c, slowLoader(1))
		second := startCompute(t.Context(), c, slowLoader(2))
		third := startLoad(t.Context(), c, slowLoader(2))
		expect(t, first, "0 context deadline")
		expect(t, second, "2 <nil>")
		expect(t, third, "2 <nil>")
		equal(t, c.Stats(), lru.Stats{Misses: 3, Loads: 2})

		c.Purge()
		startCompute(timeout(t, time.Millisecond), c, slowLoader(1))
		answer := map[int]int{keyK: 3}
		expectBatch(t, startBatch(t.Context(), c, slowBatchLoader(t, []int{keyK}, answer, nil), keyK), answer)
	})
}

func TestComputeDoesNotShareItsCallersSocketTimeout(t *testing.T) {
	for _, loadTimeout := range []option{nil, concurrent.LoadTimeout[int, int](time.Minute)} {
		eachSmallCache(t, func(t *testing.T, c cache) {
			for _, join := range everyStarter {
				first := startCompute(lateTimeout(t, time.Second), c, socketLoader)
				second := join(t.Context(), c, slowLoader(2))
				expect(t, first, "0 i/o timeout")
				expect(t, second, "2 <nil>")
				c.Purge()
			}

			// A timeout before the caller's deadline is the backend's, and is shared.
			first := startCompute(lateTimeout(t, time.Hour), c, failingLoader(os.ErrDeadlineExceeded, time.Second))
			expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 i/o timeout")
			expect(t, first, "0 i/o timeout")
		}, loadTimeout)
	}
}

func TestComputeThatPanicsOrExits(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		for _, waiters := range []int{0, 2} {
			first := start(func() (outcome string) {
				defer func() {
					onOwnStack := strings.Contains(string(debug.Stack()), "panickingLoader")
					outcome = fmt.Sprintf("%v, on the loader's stack: %t", recover(), onOwnStack)
				}()
				_, _ = c.GetOrCompute(t.Context(), keyK, panickingLoader)
				return ""
			})
			var joined []<-chan string
			for range waiters {
				joined = append(joined, startCompute(t.Context(), c, slowLoader(2)))
			}
			expect(t, first, "boom, on the loader's stack: true")
			for _, outcome := range joined {
				expect(t, outcome, "panic: boom")
			}
		}

		startCompute(t.Context(), c, func(context.Context, int) (int, error) {
			time.Sleep(time.Second)
			runtime.Goexit()
			return 0, nil
		})
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 lru: the load ended in runtime.Goexit")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 3})
		expect(t, startCompute(t.Context(), c, slowLoader(2)), "2 <nil>")
	})
}

func TestLoadTimeoutFreesTheWaitersOfACompute(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		first := startCompute(t.Context(), c, func(ctx context.Context, _ int) (int, error) {
			<-ctx.Done()
			time.Sleep(time.Minute)
			return 0, ctx.Err()
		})
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 lru: the load took longer")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 1, Running: 1})
		expect(t, startCompute(t.Context(), c, slowLoader(3)), "3 <nil>")
		expect(t, first, "0 context deadline")
		equal(t, c.LoadStats(), lru.LoadStats{Failures: 1})
	}, concurrent.LoadTimeout[int, int](2*time.Second))
}

// A GetOrCompute may reuse the timer of an earlier one, which must not move its timeout.
func TestLoadTimeoutIsExactAfterEarlierComputes(t *testing.T) {
	const loadTimeout = 10 * time.Second
	synctest.Test(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		c := cachetest.Must(concurrent.New(linkedlist.New, 8, concurrent.LoadTimeout[int, int](loadTimeout)))
		for failures := range uint64(200) {
			for range r.IntN(4) {
				c.Remove(keyK)
				delay := time.Duration(r.IntN(10)) * time.Second
				cachetest.Must(c.GetOrCompute(t.Context(), keyK, uncancellableLoader(1, delay)))
				time.Sleep(time.Duration(r.IntN(12)) * time.Second)
			}
			c.Remove(keyK)
			began := time.Now()
			hung := startCompute(t.Context(), c, uncancellableLoader(1, time.Minute))
			expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 lru: the load took longer")
			equal(t, time.Since(began), loadTimeout)
			expect(t, hung, "1 <nil>")
			equal(t, c.LoadStats().Failures, failures+1)
		}
	})
}

func TestSharedAndPanickingComputesLeaveNoTimersBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(concurrent.New(linkedlist.New, 8, concurrent.LoadTimeout[int, int](1000*time.Hour)))
		before := heapMetric(liveBytes)
		for range 5000 {
			first := startCompute(t.Context(), c, uncancellableLoader(1, time.Second))
			expect(t, startLoad(t.Context(), c, slowLoader(2)), "1 <nil>")
			expect(t, first, "1 <nil>")
			c.Remove(keyK)
			func() {
				defer func() { _ = recover() }()
				_, _ = c.GetOrCompute(t.Context(), keyK, func(context.Context, int) (int, error) { panic("boom") })
			}()
		}
		if kept := heapMetric(liveBytes) - before; kept > 200_000 {
			t.Errorf("%d bytes stay after the loads have ended", kept)
		}
		runtime.KeepAlive(c)
	})
}

func TestHungComputeIsNotJoinedOnceAllHaveGivenUp(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		first := startCompute(timeout(t, time.Second), c, uncancellableLoader(1, time.Minute))
		expect(t, startLoad(timeout(t, 2*time.Second), c, slowLoader(2)), "0 context deadline")
		expect(t, startLoad(t.Context(), c, slowLoader(3)), "3 <nil>")
		expect(t, first, "1 <nil>")
		expectValue(t, c, keyK, 3)
	})
}

// recursiveSum returns a loader that adds up the numbers from n down to 1, by
// calling itself through c. bottom gives the value for 0.
func recursiveSum(c cache, bottom func() int) loader {
	var sum loader
	sum = func(ctx context.Context, n int) (int, error) {
		if n == 0 {
			return bottom(), nil
		}
		rest, err := c.GetOrCompute(ctx, n-1, sum)
		return n + rest, err
	}
	return sum
}

func TestDeepRecursion(t *testing.T) {
	depth := cachetest.Length(4000, 20_000)
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
		c := cachetest.Must(newCache(8))
		panicking := recursiveSum(c, func() int { panic("bottom") })
		equal(t, panicOf(func() { _, _ = c.GetOrCompute(t.Context(), depth, panicking) }), "bottom")

		sum := recursiveSum(c, func() int { return 0 })
		equal(t, cachetest.Must(c.GetOrCompute(t.Context(), depth, sum)), depth*(depth+1)/2)
		equal(t, c.LoadStats(), lru.LoadStats{Failures: uint64(depth + 1)})
	})
}

// errorList is an error that panics if it is compared with ==.
type errorList []error

func (errorList) Error() string { return "several" }

func TestValueReturnedWithAnErrorReachesEveryCaller(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		for _, err := range []error{errors.New("one"), errorList{nil}, lru.ErrNotFound} {
			for _, begin := range []starter{startLoad, startCompute} {
				first := begin(t.Context(), c, func(context.Context, int) (int, error) {
					time.Sleep(time.Second)
					return 5, err
				})
				expect(t, startLoad(t.Context(), c, nil), "0 lru: the loader is nil")
				expect(t, startLoad(t.Context(), c, slowLoader(1)), fmt.Sprint("5 ", err))
				expect(t, first, fmt.Sprint("5 ", err))
			}
		}
		equal(t, c.Len(), 0)
		equal(t, c.LoadStats().Failures, 4)
	})
}
