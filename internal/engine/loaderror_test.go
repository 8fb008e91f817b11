package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

// loadErrorLog records the calls of OnLoadError.
type loadErrorLog struct {
	mu   sync.Mutex // guards the fields below
	keys []int
	errs []error
}

func (l *loadErrorLog) option() option {
	return concurrent.OnLoadError[int, int](func(key int, err error) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.keys = append(l.keys, key)
		l.errs = append(l.errs, err)
	})
}

// take waits for the loads that can end, empties the log, and returns what it held.
func (l *loadErrorLog) take() (keys []int, errs []error) {
	synctest.Wait()
	l.mu.Lock()
	defer l.mu.Unlock()
	keys, errs = l.keys, l.errs
	l.keys, l.errs = nil, nil
	return keys, errs
}

// expect checks that the log has one call for each of the keys, in any order, and
// returns their errors joined.
func (l *loadErrorLog) expect(t *testing.T, want ...int) error {
	t.Helper()
	keys, errs := l.take()
	slices.Sort(keys)
	if !slices.Equal(keys, want) {
		t.Errorf("OnLoadError was called for %v, want %v: %v", keys, want, errs)
	}
	return errors.Join(errs...)
}

func exitingLoader(context.Context, int) (int, error) {
	time.Sleep(time.Second)
	runtime.Goexit()
	return 0, nil
}

func nilMapLoader(context.Context, int) (int, error) {
	time.Sleep(time.Second)
	var values map[int]int
	values[0] = 0 //nolint:staticcheck // The panic is the point.
	return 0, nil
}

// loadFailures has each way in which a loader can fail, with what the error must say.
var loadFailures = []struct {
	load  loader
	words []string
}{
	{failingLoader(errBackendDown, time.Second), []string{"the backend is down"}},
	{panickingLoader, []string{"boom", "engine_test.panickingLoader", "helpers_test.go"}},
	{nilMapLoader, []string{"assignment to entry in nil map", "engine_test.nilMapLoader"}},
	{exitingLoader, []string{"runtime.Goexit"}},
}

func TestOnLoadErrorIsCalledOnceForAFailedLoad(t *testing.T) {
	var log loadErrorLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		var failures uint64
		for _, tt := range loadFailures {
			for _, begin := range everyStarter {
				for _, callers := range []int{1, 3} {
					for range callers {
						begin(t.Context(), c, tt.load)
					}
					time.Sleep(time.Second)
					expectError(t, log.expect(t, keyK), tt.words...)
					failures++
					equal(t, c.LoadStats().Failures, failures)
				}
			}
		}
	}, log.option())
}

func TestOnLoadErrorIsCalledForAFailedRefresh(t *testing.T) {
	var log loadErrorLog
	eachStaleCache(t, 8, func(t *testing.T, c cache) {
		for _, tt := range loadFailures {
			for _, hit := range everyStarter {
				expect(t, hit(t.Context(), c, tt.load), "1 <nil>")
				time.Sleep(time.Second)
				expectError(t, log.expect(t, keyK), tt.words...)
			}
		}
	}, log.option())
}

func TestOnLoadErrorIsCalledForEachKeyThatABatchLoads(t *testing.T) {
	var log loadErrorLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		c.Add(keyC, 0)
		startLoad(t.Context(), c, slowLoader(1))
		broken := slowBatchLoader(t, []int{keyA, keyB}, nil, errBackendDown)
		expect(t, startBatch(t.Context(), c, broken, keyA, keyB, keyC, keyK, keyA), "map[] the backend is down")
		equal(t, errors.Is(log.expect(t, keyA, keyB), errBackendDown), true)
		equal(t, c.LoadStats().Failures, 1)
	}, log.option())
}

func TestOnLoadErrorIsNotCalledWithoutAFailure(t *testing.T) {
	var log loadErrorLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		notFound := failingLoader(fmt.Errorf("no such row: %w", lru.ErrNotFound), 0)
		for _, begin := range everyStarter {
			<-begin(t.Context(), c, notFound)
			<-begin(timeout(t, 0), c, slowLoader(1)) // The context has ended, so nothing loads.
			<-begin(t.Context(), c, slowLoader(1))
			c.Purge()
		}
		<-startBatch(t.Context(), c, slowBatchLoader(t, []int{keyA}, nil, nil), keyA)
		equal(t, log.expect(t), nil)
	}, log.option())
}

// The call comes at the timeout, since a hung loader may never return.
func TestOnLoadErrorIsCalledOnceAtATimeout(t *testing.T) {
	var log loadErrorLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		for _, load := range []loader{hangingLoader, uncancellableLoader(1, time.Minute), failingLoader(errBackendDown, time.Minute)} {
			for _, begin := range everyStarter {
				begin(t.Context(), c, load)
				time.Sleep(time.Second)
				equal(t, errors.Is(log.expect(t, keyK), context.DeadlineExceeded), true)
				time.Sleep(time.Minute)
				equal(t, log.expect(t), nil)
				c.Purge()
			}
		}
	}, log.option(), concurrent.LoadTimeout[int, int](time.Second))
}

func TestOnLoadErrorMayLoadTheKeyThatFailed(t *testing.T) {
	for _, loadTimeout := range []option{nil, concurrent.LoadTimeout[int, int](time.Second)} {
		eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
			synctest.Test(t, func(t *testing.T) {
				var c cache
				fallBack := concurrent.OnLoadError[int, int](func(key int, _ error) {
					equal(t, cachetest.Must(c.GetOrCompute(t.Context(), key, instantLoader(2))), 2)
				})
				c = cachetest.Must(newCache(8, fallBack, loadTimeout))
				for _, begin := range everyStarter {
					begin(t.Context(), c, failingLoader(errBackendDown, time.Minute))
					time.Sleep(2 * time.Minute)
					expectValue(t, c, keyK, 2)
					c.Purge()
				}
			})
		})
	}
}
