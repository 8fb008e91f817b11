package expiring_test

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestCoarseClockIsWithinATick(t *testing.T) {
	const ttl, tick = time.Minute, time.Second
	for _, step := range []time.Duration{tick / 7, tick, 3 * tick / 2, 10 * tick} {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(expiring.NewSharded(linkedlist.New, 8, 2, ttl, expiring.CoarseClock[int, int](tick)))
			time.Sleep(time.Hour) // the timer has stopped
			c.Add(0, 0)
			time.Sleep(tick / 2)
			c.Add(1, 1)
			first, _ := c.Deadline(0)
			if second, _ := c.Deadline(1); time.Until(first) != ttl-tick/2 || !first.Equal(second) {
				t.Errorf("the deadlines are %v and %v ahead", time.Until(first), time.Until(second))
			}
			for start := time.Now(); time.Since(start) < 2*ttl; time.Sleep(step) {
				if _, ok := c.Get(1); ok && time.Since(start) > ttl+tick || !ok && time.Since(start) < ttl-tick {
					t.Fatalf("in steps of %v, after %v: found is %t", step, time.Since(start), ok)
				}
			}
		})
	}
}

func TestCoarseClockLetsTheCacheGo(t *testing.T) {
	made := func() weak.Pointer[[64]byte] {
		c, value := cachetest.Must(expiring.New(linkedlist.New, 8, time.Hour, expiring.CoarseClock[int, *[64]byte](time.Hour))), new([64]byte)
		c.Add(1, value)
		return weak.Make(value)
	}()
	if runtime.GC(); made.Value() != nil {
		t.Error("the cache is still alive")
	}
}

func TestCacheFromOutsideABubble(t *testing.T) {
	c := cachetest.Must(expiring.New[int, int](linkedlist.New, 8, time.Minute))
	synctest.Test(t, func(t *testing.T) {
		c.Add(1, 1)
		c.AddWithTTL(2, 2, 1<<63-1)
		near, _ := c.Deadline(1)
		if far, _ := c.Deadline(2); time.Until(near) != time.Minute || far.Year() < 2250 || c.Len() != 2 {
			t.Errorf("%d entries, until %v and %v", c.Len(), near, far)
		}
		if time.Sleep(time.Minute); c.Contains(1) || !c.Contains(2) {
			t.Error(c)
		}
	})
}
