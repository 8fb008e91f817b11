package engine_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

// eachTenSecondCache runs test in a synctest bubble, on a cache of each strategy
// with a TTL of 10 seconds.
func eachTenSecondCache(t *testing.T, capacity, shards int, test func(*testing.T, expiringCache, *evictionLog)) {
	for _, s := range strategies.All[int, expiring.Entry[int]]() {
		t.Run(fmt.Sprint(s.Name, "/", shards), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				log := new(evictionLog)
				c := cachetest.Must(expiring.NewSharded(s.New, capacity, shards, 10*time.Second, log.option()))
				test(t, c, log)
			})
		})
	}
}

func TestAddRenewsTheTTLAndGetDoesNot(t *testing.T) {
	eachTenSecondCache(t, 8, 1, func(t *testing.T, c expiringCache, _ *evictionLog) {
		c.Add(keyK, 1)
		time.Sleep(6 * time.Second)
		c.Add(keyK, 2)
		time.Sleep(6 * time.Second)
		equal(t, resultOf(c.Get(keyK)), result{2, true})
		time.Sleep(5 * time.Second)
		equal(t, resultOf(c.Get(keyK)), result{})
	})
}

func TestExpiredEntryIsNeverSeen(t *testing.T) {
	// Each function makes a call, and reports whether that saw the entry.
	calls := map[string]func(c expiringCache) bool{
		"Get":           func(c expiringCache) bool { return resultOf(c.Get(keyK)) != result{} },
		"Peek":          func(c expiringCache) bool { return resultOf(c.Peek(keyK)).ok },
		"Contains":      func(c expiringCache) bool { return c.Contains(keyK) },
		"All":           func(c expiringCache) bool { return len(cachetest.Keys(c)) > 0 },
		"Len":           func(c expiringCache) bool { return c.Len() > 0 },
		"Remove":        func(c expiringCache) bool { return c.Remove(keyK) },
		"Add":           func(c expiringCache) bool { return c.Add(keyK, 2) },
		"AddWithTTL":    func(c expiringCache) bool { return c.AddWithTTL(keyK, 2, 0) },
		"GetOrAdd":      func(c expiringCache) bool { return resultOf(c.GetOrAdd(keyK, 2)).ok },
		"Resize":        func(c expiringCache) bool { return cachetest.Must(c.Resize(2)) > 0 },
		"RemoveExpired": func(c expiringCache) bool { return c.RemoveExpired() != 1 },
		"GetOrLoad": func(c expiringCache) bool {
			return cachetest.Must(c.GetOrLoad(context.Background(), keyK, instantLoader(2))) != 2
		},
		"Purge": func(c expiringCache) bool {
			c.Purge() // Only the callback's reason can tell.
			return false
		},
	}
	for name, seesEntry := range calls {
		t.Run(name, func(t *testing.T) {
			eachTenSecondCache(t, 8, 2, func(t *testing.T, c expiringCache, log *evictionLog) {
				c.Add(keyK, 1)
				time.Sleep(10 * time.Second)
				if seesEntry(c) {
					t.Error("the call saw the entry")
				}
				log.expect(t, evicted{keyK, 1, lru.Expired})
				equal(t, c.RemoveExpired(), 0)
				equal(t, c.Stats().Expirations, 1)
			})
		})
	}
}

func TestTTLsAreExact(t *testing.T) {
	eachTenSecondCache(t, 8, 1, func(t *testing.T, c expiringCache, _ *evictionLog) {
		time.Sleep(time.Hour)
		for key, endless := range []time.Duration{math.MaxInt64, 0, -1, math.MinInt64} {
			c.AddWithTTL(key, 1, endless)
		}
		for _, ttl := range []time.Duration{1, 50 * time.Millisecond, 10 * time.Second, 100 * 365 * 24 * time.Hour} {
			c.AddWithTTL(keyK, 1, ttl)
			time.Sleep(ttl - time.Nanosecond)
			before := c.Len()
			time.Sleep(time.Nanosecond)
			after := c.Len()
			if before != 5 || after != 4 {
				t.Errorf("TTL %v: Len is %d just before its end and %d at it, want 5 and 4", ttl, before, after)
			}
		}
	})
}

func TestExpiredEntriesGiveUpTheirRoomFirst(t *testing.T) {
	const oldest = 0
	eachTenSecondCache(t, 3, 1, func(t *testing.T, c expiringCache, log *evictionLog) {
		c.Add(oldest, 0)
		c.AddWithTTL(1, 0, time.Second)
		c.AddWithTTL(2, 0, time.Second)
		time.Sleep(time.Second)
		c.Add(3, 0)
		c.Add(4, 0)
		if !c.Contains(oldest) || c.Stats().Evictions != 0 {
			t.Errorf("a live entry was evicted: %s", describeEvictions(log.take()))
		}
	})
}

// The main model lets an inexact cache evict what it likes. With room for every
// key nothing may be evicted, so here every strategy must equal a map with deadlines.
func TestRoomyCacheEqualsAMapWithDeadlines(t *testing.T) {
	for _, shards := range []int{1, 3} {
		eachTenSecondCache(t, 150, shards, func(t *testing.T, c expiringCache, log *evictionLog) {
			r := rand.New(rand.NewPCG(1, 1))
			deadlines := map[int]time.Time{}
			adds := 0
			for step := range 5000 {
				key := r.IntN(50)
				ttl := time.Duration(1+r.IntN(15)) * time.Second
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
					t.Fatalf("step %d: key %d found: %t, live: %t", step, key, found, live)
				}
			}
			c.Purge()
			equal(t, len(log.take()), adds)
		})
	}
}

func TestNoGoroutineIsStarted(t *testing.T) {
	before := runtime.NumGoroutine()
	for range 100 {
		c := cachetest.Must(expiring.New[int, int](linkedlist.New, 8, time.Hour))
		c.Add(1, 1)
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d goroutines, up from %d", after, before)
	}
}
