package expirable_test

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru/dropin/expirable"
)

type cache = expirable.LRU[string, int]

// The lifetimes end between two sweeps, so only the call under test can notice.
func justExpired(heard *[]string) *cache {
	c := expirable.NewLRU(2, func(key string, _ int) { *heard = append(*heard, key) }, 100*time.Second)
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
	for name, right := range map[string]func(*cache) bool{
		"Get":       func(c *cache) bool { _, ok := c.Get("old"); return !ok },
		"Peek":      func(c *cache) bool { _, ok := c.Peek("old"); return !ok },
		"Contains":  func(c *cache) bool { return !c.Contains("old") },
		"Len":       func(c *cache) bool { return c.Len() == 1 },
		"Keys":      func(c *cache) bool { return slices.Equal(c.Keys(), []string{"live"}) },
		"Values":    func(c *cache) bool { return slices.Equal(c.Values(), []int{2}) },
		"GetOldest": func(c *cache) bool { c.Get("live"); key, _, _ := c.GetOldest(); return key == "live" },
	} {
		synctest.Test(t, func(t *testing.T) {
			var heard []string
			c := justExpired(&heard)
			if !right(c) || len(heard) > 0 {
				t.Errorf("%s saw the entry, or ran the callback: %v", name, heard)
			}
			c.Contains("live") // the cache's lock guards heard
			time.Sleep(time.Second)
			if c.Len() != 1 || !slices.Equal(heard, []string{"old"}) {
				t.Errorf("after %s, an idle cache reported %v", name, heard)
			}
		})
	}
}

func TestWritesReportWhatExpiredAndSpareTheLiving(t *testing.T) {
	for name, right := range map[string]func(*cache) bool{
		"Add":       func(c *cache) bool { return !c.Add("new", 3) },
		"Add again": func(c *cache) bool { return !c.Add("old", 3) },
		"Remove":    func(c *cache) bool { return !c.Remove("old") },
		"Resize":    func(c *cache) bool { return c.Resize(1) == 0 },
	} {
		synctest.Test(t, func(t *testing.T) {
			var heard []string
			if c := justExpired(&heard); !right(c) || !slices.Equal(heard, []string{"old"}) || !c.Contains("live") {
				t.Errorf("%s reported %v, and left %v", name, heard, c.Keys())
			}
		})
	}
}

func TestSweepsStartAgainAfterTheCacheWasEmpty(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		heard := make(chan string)
		c := expirable.NewLRU(0, func(key string, _ int) { heard <- key }, time.Minute)
		for _, key := range []string{"a", "b"} {
			start := time.Now()
			c.Add(key, 1)
			if got := <-heard; got != key || time.Since(start) > 61*time.Second {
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
	left := weak.Make(c)
	if runtime.GC(); left.Value() != nil {
		t.Error("its timer keeps it alive")
	}
}

func TestReaderCannotMakeAddEvictItsOwnKey(t *testing.T) {
	c := expirable.NewLRU[int64, int](4, nil, time.Hour)
	c.Resize(1)
	var previous atomic.Int64
	var reader sync.WaitGroup
	defer reader.Wait()
	defer previous.Store(-1)
	reader.Go(func() {
		for key := previous.Load(); key >= 0; key = previous.Load() {
			c.Get(key)
		}
	})
	for key := range int64(100_000) {
		if c.Add(key, 0); !c.Contains(key) {
			t.Fatalf("%d is absent after its Add", key)
		}
		previous.Store(key)
	}
}
