package expiring_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

func one(int, int) int { return 1 }

func refuses(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want an error with %q", err, word)
		}
	}
}

func TestOptionThatCannotBeHonoured(t *testing.T) {
	for name, opt := range map[string]lru.Option[int, int]{
		"concurrent.MaxWeight":   concurrent.MaxWeight(1, one),
		"concurrent.LoadTimeout": concurrent.LoadTimeout[int, int](1),
		"expiring.DeadlineFunc":  expiring.DeadlineFunc(func(int, int) time.Time { return time.Time{} }),
		"expiring.Sliding":       expiring.Sliding[int, int](),
		"expiring.RefreshAfter":  expiring.RefreshAfter[int, int](1),
		"expiring.SweepEvery":    expiring.SweepEvery[int, int](time.Hour),
		"expiring.CoarseClock":   expiring.CoarseClock[int, int](1),
	} {
		home, _, _ := strings.Cut(name, ".")
		for _, s := range strategies.All[int, int]() {
			_, err := s.New(8, opt)
			refuses(t, err, name, "package "+home)
		}
		if _, err := concurrent.New(linkedlist.New, 8, opt); home == "expiring" {
			refuses(t, err, name, "package expiring")
		}
		cachetest.Must(expiring.New(linkedlist.New, 8, 0, opt))
	}
}

func TestBadOption(t *testing.T) {
	for name, opts := range map[string][]lru.Option[int, int]{
		"Preallocate":        {lru.Preallocate[int, int](-1)},
		"MaxWeight":          {concurrent.MaxWeight(0, one), concurrent.MaxWeight[int, int](1, nil)},
		"LoadTimeout":        {concurrent.LoadTimeout[int, int](0)},
		"DeadlineFunc":       {expiring.DeadlineFunc[int, int](nil)},
		"RefreshAfter":       {expiring.RefreshAfter[int, int](-1)},
		"SweepEvery":         {expiring.SweepEvery[int, int](0)},
		"CoarseClock":        {expiring.CoarseClock[int, int](0)},
		"RefreshLimit needs": {expiring.RefreshLimit[int, int](1, 1)},
	} {
		for _, opt := range opts {
			_, err := expiring.New(linkedlist.New, 8, 0, opt)
			refuses(t, err, name)
		}
	}
	for _, opt := range []lru.Option[int, int]{expiring.RefreshLimit[int, int](0, 1), expiring.RefreshLimit[int, int](1, 0)} {
		_, err := expiring.New(linkedlist.New, 8, 0, opt, expiring.RefreshAfter[int, int](1))
		refuses(t, err, "RefreshLimit", "above zero")
		_, err = concurrent.New(linkedlist.New, 8, opt)
		refuses(t, err, "RefreshLimit", "package expiring")
	}
	c := cachetest.Must(expiring.New(linkedlist.New, 8, 0, concurrent.MaxWeight(0, one), concurrent.MaxWeight(1, one)))
	if c.Add(1, 1) || !c.Add(2, 2) {
		t.Error("the last MaxWeight does not count")
	}
}

// refreshing runs test on a cache whose key 1 is stale. Its loader takes a second,
// and returns 2.
func refreshing(t *testing.T, test func(*expiring.Cache[int, int], func(context.Context, int) (int, error)), want string) {
	t.Helper()
	for _, s := range strategies.All[int, expiring.Entry[int]]() {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(expiring.New(s.New, 8, time.Hour, expiring.RefreshAfter[int, int](time.Minute)))
			c.Add(1, 1)
			for range 100 { // so that twomap's hits need no lock
				c.Get(1)
			}
			time.Sleep(time.Minute)
			test(c, func(ctx context.Context, _ int) (int, error) {
				time.Sleep(time.Second)
				return 2, ctx.Err()
			})
			time.Sleep(2 * time.Second)
			value, _ := c.Peek(1)
			if got := fmt.Sprint("value ", value, ", loads ", c.Stats().Loads); got != want {
				t.Errorf("%s: got %s, want %s", s.Name, got, want)
			}
		})
	}
}

func TestRefresh(t *testing.T) {
	type (
		cache  = *expiring.Cache[int, int]
		loader = func(context.Context, int) (int, error)
	)
	get := func(c cache, load loader, want int) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		if got, err := c.GetOrLoad(ctx, 1, load); got != want || err != nil {
			t.Errorf("got %d, %v, want %d", got, err, want)
		}
	}
	refreshing(t, func(c cache, load loader) {
		get(c, load, 1)
		get(c, load, 1)
	}, "value 2, loads 1")
	refreshing(t, func(c cache, load loader) {
		get(c, func(context.Context, int) (int, error) { panic("dropped") }, 1)
		synctest.Wait()
		get(c, load, 1)
	}, "value 2, loads 2")
	refreshing(t, func(c cache, load loader) {
		get(c, load, 1)
		c.Add(1, 3)
	}, "value 3, loads 1")
	refreshing(t, func(c cache, load loader) {
		get(c, load, 1)
		c.Remove(1)
	}, "value 0, loads 1")
	refreshing(t, func(c cache, load loader) { // a miss joins it
		time.Sleep(59*time.Minute - time.Millisecond)
		get(c, load, 1)
		time.Sleep(time.Millisecond)
		get(c, load, 2)
	}, "value 2, loads 1")
	refreshing(t, func(c cache, _ loader) {
		cachetest.Must(c.GetOrLoadMany(context.Background(), []int{1}, func(context.Context, []int) (map[int]int, error) { return nil, nil }))
	}, "value 1, loads 1")
}
