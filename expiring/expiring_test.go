package expiring_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

// subject is a cache with a record of its callbacks.
type subject struct {
	*expiring.Cache[string, int]
	reports []string
}

// eachStrategy runs test in a bubble with a fake clock. The usual lifetime is 10 s.
func eachStrategy(t *testing.T, capacity, shards int, test func(*testing.T, *subject)) {
	for _, s := range strategies.All[string, expiring.Entry[int]]() {
		t.Run(fmt.Sprint(s.Name, "/", shards), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				c := new(subject)
				c.Cache = cachetest.Must(expiring.NewSharded(s.New, capacity, shards, 10*time.Second,
					lru.OnEvict(func(key string, value int, reason lru.Reason) {
						c.reports = append(c.reports, fmt.Sprint(key, " ", value, " ", reason))
					})))
				test(t, c)
			})
		})
	}
}

func TestAddRenewsAndGetDoesNot(t *testing.T) {
	eachStrategy(t, 8, 1, func(t *testing.T, c *subject) {
		c.Add("k", 1)
		time.Sleep(6 * time.Second)
		c.Add("k", 2)
		time.Sleep(6 * time.Second)
		if value, _ := c.Get("k"); value != 2 {
			t.Errorf("got %d at 12 s, want 2", value)
		}
		time.Sleep(5 * time.Second)
		if _, ok := c.Get("k"); ok {
			t.Error("a hit at 17 s")
		}
	})
}

func TestExpiredEntryIsNeverSeen(t *testing.T) {
	for name, sees := range map[string]func(c *subject) bool{
		"Get":           func(c *subject) bool { value, ok := c.Get("k"); return ok || value != 0 },
		"Peek":          func(c *subject) bool { _, ok := c.Peek("k"); return ok },
		"Contains":      func(c *subject) bool { return c.Contains("k") },
		"All":           func(c *subject) bool { return len(maps.Collect(c.All())) > 0 },
		"Len":           func(c *subject) bool { return c.Len() > 0 },
		"Remove":        func(c *subject) bool { return c.Remove("k") },
		"Add":           func(c *subject) bool { return c.Add("k", 2) },
		"AddWithTTL":    func(c *subject) bool { return c.AddWithTTL("k", 2, 0) },
		"GetOrAdd":      func(c *subject) bool { _, found := c.GetOrAdd("k", 2); return found },
		"Resize":        func(c *subject) bool { return cachetest.Must(c.Resize(2)) > 0 },
		"Purge":         func(c *subject) bool { c.Purge(); return false },
		"RemoveExpired": func(c *subject) bool { return c.RemoveExpired() != 1 },
		"GetOrLoad": func(c *subject) bool {
			return cachetest.Must(c.GetOrLoad(context.Background(), "k", func(context.Context, string) (int, error) { return 2, nil })) != 2
		},
	} {
		eachStrategy(t, 8, 2, func(t *testing.T, c *subject) {
			c.Add("k", 1)
			time.Sleep(10 * time.Second)
			if sees(c) {
				t.Errorf("%s saw the entry", name)
			}
			if !slices.Equal(c.reports, []string{"k 1 Expired"}) || c.RemoveExpired() != 0 || c.Stats().Expirations != 1 {
				t.Errorf("%s reported %q, with %+v", name, c.reports, c.Stats())
			}
		})
	}
}

func TestLifetimesAreExact(t *testing.T) {
	eachStrategy(t, 8, 1, func(t *testing.T, c *subject) {
		time.Sleep(time.Hour)
		for i, ttl := range []time.Duration{math.MaxInt64, 0, -1, math.MinInt64} {
			c.AddWithTTL(fmt.Sprint("forever", i), 1, ttl)
		}
		for _, ttl := range []time.Duration{1, 50 * time.Millisecond, 10 * time.Second, 100 * 365 * 24 * time.Hour} {
			c.AddWithTTL("k", 1, ttl)
			time.Sleep(ttl - 1)
			before := c.Len()
			time.Sleep(time.Nanosecond)
			if after := c.Len(); before != 5 || after != 4 {
				t.Errorf("lifetime %v: Len is %d just before its end and %d at it, want 5 and 4", ttl, before, after)
			}
		}
	})
}

func TestExpiredEntriesGiveUpTheirRoomFirst(t *testing.T) {
	eachStrategy(t, 3, 1, func(t *testing.T, c *subject) {
		c.Add("oldest", 0)
		c.AddWithTTL("a", 0, time.Second)
		c.AddWithTTL("b", 0, time.Second)
		time.Sleep(time.Second)
		c.Add("c", 0)
		c.Add("d", 0)
		if !c.Contains("oldest") || c.Stats().Evictions != 0 {
			t.Errorf("a live entry was evicted: %q", c.reports)
		}
	})
}

// With room for every key, the cache must equal a map with deadlines.
func TestAgainstModel(t *testing.T) {
	for _, shards := range []int{1, 3} {
		eachStrategy(t, 150, shards, func(t *testing.T, c *subject) {
			r := rand.New(rand.NewPCG(1, 1))
			deadlines, adds := map[string]time.Time{}, 0
			for step := range 5000 {
				key, ttl := fmt.Sprint("key number ", r.IntN(50)), time.Duration(1+r.IntN(15))*time.Second
				live := time.Now().Before(deadlines[key])
				found := live
				switch r.IntN(6) {
				case 0, 1:
					c.AddWithTTL(key, step, ttl)
					deadlines[key] = time.Now().Add(ttl)
					adds++
				case 2:
					c.Add(key, step)
					deadlines[key] = time.Now().Add(10 * time.Second)
					adds++
				case 3:
					found = c.Remove(key)
					delete(deadlines, key)
				case 4:
					_, found = c.Get(key)
				default:
					time.Sleep(ttl / 8)
				}
				if found != live {
					t.Fatalf("step %d: %s found: %t, live: %t", step, key, found, live)
				}
			}
			if c.Purge(); len(c.reports) != adds {
				t.Errorf("%d adds, and %d reports", adds, len(c.reports))
			}
		})
	}
}

func TestNaNExpiresOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var reports []string
		c := cachetest.Must(expiring.New(linkedlist.New[float64, expiring.Entry[int]], 2, time.Second,
			lru.OnEvict(func(_ float64, value int, reason lru.Reason) { reports = append(reports, fmt.Sprint(value, reason)) })))
		c.Add(math.NaN(), 7)
		time.Sleep(time.Second)
		if c.Len() != 0 || len(cachetest.Keys(c)) != 0 || c.Add(1, 1) || c.Add(2, 2) || c.Len() != 2 || !slices.Equal(reports, []string{"7 Expired"}) {
			t.Errorf("Len is %d, with the reports %q", c.Len(), reports)
		}
	})
}

func TestNoGoroutineIsStarted(t *testing.T) {
	before := runtime.NumGoroutine()
	for range 100 {
		cachetest.Must(expiring.New(linkedlist.New[int, expiring.Entry[int]], 8, time.Hour)).Add(1, 1)
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d goroutines, up from %d", after, before)
	}
}
