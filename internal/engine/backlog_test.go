package engine_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

// Whatever a callback calls, and whatever set it off, a backlog of expired entries
// does not make callbacks nest.
func TestCallbacksDoNotNestThroughABacklog(t *testing.T) {
	type cache = *expiring.Cache[int, int]
	const entries = 4000
	for name, tt := range map[string]struct {
		call   func(c cache, next int)
		sweeps bool // the call has to sweep all
	}{
		"Contains":      {func(c cache, _ int) { c.Contains(-1) }, false},
		"Get":           {func(c cache, next int) { c.Get(next) }, false},
		"Deadline":      {func(c cache, next int) { c.Deadline(next) }, false},
		"Remove":        {func(c cache, next int) { c.Remove(next) }, false},
		"Add":           {func(c cache, _ int) { c.Add(-1, 0) }, false},
		"GetOrCompute":  {func(c cache, _ int) { cachetest.Must(c.GetOrCompute(context.Background(), -1, constant[int](0))) }, false},
		"Len":           {func(c cache, _ int) { c.Len() }, true},
		"RemoveExpired": {func(c cache, _ int) { c.RemoveExpired() }, true},
		"All":           {func(c cache, _ int) { cachetest.Keys(c) }, true},
	} {
		for _, s := range inners[int, expiring.Entry[int]]() {
			for _, shards := range []int{1, 8} {
				synctest.Test(t, func(t *testing.T) {
					var c cache
					heard, depth, deepest := 0, 0, 0
					c = cachetest.Must(expiring.NewSharded(s.New, 2*entries, shards, time.Minute, lru.OnEvict(func(key, _ int, reason lru.Reason) {
						if reason == lru.Expired {
							heard, depth = heard+1, depth+1
							deepest = max(deepest, depth)
							tt.call(c, key+1)
							depth--
						}
					})))
					for key := range entries {
						c.Add(key, key)
					}
					time.Sleep(time.Minute)
					c.Get(0)
					first := heard
					if c.RemoveExpired(); first > 20 && !tt.sweeps || heard != entries || deepest > 2 {
						t.Errorf("%s round %s: one Get ran %d callbacks, of %d in all, nested %d deep", name, s.Name, first, heard, deepest)
					}
				})
			}
		}
	}
}

func TestAddFromACallbackTakesTheRoomOfAnExpiredEntry(t *testing.T) {
	for _, s := range inners[int, expiring.Entry[int]]() {
		synctest.Test(t, func(t *testing.T) {
			var c *expiring.Cache[int, int]
			c = cachetest.Must(expiring.New(s.New, 100, time.Minute, lru.OnEvict(func(key, _ int, reason lru.Reason) {
				if equal(t, reason, lru.Expired); key == 1 {
					for key := range 60 {
						c.Add(-1-key, 0)
					}
				}
			})))
			c.AddWithTTL(0, 0, time.Hour)
			for key := 1; key < 100; key++ {
				c.Add(key, key)
			}
			time.Sleep(time.Minute)
			c.Get(1)
			equal(t, c.Len(), 61)
		})
	}
}
