package strategies_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// These are promises of our strategies that the suite does not ask of others.

func TestAddStoresTheNewKeyAsAMapDoes(t *testing.T) {
	for _, s := range strategies.All[float64, int]() {
		c := cachetest.Must(s.New(2))
		c.Add(0, 1)
		if c.Add(math.Copysign(0, -1), 2); !math.Signbit(cachetest.Keys(c)[0]) {
			t.Errorf("%s keeps the old key", s.Name)
		}
	}
}

func TestLookingChangesNothing(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		c := cachetest.Must(s.New(8))
		for _, key := range []int{1, 2, 3, 3, 2, 4, 4} {
			c.Add(key, key)
		}
		before := fmt.Sprint(c)
		for key := range c.All() {
			c.Peek(key)
			c.Contains(key)
		}
		if after := fmt.Sprint(c); after != before {
			t.Errorf("%s became %s", before, after)
		}
	}
}

func TestPurgeGivesMemoryBack(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		purged := bench.Entrant[int, int]{Capacity: 5000, New: func(capacity int) (bench.Cache[int, int], error) {
			c := cachetest.Must(s.New(capacity, lru.OnEvict(func(int, int, lru.Reason) {})))
			for key := range 3 * capacity {
				c.Add(key, key)
			}
			c.Purge()
			return reader{c}, nil
		}}
		if bytes := cachetest.Must(bench.Footprint(t.Context(), []int{1}, purged, bench.Config{})).Bytes; bytes > 10_000 {
			t.Errorf("%s keeps %d bytes", s.Name, bytes)
		}
	}
}

// reader keeps a replay from adding to the cache.
type reader struct{ lru.Cache[int, int] }

func (reader) Add(int, int) bool { return false }
