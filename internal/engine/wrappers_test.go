package engine_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/conformance"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// wrapper is what concurrent.Cache and expiring.Cache have in common.
type wrapper[K comparable, V any] interface {
	lru.Cache[K, V]
	fmt.Stringer
	GetOrAdd(K, V) (V, bool)
	GetOrLoad(context.Context, K, func(context.Context, K) (V, error)) (V, error)
	Stats() lru.Stats
}

type constructor[K comparable, V any] = func(int, ...lru.Option[K, V]) (wrapper[K, V], error)

// eachWrapper runs test on both wrappers over every strategy.
func eachWrapper[K comparable, V any](t *testing.T, shards int, ttl time.Duration, test func(*testing.T, constructor[K, V])) {
	for _, s := range strategies.All[K, V]() {
		t.Run(fmt.Sprintf("concurrent/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return concurrent.NewSharded(s.New, capacity, shards, opts...)
			})
		})
	}
	for _, s := range strategies.All[K, expiring.Entry[V]]() {
		t.Run(fmt.Sprintf("expiring/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return expiring.NewSharded(s.New, capacity, shards, ttl, opts...)
			})
		})
	}
}

func conform[K comparable, V any](t *testing.T, shards int) {
	eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[K, V]) {
		conformance.Test(t, newCache, conformance.Shards(shards))
	})
}

func TestConformance(t *testing.T) {
	conform[any, string](t, 4)
	if cachetest.Thorough() {
		conform[any, string](t, 1)
		conform[int, int](t, 3)
	}
}

func TestHitsAndEvictionsDoNotAllocate(t *testing.T) {
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
		c := cachetest.Must(newCache(100, lru.OnEvict(func(string, int, lru.Reason) {})))
		keys := make([]string, 5000)
		for i := range keys {
			keys[i] = fmt.Sprint("key number ", i)
		}
		// The average is rounded down, which forgives a buffer that still grows.
		allocs := testing.AllocsPerRun(20, func() {
			for _, key := range keys {
				c.Add(key, 1)
				c.Get(key)
				cachetest.Must(c.GetOrLoad(t.Context(), key, nil))
			}
		})
		if allocs != 0 {
			t.Errorf("%v allocations for %d keys", allocs, len(keys))
		}
	})
}

// TestEverythingAtOnce is meant for the race detector. A value holds its key and
// a serial number, so a wrong value or a second report shows.
func TestEverythingAtOnce(t *testing.T) {
	type value struct {
		key    string
		serial int64
	}
	for _, shards := range []int{1, 4} {
		eachWrapper(t, shards, 200*time.Microsecond, func(t *testing.T, newCache constructor[string, value]) {
			var c wrapper[string, value]
			var serial, owed atomic.Int64
			var reported sync.Map
			check := func(key string, v value, ok bool) {
				if ok && v.key != key {
					t.Errorf("got the value of %q for %q", v.key, key)
				}
			}
			c = cachetest.Must(newCache(32, lru.OnEvict(func(key string, v value, _ lru.Reason) {
				_, again := reported.LoadOrStore(v, true)
				if check(key, v, true); again {
					t.Errorf("%v was reported twice", v)
				}
				if v.serial > 0 {
					owed.Add(-1)
				}
				c.Contains(key)
			})))
			load := func(_ context.Context, key string) (value, error) { return value{key, -serial.Add(1)}, nil }
			var wg sync.WaitGroup
			for seed := range uint64(8) {
				wg.Go(func() {
					r := rand.New(rand.NewPCG(seed, 0))
					for range 2000 {
						key := fmt.Sprint("key number ", r.IntN(100))
						v, ok := value{key, serial.Add(1)}, true
						switch n := r.IntN(100); {
						case n < 25:
							owed.Add(1)
							if e, timed := c.(*expiring.Cache[string, value]); timed && n < 10 {
								e.AddWithTTL(key, v, time.Duration(n)*50*time.Microsecond)
								e.RemoveExpired()
							} else {
								c.Add(key, v)
							}
						case n < 50:
							v, ok = c.Get(key)
						case n < 60:
							if v, ok = c.GetOrAdd(key, v); !ok {
								owed.Add(1)
							}
						case n < 75:
							v = cachetest.Must(c.GetOrLoad(t.Context(), key, load))
						case n < 85:
							v, ok = c.Peek(key)
						case n < 94:
							c.Remove(key)
						case n < 96:
							cachetest.Must(c.Resize(4 + r.IntN(60)))
						case n < 97:
							c.Purge()
						case n < 98:
							ok = c.String() != "" && c.MaxLen() > 0
						default:
							for key, v := range c.All() {
								check(key, v, true)
							}
						}
						check(key, v, ok)
					}
				})
			}
			wg.Wait()
			if c.Purge(); owed.Load() != 0 || c.Len() != 0 {
				t.Errorf("%d values were never reported, and Len is %d", owed.Load(), c.Len())
			}
		})
	}
}
