package dropin_test

import (
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	lru "github.com/lru/lru/dropin"
	"github.com/lru/lru/dropin/expirable"
	"github.com/lru/lru/dropin/simplelru"
	"github.com/lru/lru/internal/cachetest"
)

// cmd/peers compares these packages with hashicorp's, call by call. The tests here
// are of what that cannot show.

func all(size int, onEvict func(any, int)) map[string]simplelru.LRUCache[any, int] {
	return map[string]simplelru.LRUCache[any, int]{
		"dropin":    cachetest.Must(lru.NewWithEvict(size, onEvict)),
		"simplelru": cachetest.Must(simplelru.NewLRU(size, onEvict)),
		"expirable": expirable.NewLRU(size, onEvict, time.Hour),
	}
}

func TestOddKeysLeaveTheCacheWhole(t *testing.T) {
	heard := 0
	for name, c := range all(2, func(any, int) { heard++ }) {
		heard = 0
		for range 5 {
			c.Add(math.NaN(), 1)
		}
		func() {
			defer func() { _ = recover() }()
			c.Add([]int{}, 1)
			t.Errorf("%s took an unhashable key", name)
		}()
		held := c.Len()
		if c.Purge(); held != 2 || c.Len() != 0 || heard != 5 {
			t.Errorf("%s held %d, kept %d and reported %d", name, held, c.Len(), heard)
		}
	}
}

func TestCallbackMayCallTheCache(t *testing.T) {
	var c *lru.Cache[int, int]
	c = cachetest.Must(lru.NewWithEvict(4, func(key, value int) {
		if value > 0 {
			c.Add(-key, 0)
		}
	}))
	for key := 1; key <= 4; key++ {
		c.Add(key, 1)
	}
	if c.Purge(); c.Len() != 4 || !c.Contains(-1) || !c.Contains(-4) {
		t.Errorf("got %v", c.Keys())
	}
}

// The race detector judges the next two.

func TestSimpleReadsShareAReadLock(t *testing.T) {
	c := cachetest.Must(simplelru.NewLRU[int, int](50, nil))
	for key := range 100 {
		c.Add(key, key)
		c.Get(key - 3)
	}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			oldest, _, _ := c.GetOldest()
			if value, _ := c.Peek(99); value != 99 || c.Contains(0) || c.Keys()[0] != oldest || len(c.Values()) != c.Len() {
				t.Error("a read went wrong")
			}
		})
	}
	wg.Wait()
}

func TestEveryValueIsReportedAmongGoroutines(t *testing.T) {
	const goroutines, each = 4, 2000
	var shared atomic.Int64
	alone := 0 // expirable's callbacks never overlap
	for _, c := range []simplelru.LRUCache[int, int]{
		cachetest.Must(lru.NewWithEvict(50, func(int, int) { shared.Add(1) })),
		expirable.NewLRU(50, func(int, int) { alone++ }, 100*time.Microsecond),
	} {
		var wg sync.WaitGroup
		for g := range goroutines {
			wg.Go(func() {
				for i := range each {
					key := g*each + i
					c.Add(key, i)
					c.Get(key - 7)
					[]func(){
						func() { c.Remove(key - 2) }, func() { c.RemoveOldest() }, func() { c.Resize(1 + i%90) },
						func() { c.Keys() }, func() { c.Len() }, func() { c.GetOldest() },
					}[i%6]()
				}
			})
		}
		wg.Wait()
		c.Purge()
	}
	if shared.Load() != goroutines*each || alone != goroutines*each {
		t.Errorf("dropin reported %d and expirable %d, of %d", shared.Load(), alone, goroutines*each)
	}
}
