package engine_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestBatchLoadsOnlyWhatIsMissing(t *testing.T) {
	const cached, unasked = 1, 2
	eachSmallCache(t, func(t *testing.T, c cache) {
		c.Add(cached, 1)
		single := startLoad(t.Context(), c, slowLoader(2))
		load := slowBatchLoader(t, []int{keyA, keyB}, map[int]int{keyA: 3, keyK: 9, unasked: 9}, nil)
		batch := startBatch(t.Context(), c, load, keyA, cached, keyK, keyA, keyB)
		expectBatch(t, batch, map[int]int{keyA: 3, cached: 1, keyK: 2})
		expect(t, single, "2 <nil>")

		stats := c.Stats()
		equal(t, stats.Hits, 1)
		equal(t, stats.Misses, 4)
		equal(t, stats.Loads, 2)
		equal(t, c.Contains(unasked), false)
		equal(t, c.Contains(keyB), false)
		expectBatch(t, startBatch(t.Context(), c, nil), nil)
	})
}

func TestSingleLoadJoinsABatch(t *testing.T) {
	tests := []struct {
		answer map[int]int
		want   string
	}{
		{map[int]int{keyK: 1}, "1 <nil>"},
		{nil, "2 <nil>"}, // The batch leaves the key out, so the single loader runs.
	}
	for _, tt := range tests {
		eachSmallCache(t, func(t *testing.T, c cache) {
			batch := startBatch(t.Context(), c, slowBatchLoader(t, []int{keyK}, tt.answer, nil), keyK)
			expect(t, startLoad(t.Context(), c, slowLoader(2)), tt.want)
			expectBatch(t, batch, tt.answer)
			equal(t, c.Stats().Misses, 2)
		})
	}
}

func TestFailedBatchStoresNothing(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		broken := slowBatchLoader(t, []int{keyK}, map[int]int{keyK: 1}, errors.New("broken"))
		first := startBatch(t.Context(), c, broken, keyK)
		second := startBatch(t.Context(), c, slowBatchLoader(t, []int{keyA}, nil, nil), keyK, keyA)
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 broken")
		expect(t, first, "map[] broken")
		expect(t, second, "map[] broken")
		equal(t, c.Len(), 0)
	})
}

func TestFailedBatchDoesNotWaitForTheLoadsThatItJoined(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		slow := startLoad(t.Context(), c, uncancellableLoader(1, time.Hour))
		broken := slowBatchLoader(t, []int{keyA}, nil, errBackendDown)
		expect(t, startBatch(timeout(t, time.Minute), c, broken, keyK, keyA), "map[] the backend is down")
		expect(t, slow, "1 <nil>")
	})
}

func TestBatchWithNotFound(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		answer := map[int]int{keyA: 1}
		batch := startBatch(t.Context(), c, slowBatchLoader(t, []int{keyA, keyK}, answer, lru.ErrNotFound), keyA, keyK)
		expect(t, startLoad(t.Context(), c, slowLoader(2)), "0 lru: not found")
		expectBatch(t, batch, answer)

		startLoad(t.Context(), c, failingLoader(lru.ErrNotFound, time.Second))
		expectBatch(t, startBatch(t.Context(), c, unusedBatchLoader(t), keyA, keyK), answer)
		equal(t, c.LoadStats(), lru.LoadStats{})
	})
}

func TestBatchIsCancelledWithItsLastCaller(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		batchContext, cancelBatch := context.WithCancel(t.Context())
		singleContext, cancelSingle := context.WithCancel(t.Context())
		started := make(chan context.Context, 1)
		batch := startBatch(batchContext, c, func(ctx context.Context, _ []int) (map[int]int, error) {
			started <- ctx
			<-ctx.Done()
			return nil, ctx.Err()
		}, keyA, keyK)
		single := startLoad(singleContext, c, slowLoader(2))
		loadersContext := <-started

		cancelBatch()
		expect(t, batch, "map[] context canceled")
		equal(t, loadersContext.Err(), nil)

		cancelSingle()
		expect(t, single, "0 context canceled")
		equal(t, loadersContext.Err(), context.Canceled)
	})
}

func TestTimedOutBatchIsNotStoredOverALaterWrite(t *testing.T) {
	eachSmallCache(t, func(t *testing.T, c cache) {
		batch := startBatch(t.Context(), c, slowBatchLoader(t, []int{keyK}, map[int]int{keyK: 1}, nil), keyK)
		c.Add(keyK, 9)
		expect(t, batch, "map[] lru: the load took longer")
		time.Sleep(time.Second)
		synctest.Wait()
		expectValue(t, c, keyK, 9)
	}, concurrent.LoadTimeout[int, int](time.Millisecond))
}

// The batch loads keyA, which is removed meanwhile and so is not stored. It also
// joins a GetOrCompute of keyK, whose caller gives up, so it has to load again.
func TestUnstoredValueOfABatchIsReportedUnlessTheBatchSucceeds(t *testing.T) {
	var log evictionLog
	eachSmallCache(t, func(t *testing.T, c cache) {
		for _, retryErr := range []error{errBackendDown, nil} {
			compute := startCompute(timeout(t, time.Minute), c, hangingLoader)
			batch := startBatch(t.Context(), c, func(_ context.Context, missing []int) (map[int]int, error) {
				time.Sleep(time.Second)
				if missing[0] == keyK {
					return nil, retryErr
				}
				return map[int]int{keyA: 1}, nil
			}, keyA, keyK)
			c.Remove(keyA)
			expect(t, compute, "0 context deadline")

			if retryErr != nil {
				expect(t, batch, "map[] the backend is down")
				synctest.Wait()
				log.expect(t, evicted{keyA, 1, lru.Replaced})
			} else {
				expectBatch(t, batch, map[int]int{keyA: 1})
				synctest.Wait()
				log.expect(t)
			}
			equal(t, c.Len(), 0)
		}
	}, log.option())
}

// identityBatchLoader gives each key itself as its value.
func identityBatchLoader(_ context.Context, missing []int) (map[int]int, error) {
	found := make(map[int]int, len(missing))
	for _, key := range missing {
		found[key] = key
	}
	return found, nil
}

// firstKeys returns the keys from 0 to n-1.
func firstKeys(n int) []int {
	keys := make([]int, n)
	for i := range keys {
		keys[i] = i
	}
	return keys
}

func TestLargeBatchGivesItsMemoryBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 100))
		keys := firstKeys(cachetest.Length(100_000, 300_000))
		// This load outlasts the batch, so the table of loads is never empty.
		_, _ = c.GetOrLoad(timeout(t, time.Second), -1, uncancellableLoader(0, time.Hour))

		before := heapMetric(liveBytes)
		equal(t, len(cachetest.Must(c.GetOrLoadMany(t.Context(), keys, identityBatchLoader))), len(keys))
		synctest.Wait()
		if kept := heapMetric(liveBytes) - before; kept > 200<<10 {
			t.Errorf("%d bytes stay", kept)
		}
		equal(t, c.Contains(keys[len(keys)-1]), true)
		time.Sleep(time.Hour)
	})
}
