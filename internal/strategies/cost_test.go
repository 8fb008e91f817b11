package strategies_test

import (
	"math"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func TestFullCacheDoesNotAllocate(t *testing.T) {
	keys := cachetest.Must(workload.Uniform(20_000, 3000, 1))
	small := []int{1, 16, 64, 100, 1000}
	checkNoAllocations(t, toInts(keys), small...)
	checkNoAllocations(t, cachetest.Must(workload.Strings(keys, 8, 60)), small...)

	// A table of this size prefetches, and has wide slot numbers.
	keys = cachetest.Must(workload.Uniform(300_000, 1_000_000, 1))
	checkNoAllocations(t, toInts(keys), 70_000)
	checkNoAllocations(t, cachetest.Must(workload.Strings(keys, 8, 60)), 70_000)
}

func toInts(keys []uint64) []int {
	ints := make([]int, len(keys))
	for i, key := range keys {
		ints[i] = int(key)
	}
	return ints
}

// checkNoAllocations checks every strategy at each capacity, with and without a callback.
func checkNoAllocations[K comparable](t *testing.T, keys []K, capacities ...int) {
	for _, s := range strategies.All[K, K]() {
		for _, capacity := range capacities {
			if capacity > s.MaxRunCapacity {
				continue
			}
			for _, opt := range []lru.Option[K, K]{nil, lru.OnEvict(func(K, K, lru.Reason) {})} {
				allocs := allocationsOnceFull(cachetest.Must(s.New(capacity, opt)), keys)
				if allocs != 0 {
					t.Errorf("%s of %T, capacity %d, callback %t: %v allocations", s.Name, keys[0], capacity, opt != nil, allocs)
				}
			}
		}
	}
}

// allocationsOnceFull fills c, and then counts the allocations of a mix of calls.
func allocationsOnceFull[K comparable](c lru.Cache[K, K], keys []K) float64 {
	// AllocsPerRun calls the function once to warm up, and measures the second call.
	return testing.AllocsPerRun(1, func() {
		if c.Len() == 0 {
			for i := 0; c.Len() < c.Cap(); i++ {
				c.Add(keys[i], keys[i])
			}
			// Filling leaves work for the collector and the scavenger, which may allocate.
			// Have them finish before the count begins.
			debug.FreeOSMemory()
			return
		}
		for i, key := range keys {
			_, hit := c.Get(key)
			if !hit || i%5 == 0 {
				c.Add(key, key)
			} else if i%7 == 0 {
				c.Remove(key)
			}
		}
	})
}

func TestPreallocate(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		for _, tt := range []struct{ capacity, entries, keys int }{
			{1, 1, 5}, {16, 16, 100}, {1000, 300, 300}, {1000, 1000, 5000}, {1000, math.MaxInt, 5000}, {lru.MaxCapacity, 1000, 1000},
		} {
			allocs := cachetest.AllocationsToFill(func() lru.Cache[int, int] {
				return cachetest.Must(s.New(tt.capacity, lru.Preallocate[int, int](tt.entries), lru.OnEvict(func(int, int, lru.Reason) {})))
			}, tt.keys)
			if allocs != 0 {
				t.Errorf("%s with %+v: %v allocations", s.Name, tt, allocs)
			}
		}
		c := cachetest.Must(s.New(100, lru.Preallocate[int, int](10)))
		for key := range 100 {
			c.Add(key, key)
		}
		if _, err := s.New(8, lru.Preallocate[int, int](-1)); err == nil || c.Len() != 100 {
			t.Errorf("%s: the error for a negative number is %v, and Len is %d of 100", s.Name, err, c.Len())
		}
	}
}

// The documented limits hold at every capacity, not only at round ones.
func TestBytesPerUnitOfCapacity(t *testing.T) {
	if testing.Short() || strconv.IntSize != 64 {
		t.Skip("slow, and stated for 64-bit machines")
	}
	limits := map[string]float64{"linkedlist": 38, "twomap": 56, "amortized": 76}
	var capacities []int
	for n := 300; n < 300_000; n += cachetest.Length(3*n, n/7+1) {
		capacities = append(capacities, n)
	}
	capacities = append(capacities, 1024, 1025, 2048, 2049, 4097, 65536, 65537)
	for _, s := range strategies.All[int, int]() {
		check := func(capacity int, limit float64) {
			keys := toInts(cachetest.Must(workload.Loop(3*capacity, 3*capacity, 1)))
			bytes := cachetest.Must(bench.Footprint(t.Context(), keys, bench.Enter(s.Name, s.New, capacity), bench.Config{})).Bytes
			if got := float64(bytes) / float64(capacity); got > limit || got < 16 {
				t.Errorf("%s at %d takes %.1f bytes for each unit of capacity, want 16 to %v", s.Name, capacity, got, limit)
			}
		}
		if s.Name == "array" {
			check(16, 28)
			check(64, 22)
		} else if limit, ok := limits[s.Name]; ok {
			for _, capacity := range capacities {
				check(capacity, limit)
			}
		}
	}
}
