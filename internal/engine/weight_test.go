package engine_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

// eachWeightedCache runs test on caches whose only limit is on the sum of their values.
func eachWeightedCache(t *testing.T, shards int, limit int64, test func(*testing.T, cache, *evictionLog)) {
	eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor) {
		log := new(evictionLog)
		c, err := newCache(lru.MaxCapacity, concurrent.MaxWeight(limit, weighByValue), log.option())
		if !supportsWeight(t) {
			expectError(t, err, "lru.Exact")
			return
		}
		test(t, cachetest.Must(c, err), log)
	})
}

func TestAnyWeightUpToTheLimitFits(t *testing.T) {
	for _, shards := range []int{1, 16} {
		eachWeightedCache(t, shards, 1000, func(t *testing.T, c cache, log *evictionLog) {
			for key := range 100 {
				equal(t, c.Add(key, 10), false)
			}
			equal(t, c.Add(7, 1001), true)
			log.expect(t, evicted{7, 10, lru.Replaced}, evicted{7, 1001, lru.Overflow})

			equal(t, c.Add(8, 1000), true)
			equal(t, resultOf(c.Get(8)), result{1000, true})
			equal(t, c.Len(), 1)
			equal(t, c.Weight(), 1000)
			equal(t, len(log.take()), 99)
		})
	}
}

func TestWeightsDoNotOverflow(t *testing.T) {
	eachWeightedCache(t, 4, math.MaxInt, func(t *testing.T, c cache, _ *evictionLog) {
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
	eachWeightedCache(t, 2, 10, func(t *testing.T, c cache, log *evictionLog) {
		c.Add(1, 5)
		for _, store := range []func(){
			func() { c.Add(1, -1) },
			func() { c.GetOrAdd(2, -1) },
			func() { c.Update(1, func(int, bool) (int, bool) { return -1, true }) },
			func() { _, _ = c.GetOrLoad(t.Context(), 2, instantLoader(-1)) },
		} {
			if text := panicOf(store); !strings.Contains(text, "must not be negative") {
				t.Errorf("the panic is %q", text)
			}
			equal(t, c.Len(), 1)
			equal(t, c.Weight(), 5)
		}
		log.expect(t)
	})
}

func TestLoadedValueThatIsTooHeavyIsReturnedAndEvicted(t *testing.T) {
	eachWeightedCache(t, 2, 10, func(t *testing.T, c cache, log *evictionLog) {
		synctest.Test(t, func(t *testing.T) {
			equal(t, cachetest.Must(c.GetOrLoad(t.Context(), 1, instantLoader(11))), 11)
			log.expect(t, evicted{1, 11, lru.Overflow})
		})
	})
}

func TestWeighIsCalledOnceForAValue(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor) {
		if !supportsWeight(t) {
			t.Skip("it cannot have MaxWeight")
		}
		calls := 0
		weigh := func(int, int) int {
			calls++
			return calls % 7
		}
		c := cachetest.Must(newCache(50, concurrent.MaxWeight(100, weigh)))
		for key := range 500 {
			c.Add(key%80, 0)
			c.GetOrAdd(key%80, 0)
		}
		cachetest.Must(c.Resize(10))
		c.Purge()
		equal(t, calls, 500)
		equal(t, c.Weight(), 0)
	})
}

// A strategy that evicts in batches never reaches its capacity here, and must
// still tell hot keys from cold ones.
func TestHotKeysSurviveUnderMaxWeight(t *testing.T) {
	const hotKeys = 20
	for _, shards := range []int{1, 4} {
		eachWeightedCache(t, shards, 4000, func(t *testing.T, c cache, _ *evictionLog) {
			r := rand.New(rand.NewPCG(1, 1))
			misses := 0
			for i := range 10_000 {
				if _, ok := c.Get(i % hotKeys); !ok {
					misses++
					c.Add(i%hotKeys, 10)
				}
				c.Add(100+i, r.IntN(20))
			}
			if misses > 3*hotKeys || c.Weight() < 3900 {
				t.Errorf("%d hot keys missed %d times, and Weight is %d", hotKeys, misses, c.Weight())
			}
		})
	}
}

func TestMemoryFollowsTheEntriesUnderMaxWeight(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor) {
		if !supportsWeight(t) {
			t.Skip("it cannot have MaxWeight")
		}
		r := rand.New(rand.NewPCG(1, 1))
		before := heapMetric(liveBytes)
		c := cachetest.Must(newCache(lru.MaxCapacity, concurrent.MaxWeight(50, weighOne)))
		for range 4 {
			for range 50_000 {
				c.GetOrAdd(r.IntN(60), 0)
			}
			if bytes := heapMetric(liveBytes) - before; bytes > 100_000 {
				t.Fatalf("50 entries take %d bytes", bytes)
			}
		}
		runtime.KeepAlive(c)
	})
}

// hitRatioOfShiftingHotSet requests hotKeys keys at random, and replaces them all
// after 20 requests each. So the best possible hit ratio is 95%.
func hitRatioOfShiftingHotSet(c cache, hotKeys, weight int) float64 {
	const hotSets, requestsPerKey = 30, 20
	r := rand.New(rand.NewPCG(1, 1))
	hits := 0
	for set := range hotSets {
		for range hotKeys * requestsPerKey {
			if _, found := c.GetOrAdd(set*hotKeys+r.IntN(hotKeys), weight); found {
				hits++
			}
		}
	}
	return float64(hits) / float64(hotSets*hotKeys*requestsPerKey)
}

func TestShardsCostFewHitsWhenValuesAreLarge(t *testing.T) {
	const limit = 256 << 20
	setProcessors(t, 4)
	eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
		for _, valuesThatFit := range []int{256, 600} {
			hitRatio := func(shards int) float64 {
				c := cachetest.Must(expiring.NewSharded(s.New, lru.MaxCapacity, shards, 0, concurrent.MaxWeight(limit, weighByValue)))
				return hitRatioOfShiftingHotSet(c, valuesThatFit/2, limit/valuesThatFit)
			}
			oneShard := hitRatio(1)
			if sharded := hitRatio(0); sharded < oneShard-0.02 || oneShard < 0.9 {
				t.Errorf("with room for %d values, the hit ratio is %.3f, and %.3f in one shard", valuesThatFit, sharded, oneShard)
			}
		}
	})
}

// The values are ints that stand for their weight, so all the memory measured is
// the cache's own.
func TestStorageShrinksWhenValuesGrow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const small, large = 100 + 16, 256 << 10
	limit := cachetest.Length(8<<20, 64<<20)
	setProcessors(t, 4)
	eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
		for _, shards := range []int{0, 1} {
			before := heapMetric(liveBytes)
			c := cachetest.Must(expiring.NewSharded(s.New, lru.MaxCapacity, shards, time.Hour, concurrent.MaxWeight(int64(limit), weighByValue)))
			for key := range limit / small {
				c.Add(key, small)
			}
			for i := range 2 * limit / large {
				c.Add(-1-i, large)
			}
			if bytes := heapMetric(liveBytes) - before; bytes > int64(limit/8) {
				t.Errorf("%d entries in %d shards take %d bytes beside their values", c.Len(), c.Shards(), bytes)
			}
			runtime.KeepAlive(c)
		}
	})
}
