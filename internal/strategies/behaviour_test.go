package strategies_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// These are promises of our strategies that the conformance suite does not ask of others.

// Equal keys can differ: -0 and +0 do in their sign, and two strings in their address.
func TestAddStoresTheNewKeyAsAMapDoes(t *testing.T) {
	address := func(s string) uintptr { return reflect.ValueOf(s).Pointer() }
	for _, s := range strategies.All[string, string]() {
		c := cachetest.Must(s.New(2))
		newKey := strings.Clone("key")
		c.Add("key", "old")
		c.Add(newKey, "new")
		if address(cachetest.Keys(c)[0]) != address(newKey) {
			t.Errorf("%s keeps the old key", s.Name)
		}
	}
}

func TestPeekContainsAndAllChangeNothing(t *testing.T) {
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

func TestPurgeFreesMemory(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		purged := bench.Entrant[int, int]{Capacity: 5000, New: func(capacity int) (bench.Cache[int, int], error) {
			c := cachetest.Must(s.New(capacity, lru.OnEvict(func(int, int, lru.Reason) {})))
			for key := range 3 * capacity {
				c.Add(key, key)
			}
			c.Purge()
			return readOnly{c}, nil
		}}
		bytes := cachetest.Must(bench.Footprint(t.Context(), []int{1}, purged, bench.Config{})).Bytes
		if bytes > 10_000 {
			t.Errorf("%s keeps %d bytes", s.Name, bytes)
		}
	}
}

// readOnly keeps a replay from adding to the cache.
type readOnly struct{ lru.Cache[int, int] }

func (readOnly) Add(int, int) bool { return false }
