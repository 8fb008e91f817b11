package engine_test

import (
	"fmt"
	"maps"
	"sync"
	"testing"
	"time"

	"github.com/lru/lru"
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
