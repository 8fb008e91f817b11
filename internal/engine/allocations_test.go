package engine_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
)

func ignoreEviction(int, int, lru.Reason) {}

func skipThirdParty(t *testing.T) {
	t.Helper()
	if nameHas(t, "thirdParty") {
		t.Skip("the adapter for third-party caches keeps a map, which allocates")
	}
}

// Package expiring has the same test for string keys.
func TestHitsAndEvictionsDoNotAllocate(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	// The weights rise to 3, where MaxWeight evicts, and fall to 1, where the capacity does.
	const keys = 5000
	weights := make([]int, keys)
	for key := range weights {
		weights[key] = (len(strconv.Itoa(key))-1)%3 + 1
	}
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor) {
		skipThirdParty(t)
		c := cachetest.Must(newCache(100, lru.OnEvict(ignoreEviction), concurrent.MaxWeight(150, weighByValue)))
		// AllocsPerRun rounds its mean down, which forgives a buffer that still grows.
		allocs := testing.AllocsPerRun(20, func() {
			for key := range keys {
				c.Add(key, weights[key])
				c.Get(key)
				cachetest.Must(c.GetOrLoad(t.Context(), key, nil))
			}
		})
		if allocs != 0 {
			t.Errorf("%v allocations for %d keys", allocs, keys)
		}
	})
}

func TestPreallocatedCacheFillsWithoutAllocating(t *testing.T) {
	for _, shards := range []int{1, 8} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor) {
			skipThirdParty(t)
			preallocated := func() lru.Cache[int, int] {
				return cachetest.Must(newCache(1000, lru.Preallocate[int, int](1000), lru.OnEvict(ignoreEviction)))
			}
			equal(t, cachetest.AllocationsToFill(preallocated, 1000), 0)
		})
	}
}

func TestAllocationsOfAMiss(t *testing.T) {
	if testing.Short() {
		t.Skip("under the race detector a sync.Pool drops what it is given")
	}
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor) {
		skipThirdParty(t)
		c := cachetest.Must(newCache(100, lru.OnEvict(ignoreEviction)))
		load := instantLoader(1)
		key := 0
		for range 1000 {
			key++
			c.Add(key, 0)
		}

		// Each key is asked for twice: a miss, and then a hit.
		computeAllocs := testing.AllocsPerRun(20, func() {
			for range 1000 {
				key++
				cachetest.Must(c.GetOrCompute(t.Context(), key, load))
				cachetest.Must(c.GetOrCompute(t.Context(), key, load))
			}
		})
		equal(t, computeAllocs, 0)

		loadAllocs := testing.AllocsPerRun(1000, func() {
			key++
			cachetest.Must(c.GetOrLoad(t.Context(), key, load))
			cachetest.Must(c.GetOrLoad(t.Context(), key, load))
		})
		if loadAllocs > 3 {
			t.Errorf("a miss of GetOrLoad allocates %v times, want at most 3", loadAllocs)
		}
	})
}
