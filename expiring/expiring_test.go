package expiring_test

// Most tests of this package are in internal/engine, where they run on every
// strategy, and on package concurrent too.

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestCoarseClockIsWithinATick(t *testing.T) {
	const ttl, tick = time.Minute, time.Second
	for _, step := range []time.Duration{tick / 7, tick, 3 * tick / 2, 10 * tick} {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(expiring.NewSharded(linkedlist.New, 8, 2, ttl, expiring.CoarseClock[string, int](tick)))
			time.Sleep(time.Hour) // The clock's timer stops meanwhile.

			// Two writes within a tick see the same time.
			c.Add("first", 0)
			time.Sleep(tick / 2)
			c.Add("second", 0)
			first, _ := c.Deadline("first")
			second, _ := c.Deadline("second")
			if time.Until(first) != ttl-tick/2 || !first.Equal(second) {
				t.Errorf("the deadlines are %v and %v ahead", time.Until(first), time.Until(second))
			}

			for age := time.Duration(0); age < 2*ttl; age += step {
				_, found := c.Get("second")
				if found && age > ttl+tick || !found && age < ttl-tick {
					t.Fatalf("in steps of %v, after %v: found is %t", step, age, found)
				}
				time.Sleep(step)
			}
		})
	}
}

// The clock of a bubble begins in the year 2000, before the cache was made.
func TestCacheFromOutsideASynctestBubble(t *testing.T) {
	c := cachetest.Must(expiring.New[string, int](linkedlist.New, 8, time.Minute))
	synctest.Test(t, func(t *testing.T) {
		c.Add("near", 1)
		c.AddWithTTL("far", 2, math.MaxInt64)
		near, _ := c.Deadline("near")
		far, _ := c.Deadline("far")
		if time.Until(near) != time.Minute || far.Year() < 2250 || c.Len() != 2 {
			t.Errorf("%d entries, until %v and %v", c.Len(), near, far)
		}
		time.Sleep(time.Minute)
		if c.Contains("near") || !c.Contains("far") {
			t.Errorf("after a minute the keys are %q", cachetest.Keys(c))
		}
	})
}

func TestStringKeysDoNotAllocate(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	c := cachetest.Must(expiring.NewSharded(linkedlist.New, 100, 4, time.Hour,
		lru.OnEvict(func(string, int, lru.Reason) {}),
		concurrent.MaxWeight(150, func(_ string, value int) int { return value })))
	keys := make([]string, 5000)
	for i := range keys {
		keys[i] = fmt.Sprint("key number ", i)
	}
	// AllocsPerRun rounds its mean down, which forgives a buffer that still grows.
	allocs := testing.AllocsPerRun(20, func() {
		for _, key := range keys {
			c.Add(key, len(key)%3+1)
			c.Get(key)
			cachetest.Must(c.GetOrLoad(t.Context(), key, nil))
		}
	})
	if allocs != 0 {
		t.Errorf("%v allocations for %d keys", allocs, len(keys))
	}
}

type entry = expiring.Entry[int]

// caseless embeds a strategy, and treats keys that differ in case as one.
type caseless struct {
	*linkedlist.Cache[string, entry]
}

func newCaseless(capacity int, opts ...lru.Option[string, entry]) (caseless, error) {
	c, err := linkedlist.New(capacity, opts...)
	return caseless{c}, err
}

func (c caseless) Add(key string, value entry) bool { return c.Cache.Add(strings.ToLower(key), value) }
func (c caseless) Get(key string) (entry, bool)     { return c.Cache.Get(strings.ToLower(key)) }
func (c caseless) Peek(key string) (entry, bool)    { return c.Cache.Peek(strings.ToLower(key)) }
func (c caseless) Remove(key string) bool           { return c.Cache.Remove(strings.ToLower(key)) }

func TestCacheThatEmbedsAStrategyKeepsItsMethods(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(expiring.New[string, int](newCaseless, 2, time.Second))
		c.Add("KEY", 1)
		c.Add("Key", 2)
		c.Add("Other", 3)
		value, _ := c.Get("kEY")
		if value != 2 || !c.Remove("OTHER") || c.Len() != 1 {
			t.Errorf("got %d from %v", value, c)
		}
		time.Sleep(time.Second)
		if c.Len() != 0 || c.Stats().Expirations != 1 {
			t.Errorf("the entry has not expired: %v", c)
		}
	})
}
