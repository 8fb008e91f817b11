package engine_test

// These tests are about unusual keys: NaN, which does not equal itself, and
// interface values that cannot be hashed.

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

func isNaN(key any) bool {
	number, ok := key.(float64)
	return ok && math.IsNaN(number)
}

func TestNaNIsLoadedEachTime(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructorOf[any, string]) {
		c := cachetest.Must(newCache(4))
		for _, want := range []string{"a", "b", "c"} {
			load := func(context.Context, any) (string, error) { return want, nil }
			equal(t, cachetest.Must(c.GetOrLoad(t.Context(), math.NaN(), load)), want)
		}
	})
}

func TestNaNKeysCanBeRemoved(t *testing.T) {
	weighByNumber := func(_ any, value string) int { return cachetest.Must(strconv.Atoi(value)) }
	for _, maxWeight := range []lru.Option[any, string]{nil, concurrent.MaxWeight(1000, weighByNumber)} {
		eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructorOf[any, string]) {
			if maxWeight != nil && !supportsWeight(t) {
				t.Skip("it cannot have MaxWeight")
			}
			var log evictionLogOf[any, string]
			c := cachetest.Must(newCache(20, log.option(), maxWeight))
			sortedValues := func() string {
				var values []string
				for _, value := range c.All() {
					values = append(values, value)
				}
				slices.Sort(values)
				return fmt.Sprint(values)
			}
			for i, key := range []float64{math.NaN(), 1, math.NaN(), math.NaN(), 4, math.NaN()} {
				c.Add(key, strconv.Itoa(i))
			}
			equal(t, c.RemoveFunc(func(_ any, value string) bool { return value == "2" || value == "5" }), 2)
			equal(t, describeEvictions(log.take()), "NaN=5 Removed, NaN=2 Removed")
			equal(t, sortedValues(), "[0 1 3 4]")

			// A new NaN that takes the slot of a matching one is spared.
			removed := c.RemoveFunc(func(_ any, value string) bool {
				if value == "3" {
					equal(t, c.RemoveKeysFunc(isNaN), 2)
					c.Add(math.NaN(), "6")
					c.Add(math.NaN(), "7")
				}
				return value == "0" || value == "3"
			})
			equal(t, removed, 0)
			equal(t, sortedValues(), "[1 4 6 7]")
			if maxWeight != nil {
				equal(t, c.Weight(), 1+4+6+7)
			}
		})
	}
}

func TestNaNExpiresOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log evictionLogOf[any, string]
		c := cachetest.Must(expiring.New(linkedlist.New, 2, time.Second, log.option()))
		c.Add(math.NaN(), "old")
		time.Sleep(time.Second)
		equal(t, c.Len(), 0)
		equal(t, len(cachetest.Keys(c)), 0)
		equal(t, c.Add(1, "one"), false)
		equal(t, c.Add(2, "two"), false)
		equal(t, c.Len(), 2)
		equal(t, describeEvictions(log.take()), "NaN=old Expired")
	})
}

// compoundKey can be NaN and unhashable at once.
type compoundKey struct {
	number float64
	rest   any
}

func TestUnusualKeysWithExpiry(t *testing.T) {
	type entry = expiring.Entry[string]
	for _, s := range strategies.All[any, entry]() {
		asThirdParty := func(capacity int, opts ...lru.Option[any, entry]) (lru.Cache[any, entry], error) {
			inner, err := s.New(capacity, opts...)
			return thirdPartyInexact[any, entry]{inner}, err
		}
		for _, newInner := range []func(int, ...lru.Option[any, entry]) (lru.Cache[any, entry], error){s.New, asThirdParty} {
			synctest.Test(t, func(t *testing.T) {
				c := cachetest.Must(expiring.New(newInner, 4, 3*time.Second))
				playUnusualKeys(t, c)

				cachetest.Must(c.Resize(4))
				c.Purge()
				c.Add(compoundKey{}, "")
				c.AddWithTTL(compoundKey{number: math.NaN()}, "", time.Second)
				time.Sleep(time.Second)
				for i := range 3 {
					c.Add(compoundKey{rest: i}, "")
				}
				if !c.Contains(compoundKey{}) {
					t.Errorf("%s: a live entry was evicted before an expired NaN", s.Name)
				}
			})
		}
	}
}

// playUnusualKeys makes random calls, and checks that Len and All always agree.
func playUnusualKeys(t *testing.T, c *expiring.Cache[any, string]) {
	r := rand.New(rand.NewPCG(1, 1))
	numbers := []float64{1, 2, 3, math.NaN()}
	for step := range 1000 {
		switch n := r.IntN(20); {
		case n < 12:
			ttl := time.Duration(r.IntN(5)) * time.Second
			c.AddWithTTL(compoundKey{number: numbers[n%4]}, "", ttl)
		case n == 12:
			if panicOf(func() { c.Add(compoundKey{math.NaN(), []int{}}, "") }) == "<nil>" {
				t.Error("an unhashable key was accepted")
			}
		case n == 13:
			c.Purge()
		case n == 14:
			cachetest.Must(c.Resize(1 + r.IntN(8)))
		default:
			time.Sleep(time.Second)
		}
		if c.Len() != len(cachetest.Keys(c)) {
			t.Fatalf("step %d: Len is %d, and All yields %v", step, c.Len(), cachetest.Keys(c))
		}
	}
}

// The key is a pointer, so that the test can see when the entries are collected.
func TestCoarseClockDoesNotKeepTheCacheAlive(t *testing.T) {
	fillAndDrop := func() weak.Pointer[[64]byte] {
		c := cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour, expiring.CoarseClock[any, string](time.Hour)))
		key := new([64]byte)
		c.Add(key, "")
		return weak.Make(key)
	}
	key := fillAndDrop()
	runtime.GC()
	if key.Value() != nil {
		t.Error("the cache is still alive")
	}
}
