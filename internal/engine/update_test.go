package engine_test

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

func increment(old int, _ bool) (int, bool) { return old + 1, true }

// expectEntries checks that c holds exactly want.
func expectEntries(t *testing.T, c cache, want map[int]int) {
	t.Helper()
	if got := maps.Collect(c.All()); !maps.Equal(got, want) {
		t.Errorf("the cache holds %v, want %v", got, want)
	}
}

func TestUpdateIsAtomic(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor) {
		c := cachetest.Must(newCache(100))
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() {
				for i := range 600 {
					c.Update(i%3, increment)
				}
			})
		}
		wg.Wait()
		expectEntries(t, c, map[int]int{0: 1600, 1: 1600, 2: 1600})
		equal(t, c.Stats(), lru.Stats{})
	})
}

func TestPanicOfAUsersFunctionChangesNothing(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
		c := cachetest.Must(newCache(8))
		c.Add(1, 1)
		c.Add(2, 2)
		for _, call := range []func(){
			func() { c.Update(1, func(int, bool) (int, bool) { panic("boom") }) },
			func() { c.RemoveIf(1, func(int) bool { panic("boom") }) },
			func() { c.RemoveFunc(func(int, int) bool { panic("boom") }) },
		} {
			equal(t, panicOf(call), "boom")
			equal(t, fmt.Sprint(cachetest.Keys(c)), "[1 2]")
		}
	})
}

func TestRemoveFuncSparesWhatWasOverwritten(t *testing.T) {
	for _, shards := range []int{1, 4} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor) {
			c := cachetest.Must(newCache(100))
			for key := range 6 {
				c.Add(key, key)
			}
			calls := 0
			removed := c.RemoveFunc(func(key, value int) bool {
				calls++
				switch key {
				case 0:
					c.Add(key, value)
				case 1:
					c.Remove(key)
					c.Add(key, value)
				case 2:
					c.Get(key)
				case 3:
					cachetest.Must(c.Resize(200))
				case 4:
					c.Remove(key)
				}
				return key != 5
			})
			equal(t, calls, 6)
			equal(t, removed, 2)
			expectEntries(t, c, map[int]int{0: 0, 1: 1, 5: 5})
		})
	}
}

func TestRemoveKeysFuncInvalidatesLoadsInFlight(t *testing.T) {
	const matchingCached, matchingLoading, otherLoading = 1, 2, 3
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor) {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(newCache(100))
			c.Add(matchingCached, 0)
			// Each of these keys gets two loads: one abandoned, and one with a caller.
			var callers []<-chan string
			for _, key := range []int{matchingLoading, otherLoading} {
				_, _ = c.GetOrLoad(timeout(t, time.Millisecond), key, uncancellableLoader(1, time.Minute))
				callers = append(callers, startCall(t.Context(), c.GetOrCompute, key, slowLoader(2)))
			}

			var asked []int
			removed := c.RemoveKeysFunc(func(key int) bool {
				asked = append(asked, key)
				if key == matchingCached {
					c.Add(key, 1) // Unlike in RemoveFunc, this does not spare the key.
				}
				return key != otherLoading
			})
			equal(t, removed, 1)
			for _, caller := range callers {
				expect(t, caller, "2 <nil>")
			}
			time.Sleep(2 * time.Minute)
			slices.Sort(asked)
			equal(t, fmt.Sprint(asked), "[1 2 3]")
			expectEntries(t, c, map[int]int{otherLoading: 2})
		})
	})
}
