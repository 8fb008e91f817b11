package engine_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

func TestUpdateIsAtomic(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		c := cachetest.Must(newCache(100))
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() {
				for i := range 600 {
					c.Update(i%3, func(old int, _ bool) (int, bool) { return old + 1, true })
				}
			})
		}
		wg.Wait()
		equal(t, fmt.Sprint(maps.Collect(c.All())), "map[0:1600 1:1600 2:1600]")
		equal(t, c.Stats(), lru.Stats{})
	})
}

func TestPanicOfAFunctionChangesNothing(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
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
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
			c := cachetest.Must(newCache(100))
			for key := range 6 {
				c.Add(key, key)
			}
			calls := 0
			removed := c.RemoveFunc(func(key, value int) bool {
				switch calls++; key {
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
			equal(t, fmt.Sprint(calls, removed, maps.Collect(c.All())), "6 2 map[0:0 1:1 5:5]")
		})
	}
}

func TestRemoveKeysFuncOutdatesLoads(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(newCache(100))
			c.Add("/news/0", 0)
			var callers []<-chan string
			for _, key := range []string{"/news/1", "/about"} {
				_, _ = c.GetOrLoad(within(t, time.Millisecond), key, stubborn(1, time.Minute))
				callers = append(callers, background(func() string { return fmt.Sprint(c.GetOrCompute(t.Context(), key, slow(2))) }))
			}
			var asked []string
			equal(t, c.RemoveKeysFunc(func(key string) bool {
				if asked = append(asked, key); key == "/news/0" {
					c.Add(key, 1)
				}
				return strings.HasPrefix(key, "/news/")
			}), 1)
			for _, caller := range callers {
				expect(t, caller, "2 <nil>")
			}
			time.Sleep(2 * time.Minute)
			slices.Sort(asked)
			equal(t, fmt.Sprint(asked, maps.Collect(c.All())), "[/about /news/0 /news/1] map[/about:2]")
		})
	})
}

func TestNaNKeysCanBeRemoved(t *testing.T) {
	for _, weighed := range []lru.Option[float64, int]{nil, concurrent.MaxWeight(1000, byValue[float64])} {
		eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[float64, int]) {
			if weighed != nil && under(t, "foreignBatch") {
				t.Skip("it cannot be weighed")
			}
			var j journal[float64, int]
			c := cachetest.Must(newCache(20, j.option(), weighed))
			values := func() (values []int) {
				for _, value := range c.All() {
					values = append(values, value)
				}
				return slices.Sorted(slices.Values(values))
			}
			for value, key := range []float64{math.NaN(), 1, math.NaN(), math.NaN(), 4, math.NaN()} {
				c.Add(key, value)
			}
			equal(t, c.RemoveFunc(func(_ float64, value int) bool { return value == 2 || value == 5 }), 2)
			j.expect(t, "NaN=5 Removed, NaN=2 Removed")
			equal(t, fmt.Sprint(values()), "[0 1 3 4]")

			// One that takes the slot of a matching one is spared.
			equal(t, c.RemoveFunc(func(_ float64, value int) bool {
				if value == 3 {
					equal(t, c.RemoveKeysFunc(math.IsNaN), 2)
					c.Add(math.NaN(), 6)
					c.Add(math.NaN(), 7)
				}
				return value == 0 || value == 3
			}), 0)
			equal(t, fmt.Sprint(values()), "[1 4 6 7]")
			if weighed != nil {
				equal(t, c.Weight(), 18)
			}
		})
	}
}
