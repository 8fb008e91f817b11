package engine_test

// These tests check that no call stops the whole cache, and that the calls which
// visit every shard keep their promises all the same.
//
// A goroutine that waits for a mutex keeps a synctest bubble from moving on, so they
// run in real time. None measures it: a timeout only turns a hang into a failure.

import (
	"iter"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

const hangTimeout = 20 * time.Second

// inBackground runs call in a goroutine, and returns a channel that is closed after it.
func inBackground(call func()) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		call()
	}()
	return done
}

// expectDone ends the test if done stays open.
func expectDone(t *testing.T, done <-chan struct{}, what string) {
	t.Helper()
	select {
	case <-done:
	case <-time.After(hangTimeout):
		t.Fatalf("%s hangs", what)
	}
}

// waitUntilDoneOrBlocked returns once done is closed, or a goroutine that was started
// by inBackground waits for a mutex.
func waitUntilDoneOrBlocked(done <-chan struct{}) {
	stacks := make([]byte, 1<<18)
	for {
		select {
		case <-done:
			return
		case <-time.After(100 * time.Microsecond):
		}
		for stack := range strings.SplitSeq(string(stacks[:runtime.Stack(stacks, true)]), "\n\n") {
			if strings.Contains(stack, "[sync.Mutex.Lock") && strings.Contains(stack, "inBackground") {
				return
			}
		}
	}
}

// gate stops the first goroutine that passes it, until it is opened.
type gate struct {
	used    atomic.Bool
	reached chan struct{}
	opened  chan struct{}
}

func newGate() *gate { return &gate{reached: make(chan struct{}), opened: make(chan struct{})} }

func (g *gate) pass() {
	if g != nil && !g.used.Swap(true) {
		close(g.reached)
		<-g.opened
	}
}

func (g *gate) open() { close(g.opened) }

// fillTwoShards fills a cache of two shards, and returns a key of each.
func fillTwoShards(c cache) [2]int {
	for key := range 64 {
		c.Add(key, key)
	}
	keys := cachetest.Keys(c) // All yields shard by shard.
	return [2]int{keys[0], keys[len(keys)-1]}
}

// One shard is busy, so a call that visits every shard has to wait for it. It must
// not hold the other shard meanwhile.
func TestCallThatWaitsForOneShardLeavesTheOthersFree(t *testing.T) {
	calls := map[string]func(cache){
		"Stats":       func(c cache) { c.Stats() },
		"LoadStats":   func(c cache) { c.LoadStats() },
		"MaxLen":      func(c cache) { c.MaxLen() },
		"Resize up":   func(c cache) { cachetest.Must(c.Resize(2000)) },
		"Resize down": func(c cache) { cachetest.Must(c.Resize(200)) },
	}
	for name, call := range calls {
		for busy := range 2 {
			eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor) {
				if !nameHas(t, "linkedlist", "twomap") {
					return
				}
				c := cachetest.Must(newCache(1000))
				keys := fillTwoShards(c)
				g := newGate()
				defer g.open()
				go c.RemoveIf(keys[busy], func(int) bool {
					g.pass()
					return false
				})
				<-g.reached

				waitUntilDoneOrBlocked(inBackground(func() { call(c) }))
				expectDone(t, inBackground(func() { c.Get(keys[1-busy]) }), "a Get during "+name)
			})
		}
	}
}

// gatedCache is a third-party cache whose slow methods wait at a gate.
type gatedCache struct {
	lru.Exact[int, int]
	gate *gate // or nil
}

func (c *gatedCache) All() iter.Seq2[int, int] {
	c.gate.pass()
	return c.Exact.All()
}

func (c *gatedCache) Resize(capacity int) (int, error) {
	c.gate.pass()
	return c.Exact.Resize(capacity)
}

func (c *gatedCache) Purge() {
	c.gate.pass()
	c.Exact.Purge()
}

func TestSlowWorkInOneShardLeavesTheOthersFree(t *testing.T) {
	calls := map[string]func(cache){
		"All":         func(c cache) { cachetest.Keys(c) },
		"Resize up":   func(c cache) { cachetest.Must(c.Resize(2000)) },
		"Resize down": func(c cache) { cachetest.Must(c.Resize(2)) },
		"Purge":       func(c cache) { c.Purge() },
	}
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			for slow := range 2 {
				var shards []*gatedCache
				newShard := func(capacity int, opts ...option) (*gatedCache, error) {
					inner, err := linkedlist.New(capacity, opts...)
					shards = append(shards, &gatedCache{Exact: inner})
					return shards[len(shards)-1], err
				}
				c := cachetest.Must(concurrent.NewSharded(newShard, 1000, 2, lru.OnEvict(ignoreEviction)))
				keys := fillTwoShards(c)
				g := newGate()
				shards[slow].gate = g

				done := inBackground(func() { call(c) })
				expectDone(t, g.reached, name)
				// A scrape of the counters must not make matters worse.
				waitUntilDoneOrBlocked(inBackground(func() { c.Stats() }))
				expectDone(t, inBackground(func() { c.Get(keys[1-slow]) }), "a Get")
				g.open()
				expectDone(t, done, name)
			}
		})
	}
}

func TestCallbackOfPurgeOrResizeMayCallBoth(t *testing.T) {
	shrink := func(c cache) { cachetest.Must(c.Resize(2)) }
	for _, call := range []func(cache){cache.Purge, shrink} {
		eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor) {
			var c cache
			callbacks := 0
			c = cachetest.Must(newCache(1000, lru.OnEvict(func(int, int, lru.Reason) {
				callbacks++
				if callbacks == 1 {
					cachetest.Must(c.Resize(10))
					c.Purge()
				}
			})))
			fillTwoShards(c)
			expectDone(t, inBackground(func() { call(c) }), "the call")
			equal(t, callbacks, 64)

			// Whichever Resize counts as the last, every shard has followed that one.
			fresh := cachetest.Must(newCache(c.Cap()))
			equal(t, c.MaxLen(), fresh.MaxLen())
		})
	}
}

