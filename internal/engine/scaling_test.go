package engine_test

// These tests and benchmarks check that the cost of a load does not grow with the
// number of other loads in flight.

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// countingContext counts the calls that pass through it on their way up a chain
// of contexts.
type countingContext struct {
	context.Context
	calls *atomic.Int64
}

func (c countingContext) Deadline() (time.Time, bool) {
	c.calls.Add(1)
	return c.Context.Deadline()
}

func (c countingContext) Done() <-chan struct{} {
	c.calls.Add(1)
	return c.Context.Done()
}

func (c countingContext) Err() error {
	c.calls.Add(1)
	return c.Context.Err()
}

func (c countingContext) Value(key any) any {
	c.calls.Add(1)
	return c.Context.Value(key)
}

// Under LoadTimeout, each level of a recursion may derive a context from the one
// above. If it then walks that whole chain, the recursion takes quadratic time.
func TestRecursionUnderLoadTimeoutDoesNotWalkItsContexts(t *testing.T) {
	const depth = 2000
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(concurrent.New(linkedlist.New, 8, concurrent.LoadTimeout[int, int](time.Hour)))
		var calls atomic.Int64
		var countDown loader
		countDown = func(ctx context.Context, n int) (int, error) {
			if n == 0 {
				return 0, nil
			}
			time.Sleep(time.Nanosecond) // As on a real clock, each level has a later deadline.
			if _, counted := ctx.(countingContext); !counted {
				ctx = countingContext{ctx, &calls}
			}
			return c.GetOrCompute(ctx, n-1, countDown)
		}
		cachetest.Must(c.GetOrCompute(t.Context(), depth, countDown))
		if perLevel := calls.Load() / depth; perLevel > 30 {
			t.Errorf("each level makes %d calls of a context", perLevel)
		}
	})
}

// The time per load should be about the same at both depths.
func BenchmarkRecursionUnderLoadTimeout(b *testing.B) {
	for _, depth := range []int{5000, 40_000} {
		b.Run(fmt.Sprint(depth), func(b *testing.B) {
			for b.Loop() {
				c := cachetest.Must(concurrent.New(linkedlist.New, 8, concurrent.LoadTimeout[int, int](time.Hour)))
				cachetest.Must(c.GetOrCompute(b.Context(), depth, recursiveSum(c, func() int { return 0 })))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*depth), "ns/load")
		})
	}
}

// The time per load should be about the same at both depths.
func BenchmarkPanicInARecursionWithOnLoadError(b *testing.B) {
	for _, depth := range []int{50, 400} {
		b.Run(fmt.Sprint(depth), func(b *testing.B) {
			c := cachetest.Must(concurrent.New(linkedlist.New, 8, concurrent.OnLoadError[int, int](func(int, error) {})))
			panicking := recursiveSum(c, func() int { panic("bottom") })
			for b.Loop() {
				panicOf(func() { _, _ = c.GetOrCompute(b.Context(), depth, panicking) })
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*depth), "ns/load")
		})
	}
}

// The time per load should be about the same for both numbers of loads.
func BenchmarkHungLoadsOfOneKey(b *testing.B) {
	for _, loads := range []int{5000, 40_000} {
		b.Run(fmt.Sprint(loads), func(b *testing.B) {
			for b.Loop() {
				hangAndFailLoads(b, loads)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*loads), "ns/load")
		})
	}
}

// hangAndFailLoads starts loads of one key, each of which its caller abandons. It
// then lets them fail, oldest first, and waits for them.
func hangAndFailLoads(b *testing.B, loads int) {
	var failed sync.WaitGroup
	c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 8))
	releases := make([]chan struct{}, loads)
	for i := range releases {
		releases[i] = make(chan struct{})
		failed.Add(1)
		ctx, giveUp := context.WithCancel(b.Context())
		_, _ = c.GetOrLoad(ctx, keyK, func(context.Context, int) (int, error) {
			defer failed.Done()
			giveUp()
			<-releases[i]
			return 0, errBackendDown
		})
	}
	for _, release := range releases {
		close(release)
	}
	failed.Wait()
	for c.LoadStats().Running > 0 {
		time.Sleep(time.Millisecond)
	}
}
