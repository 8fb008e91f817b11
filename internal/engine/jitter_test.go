package engine_test

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// reloadsEachSecond loads keys together, and then asks for each of them every
// second for a minute. It returns the number of loads in each of those seconds.
func reloadsEachSecond(t *testing.T, c cache, keys int) []int {
	var loads atomic.Int64
	load := func(context.Context, int) (int, error) {
		loads.Add(1)
		return 0, nil
	}
	var perSecond []int
	for range 1 + 60 {
		for key := range keys {
			cachetest.Must(c.GetOrCompute(t.Context(), key, load))
		}
		time.Sleep(time.Second)
		perSecond = append(perSecond, int(loads.Swap(0)))
	}
	return perSecond[1:]
}

func TestJitterSpreadsReloads(t *testing.T) {
	const keys = 1000
	tests := []struct {
		name    string
		ttl     time.Duration
		refresh option
	}{
		{"TTL", time.Minute, nil},
		{"RefreshAfter", time.Hour, expiring.RefreshAfter[int, int](time.Minute)},
		{"RefreshFunc", time.Hour, expiring.RefreshFunc(func(int, int) time.Duration { return time.Minute })},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				plain := cachetest.Must(expiring.NewSharded(linkedlist.New, 10*keys, 4, tt.ttl, tt.refresh))
				equal(t, slices.Max(reloadsEachSecond(t, plain, keys)), keys)

				jittered := cachetest.Must(expiring.NewSharded(linkedlist.New, 10*keys, 4, tt.ttl, tt.refresh, expiring.Jitter[int, int](0.2)))
				reloads := reloadsEachSecond(t, jittered, keys)
				total := 0
				for _, n := range reloads {
					total += n
				}
				tooEarly := slices.Max(reloads[:47]) > 0 // The 48th second is the first that may have any.
				if slices.Max(reloads) > 150 || total != keys || tooEarly {
					t.Errorf("%d reloads of %d keys, by the second: %v", total, keys, reloads)
				}
			})
		})
	}
}

func timeLeft(c expiringCache, key int) time.Duration {
	deadline, _ := c.Deadline(key)
	return time.Until(deadline)
}

func TestJitterShortensEveryTTL(t *testing.T) {
	const ttl, keys = 100 * time.Second, 300
	ctx := context.Background()
	stores := map[string]func(c expiringCache, key int){
		"Add":           func(c expiringCache, key int) { c.Add(key, 0) },
		"AddWithTTL":    func(c expiringCache, key int) { c.AddWithTTL(key, 0, ttl) },
		"GetOrAdd":      func(c expiringCache, key int) { c.GetOrAdd(key, 0) },
		"Update":        func(c expiringCache, key int) { c.Update(key, increment) },
		"GetOrLoad":     func(c expiringCache, key int) { cachetest.Must(c.GetOrLoad(ctx, key, instantLoader(0))) },
		"GetOrLoadMany": func(c expiringCache, key int) { cachetest.Must(c.GetOrLoadMany(ctx, []int{key}, identityBatchLoader)) },
	}
	for name, store := range stores {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(expiring.New(linkedlist.New, keys, ttl, expiring.Jitter[int, int](0.5)))
			var ttls []time.Duration
			for key := range keys {
				store(c, key)
				ttls = append(ttls, timeLeft(c, key))
			}
			// The TTLs reach into the first and the last tenth of their range.
			shortest, longest := slices.Min(ttls), slices.Max(ttls)
			if shortest < 50*time.Second || shortest > 55*time.Second || longest < 95*time.Second || longest > ttl {
				t.Errorf("%s: the TTLs are from %v to %v", name, shortest, longest)
			}

			// Each entry expires at its own deadline, whatever the order of the writes.
			slices.Sort(ttls)
			time.Sleep(ttls[keys/2-1])
			equal(t, c.Len(), keys/2)
		})
	}
}

func TestJitterLeavesDeadlinesAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inSeconds := func(_, value int) time.Time {
			if value == 0 {
				return time.Time{}
			}
			return time.Now().Add(time.Duration(value) * time.Second)
		}
		c := cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour, expiring.Jitter[int, int](0.9), expiring.DeadlineFunc(inSeconds)))

		c.AddUntil(keyK, 0, time.Now().Add(time.Minute))
		equal(t, timeLeft(c, keyK), time.Minute)
		c.Update(keyK, func(int, bool) (int, bool) { return 0, true })
		equal(t, timeLeft(c, keyK), time.Minute)
		c.Add(keyK, 30)
		equal(t, timeLeft(c, keyK), 30*time.Second)

		c.AddWithTTL(keyK, 0, 0)
		deadline, ok := c.Deadline(keyK)
		equal(t, ok && deadline.IsZero(), true)
	})
}

func TestJitterOfExtremeTTLs(t *testing.T) {
	const year = 365 * 24 * time.Hour
	synctest.Test(t, func(t *testing.T) {
		// A TTL that were rounded down to zero would never end.
		strong := cachetest.Must(expiring.New(linkedlist.New, 100, time.Nanosecond, expiring.Jitter[int, int](math.Nextafter(1, 0))))
		// A TTL that were rounded up would overflow.
		weak := cachetest.Must(expiring.New(linkedlist.New, 100, math.MaxInt64, expiring.Jitter[int, int](1e-30)))
		for key := range 100 {
			strong.Add(key, 0)
			weak.Add(key, 0)
			if left := timeLeft(weak, key); left < 250*year {
				t.Fatalf("the longest TTL became %v", left)
			}
		}
		time.Sleep(time.Nanosecond)
		equal(t, strong.Len(), 0)
	})
}

func TestJitterDoesNotAddUpAsAnEntrySlides(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(expiring.New(linkedlist.New, 8, time.Minute, expiring.Jitter[int, int](0.5), expiring.Sliding[int, int]()))
		c.Add(keyK, 0)
		for i := range 200 {
			time.Sleep(time.Second)
			if i%2 == 0 {
				c.Get(keyK)
			} else {
				c.Update(keyK, increment)
			}
			if left := timeLeft(c, keyK); left < 30*time.Second || left > time.Minute {
				t.Fatalf("after %d uses the TTL is %v", i+1, left)
			}
		}
	})
}
