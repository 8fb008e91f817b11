package expirable_test

import (
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru/dropin/expirable"
)

type cache = expirable.LRU[string, int]

// justExpired returns a cache in which "old" has expired and "live" has not. The TTL
// ends between two sweeps, so only the call under test can notice. The callback
// appends its keys to reported.
func justExpired(reported *[]string) *cache {
	c := expirable.NewLRU(2, func(key string, _ int) { *reported = append(*reported, key) }, 100*time.Second)
	c.Add("old", 1)
	time.Sleep(time.Second / 2)
	c.Add("old", 1)
	time.Sleep(time.Minute)
	c.Add("live", 2)
	c.Get("old")
	time.Sleep(40 * time.Second)
	return c
}

func TestReadsSeeNothingExpiredAndRunNoCallback(t *testing.T) {
	for name, behaves := range map[string]func(*cache) bool{
		"Get": func(c *cache) bool {
			_, ok := c.Get("old")
			return !ok
		},
		"Peek": func(c *cache) bool {
			_, ok := c.Peek("old")
			return !ok
		},
		"Contains": func(c *cache) bool { return !c.Contains("old") },
		"Len":      func(c *cache) bool { return c.Len() == 1 },
		"Keys":     func(c *cache) bool { return slices.Equal(c.Keys(), []string{"live"}) },
		"Values":   func(c *cache) bool { return slices.Equal(c.Values(), []int{2}) },
		"GetOldest": func(c *cache) bool {
			c.Get("live")
			key, _, _ := c.GetOldest()
			return key == "live"
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			var reported []string
			c := justExpired(&reported)
			if !behaves(c) || len(reported) > 0 {
				t.Errorf("%s saw the entry, or ran the callback: %v", name, reported)
			}
			c.Contains("live") // Taking the cache's lock orders the read above before the callback.
			time.Sleep(time.Second)
			if c.Len() != 1 || !slices.Equal(reported, []string{"old"}) {
				t.Errorf("after %s, an idle cache reported %v", name, reported)
			}
		})
	}
}

func TestWritesReportExpiredEntriesAndKeepLiveOnes(t *testing.T) {
	for name, behaves := range map[string]func(*cache) bool{
		"Add":       func(c *cache) bool { return !c.Add("new", 3) },
		"Add again": func(c *cache) bool { return !c.Add("old", 3) },
		"Remove":    func(c *cache) bool { return !c.Remove("old") },
		"Resize":    func(c *cache) bool { return c.Resize(1) == 0 },
	} {
		synctest.Test(t, func(t *testing.T) {
			var reported []string
			c := justExpired(&reported)
			if !behaves(c) || !slices.Equal(reported, []string{"old"}) || !c.Contains("live") {
				t.Errorf("%s reported %v, and left %v", name, reported, c.Keys())
			}
		})
	}
}

func TestSweepsStartAgainAfterTheCacheWasEmpty(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reported := make(chan string)
		c := expirable.NewLRU(0, func(key string, _ int) { reported <- key }, time.Minute)
		for _, key := range []string{"a", "b"} {
			start := time.Now()
			c.Add(key, 1)
			if got := <-reported; got != key || time.Since(start) > 61*time.Second {
				t.Errorf("%s reported after %v", got, time.Since(start))
			}
			time.Sleep(time.Hour)
		}
		runtime.KeepAlive(c)
	})
}

func TestDroppedCacheIsCollected(t *testing.T) {
	c := expirable.NewLRU(9, func(string, int) {}, time.Hour)
	c.Add("a", 1)
	pointer := weak.Make(c)
	runtime.GC()
	if pointer.Value() != nil {
		t.Error("its timer keeps it alive")
	}
}

func TestReaderCannotMakeAddEvictItsOwnKey(t *testing.T) {
	c := expirable.NewLRU[string, int](4, nil, time.Hour)
	c.Resize(1)
	var previous atomic.Int64
	var reader sync.WaitGroup
	defer reader.Wait()
	defer previous.Store(-1)
	reader.Go(func() {
		for key := previous.Load(); key >= 0; key = previous.Load() {
			c.Get(strconv.FormatInt(key, 10))
		}
	})
	for key := range int64(100_000) {
		name := strconv.FormatInt(key, 10)
		c.Add(name, 0)
		if !c.Contains(name) {
			t.Fatalf("%d is absent after its Add", key)
		}
		previous.Store(key)
	}
}
