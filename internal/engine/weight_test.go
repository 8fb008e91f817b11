package engine_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

func byValue[K comparable](_ K, value int) int { return value }

// eachWeighed runs test on caches whose only limit is on the sum of their values.
func eachWeighed(t *testing.T, shards int, limit int64, test func(*testing.T, wrapper[int, int], *journal[int, int])) {
	eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		j := new(journal[int, int])
		c, err := newCache(lru.MaxCapacity, concurrent.MaxWeight(limit, byValue[int]), j.option())
		if under(t, "foreignBatch") {
			equal(t, err != nil && strings.Contains(err.Error(), "lru.Exact"), true)
			return
		}
		test(t, cachetest.Must(c, err), j)
	})
}

func TestAnyWeightUpToTheLimitFits(t *testing.T) {
	for _, shards := range []int{1, 16} {
		eachWeighed(t, shards, 1000, func(t *testing.T, c wrapper[int, int], j *journal[int, int]) {
			for key := range 100 {
				equal(t, c.Add(key, 10), false)
			}
			equal(t, c.Add(7, 1001), true)
			j.expect(t, "7=10 Replaced, 7=1001 Overflow")
			equal(t, c.Add(8, 1000), true)
			equal(t, pair(c.Get(8)), pair(1000, true))
			equal(t, [3]int{c.Len(), int(c.Weight()), len(j.take())}, [3]int{1, 1000, 99})
		})
	}
}

func TestWeightsDoNotOverflow(t *testing.T) {
	eachWeighed(t, 4, math.MaxInt, func(t *testing.T, c wrapper[int, int], _ *journal[int, int]) {
		for key := range 20 {
			c.Add(key, math.MaxInt-key)
			equal(t, c.Weight(), int64(math.MaxInt-key))
		}
		cachetest.Must(c.Resize(100))
		c.Remove(19)
		equal(t, c.Weight(), 0)
	})
}

func TestNegativeWeightChangesNothing(t *testing.T) {
	eachWeighed(t, 2, 10, func(t *testing.T, c wrapper[int, int], j *journal[int, int]) {
		c.Add(1, 5)
		for _, store := range []func(){
			func() { c.Add(1, -1) },
			func() { c.GetOrAdd(2, -1) },
			func() { c.Update(1, func(int, bool) (int, bool) { return -1, true }) },
			func() { _, _ = c.GetOrLoad(t.Context(), 2, constant[int](-1)) },
		} {
			equal(t, strings.Contains(panicOf(store), "must not be negative"), true)
			equal(t, [2]int{c.Len(), int(c.Weight())}, [2]int{1, 5})
		}
		j.expect(t, "")
	})
}

func TestLoadOfTooHeavyValue(t *testing.T) {
	eachWeighed(t, 2, 10, func(t *testing.T, c wrapper[int, int], j *journal[int, int]) {
		synctest.Test(t, func(t *testing.T) {
			equal(t, cachetest.Must(c.GetOrLoad(t.Context(), 1, constant[int](11))), 11)
			j.expect(t, "1=11 Overflow")
		})
	})
}

func TestWeighIsCalledOnceForAValue(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		if under(t, "foreignBatch") {
			t.Skip("it cannot have a weight")
		}
		calls := 0
		c := cachetest.Must(newCache(50, concurrent.MaxWeight(100, func(int, int) int { calls++; return calls % 7 })))
		for key := range 500 {
			c.Add(key%80, 0)
			c.GetOrAdd(key%80, 0)
		}
		cachetest.Must(c.Resize(10))
		c.Purge()
		equal(t, [2]int{calls, int(c.Weight())}, [2]int{500, 0})
	})
}

// A batch strategy that never reaches its capacity must still know hot from cold.
func TestHotKeysSurviveUnderAWeight(t *testing.T) {
	for _, shards := range []int{1, 4} {
		eachWeighed(t, shards, 4000, func(t *testing.T, c wrapper[int, int], _ *journal[int, int]) {
			r, misses := rand.New(rand.NewPCG(1, 1)), 0
			for i := range 10_000 {
				if _, ok := c.Get(i % 20); !ok {
					misses++
					c.Add(i%20, 10)
				}
				c.Add(100+i, r.IntN(20))
			}
			if misses > 60 || c.Weight() < 3900 {
				t.Errorf("20 hot keys missed %d times, and Weight is %d", misses, c.Weight())
			}
		})
	}
}

func TestMemoryFollowsTheEntriesUnderAWeight(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	keys := cachetest.Must(workload.Uniform(200_000, 60, 1))
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[uint64, uint64]) {
		if under(t, "foreignBatch") {
			t.Skip("it cannot have a weight")
		}
		e := bench.Entrant[uint64, uint64]{Capacity: lru.MaxCapacity, New: func(capacity int) (bench.Cache[uint64, uint64], error) {
			return newCache(capacity, concurrent.MaxWeight(50, func(uint64, uint64) int { return 1 }))
		}}
		if bytes := cachetest.Must(bench.Footprint(t.Context(), keys, e, bench.Config{})).Bytes; bytes > 100_000 {
			t.Errorf("50 entries take %d bytes", bytes)
		}
	})
}