func TestRaisingTheCapacityCopiesNoEntries(t *testing.T) {
	const entries = 50_000
	eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
		for _, shards := range []int{1, 4} {
			c := cachetest.Must(expiring.NewSharded(s.New, entries, shards, time.Hour,
				concurrent.MaxWeight(math.MaxInt64, weighOne), expiring.RefreshAfter[int, int](time.Minute), expiring.Sliding[int, int]()))
			for key := range entries {
				c.Add(key, key)
			}
			length := c.Len()
			before := heapMetric(allocatedBytes)
			for _, capacity := range []int{entries + 1, 4 * entries, lru.MaxCapacity} {
				equal(t, cachetest.Must(c.Resize(capacity)), 0)
			}
			if allocated := heapMetric(allocatedBytes) - before; allocated > entries {
				t.Errorf("raising the capacity of %d entries in %d shards allocates %d bytes", length, shards, allocated)
			}
			equal(t, c.Len(), length)
		}
	})
}

// repeatInBackground calls step with 0, 1, 2 and so on, until stop is called.
func repeatInBackground(step func(i int)) (stop func()) {
	var stopped atomic.Bool
	done := inBackground(func() {
		for i := 0; !stopped.Load(); i++ {
			step(i)
			if i%64 == 0 {
				runtime.Gosched()
			}
		}
	})
	return func() {
		stopped.Store(true)
		<-done
	}
}

// eachBusyCache runs test on caches of many shards, which no number of keys fills.
func eachBusyCache(t *testing.T, test func(*testing.T, cache)) {
	eachWrapper(t, 16, time.Hour, func(t *testing.T, newCache constructor) {
		if !nameHas(t, "array") {
			test(t, cachetest.Must(newCache(lru.MaxCapacity)))
		}
	})
}

// The writer adds each key before it removes the last, so at any one moment the
// cache has one key, or two that follow each other.
func TestLenAndAllSeeEveryShardAtOnce(t *testing.T) {
	eachBusyCache(t, func(t *testing.T, c cache) {
		c.Add(0, 0)
		stop := repeatInBackground(func(key int) {
			c.Add(key+1, 0)
			c.Remove(key)
		})
		defer stop()
		for range cachetest.Length(100, 500) {
			if n := c.Len(); n != 1 && n != 2 {
				t.Fatalf("Len is %d", n)
			}
			keys := cachetest.Keys(c)
			if len(keys) == 0 || slices.Max(keys)-slices.Min(keys) > 1 {
				t.Fatalf("All yields %v", keys)
			}
		}
	})
}

// The writer adds keys in order, so those that outlast a Purge have no gap.
func TestPurgeEmptiesEveryShardAtOnce(t *testing.T) {
	eachBusyCache(t, func(t *testing.T, c cache) {
		stop := repeatInBackground(func(key int) { c.Add(key, 0) })
		defer stop()
		for range cachetest.Length(50, 250) {
			c.Purge()
			keys := cachetest.Keys(c)
			if len(keys) > 0 && slices.Max(keys)-slices.Min(keys) != len(keys)-1 {
				t.Fatalf("%d keys are left, from %d to %d", len(keys), slices.Min(keys), slices.Max(keys))
			}
		}
	})
}

// counters returns all the counters of c that may only grow.
func counters(c cache) []uint64 {
	s, l := c.Stats(), c.LoadStats()
	return []uint64{s.Hits, s.Misses, s.Evictions, s.Expirations, s.Loads, l.Failures, l.Refreshes}
}

// expectNoCounterFell compares two results of counters.
func expectNoCounterFell(t *testing.T, before, after []uint64) {
	t.Helper()
	for i := range before {
		if after[i] < before[i] {
			t.Errorf("the counters went from %v to %v", before, after)
		}
	}
}

// The runs of hits turn twomap's lock-free reads on, and Resize and Purge turn them off.
func TestCountersNeverGoBackwardsWithReadersAndResizesAtOnce(t *testing.T) {
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor) {
		c := cachetest.Must(newCache(64))
		var requests atomic.Uint64
		stopReads := repeatInBackground(func(i int) {
			c.GetOrAdd(i/100%80, 0)
			requests.Add(1)
		})
		stopChanges := repeatInBackground(func(i int) {
			cachetest.Must(c.Resize(4 + i%100))
			if i%10 == 0 {
				c.Purge()
			}
			runtime.Gosched()
		})
		before := counters(c)
		for requests.Load() < 5000 && !t.Failed() {
			after := counters(c)
			expectNoCounterFell(t, before, after)
			before = after
			runtime.Gosched()
		}
		stopReads()
		stopChanges()
		stats := c.Stats()
		equal(t, stats.Hits+stats.Misses, requests.Load())
	})
}

func TestResizesAtOnceLeaveEveryShardWithTheSameOne(t *testing.T) {
	c := cachetest.Must(concurrent.NewSharded[int, int](linkedlist.New, 1000, 64))
	for range 200 {
		var wg sync.WaitGroup
		for _, capacity := range []int{64, 640, 6400} {
			wg.Go(func() { cachetest.Must(c.Resize(capacity)) })
		}
		wg.Wait()
		if c.MaxLen() != c.Cap() {
			t.Fatalf("Cap is %d, and the shards have room for %d", c.Cap(), c.MaxLen())
		}
	}
}
