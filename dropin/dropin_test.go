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
// cover what that cannot show. All use keys of type any, which one of them needs, so
// that the caches are compiled once.

func newCaches(size int, onEvict func(any, int)) map[string]simplelru.LRUCache[any, int] {
	return map[string]simplelru.LRUCache[any, int]{
		"dropin":    cachetest.Must(lru.NewWithEvict(size, onEvict)),
		"simplelru": cachetest.Must(simplelru.NewLRU(size, onEvict)),
		"expirable": expirable.NewLRU(size, onEvict, time.Hour),
	}
}

func TestNaNAndUnhashableKeysDoNoHarm(t *testing.T) {
	callbacks := 0
	for name, c := range newCaches(2, func(any, int) { callbacks++ }) {
		callbacks = 0
		for range 5 {
			c.Add(math.NaN(), 1)
		}
		func() {
			defer func() { _ = recover() }()
			c.Add([]int{}, 1)
			t.Errorf("%s took an unhashable key", name)
		}()
		held := c.Len()
		c.Purge()
		if held != 2 || c.Len() != 0 || callbacks != 5 {
			t.Errorf("%s held %d, kept %d and reported %d", name, held, c.Len(), callbacks)
		}
	}
}

func TestCallbackMayCallTheCache(t *testing.T) {
	var c *lru.Cache[any, int]
	c = cachetest.Must(lru.NewWithEvict(4, func(key any, value int) {
		if value > 0 {
			c.Add(-key.(int), 0)
		}
	}))
	for key := 1; key <= 4; key++ {
		c.Add(key, 1)
	}
	c.Purge()
	if c.Len() != 4 || !c.Contains(-1) || !c.Contains(-4) {
		t.Errorf("got %v", c.Keys())
	}
}

// Under the race detector, this test shows that the methods it calls write nothing.
func TestSimpleLRUReadsMayRunConcurrently(t *testing.T) {
	c := cachetest.Must(simplelru.NewLRU[any, int](50, nil))
	for key := range 100 {
		c.Add(key, key)
		c.Get(key - 3)
	}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			oldest, _, _ := c.GetOldest()
			value, _ := c.Peek(99)
			if value != 99 || c.Contains(0) || c.Keys()[0] != oldest || len(c.Values()) != c.Len() {
				t.Error("a read went wrong")
			}
		})
	}
	wg.Wait()
}

func TestEveryValueIsReportedUnderConcurrentUse(t *testing.T) {
	const goroutines, each = 4, 2000
	var dropinCalls atomic.Int64
	expirableCalls := 0 // Its callbacks never overlap, which the race detector checks.
	for _, c := range []simplelru.LRUCache[any, int]{
		cachetest.Must(lru.NewWithEvict(50, func(any, int) { dropinCalls.Add(1) })),
		expirable.NewLRU(50, func(any, int) { expirableCalls++ }, 100*time.Microsecond),
	} {
		var wg sync.WaitGroup
		for g := range goroutines {
			wg.Go(func() {
				for i := range each {
					key := g*each + i
					c.Add(key, i)
					c.Get(key - 7)
					switch i % 6 {
					case 0:
						c.Remove(key - 2)
					case 1:
						c.RemoveOldest()
					case 2:
						c.Resize(1 + i%90)
					case 3:
						c.Keys()
					case 4:
						c.Len()
					case 5:
						c.GetOldest()
					}
				}
			})
		}
		wg.Wait()
		c.Purge()
	}
	if dropinCalls.Load() != goroutines*each || expirableCalls != goroutines*each {
		t.Errorf("dropin reported %d and expirable %d, of %d", dropinCalls.Load(), expirableCalls, goroutines*each)
	}
}
