package strategies_test

import (
	"math"
	"runtime"
	"runtime/debug"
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
	noAllocations(t, keys, small...)
	noAllocations(t, cachetest.Must(workload.Strings(keys, 8, 60)), small...)

	keys = cachetest.Must(workload.Uniform(300_000, 1_000_000, 1))
	noAllocations(t, keys, 70_000)
	noAllocations(t, cachetest.Must(workload.Strings(keys, 8, 60)), 70_000)
}

func noAllocations[K comparable](t *testing.T, keys []K, capacities ...int) {
	for _, s := range strategies.All[K, int]() {
		for _, capacity := range capacities {
			if capacity > s.Practical {
				continue
			}
			for _, opt := range []lru.Option[K, int]{nil, lru.OnEvict(func(K, int, lru.Reason) {})} {
				if allocs := allocationsOnceFull(cachetest.Must(s.New(capacity, opt)), keys); allocs != 0 {
					t.Errorf("%s of %T, capacity %d, callback %t: %v allocations", s.Name, keys[0], capacity, opt != nil, allocs)
				}
			}
		}
	}
}

func allocationsOnceFull[K comparable](c lru.Cache[K, int], keys []K) float64 {
	// AllocsPerRun calls once to warm up, and measures the second call.
	return testing.AllocsPerRun(1, func() {
		if c.Len() == 0 {
			for i := 0; c.Len() < c.Cap(); i++ {
				c.Add(keys[i], i)
			}
			// Filling leaves the collector and the scavenger work, for which they
			// may allocate. Have it done before the count begins.
			debug.FreeOSMemory()
			return
		}
		for i, key := range keys {
			if _, ok := c.Get(key); !ok || i%5 == 0 {
				c.Add(key, i)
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

// The limits hold at every capacity, not only at round ones.
func TestBytesPerUnitOfCapacity(t *testing.T) {
	if testing.Short() || runtime.GOARCH == "386" {
		t.Skip("slow, and stated for 64-bit machines")
	}
	limits := map[string]float64{"linkedlist": 38, "twomap": 56, "amortized": 76}
	var capacities []int
	for n := 300; n < 300_000; n += cachetest.Length(3*n, n/7+1) {
		capacities = append(capacities, n)
	}
	capacities = append(capacities, 1024, 1025, 2048, 2049, 4097, 65536, 65537)
	for _, s := range strategies.All[uint64, uint64]() {
		check := func(capacity int, limit float64) {
			keys := cachetest.Must(workload.Loop(3*capacity, 3*capacity, 1))
			bytes := cachetest.Must(bench.Footprint(t.Context(), keys, bench.Enter(s.Name, s.New, capacity), bench.Config{})).Bytes
			if got := float64(bytes) / float64(capacity); got > limit || got < 16 {
				t.Errorf("%s at %d takes %.1f bytes a unit, want 16 to %v", s.Name, capacity, got, limit)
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
