package engine_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// The load of k joins that of b, whose callback asks for k.
func TestCallbackMayWaitForALoadThatJoinedItsOwn(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
		synctest.Test(t, func(t *testing.T) {
			var c cache
			heard := 0
			c = cachetest.Must(newCache(1, lru.OnEvict(func(key string, _ int, _ lru.Reason) {
				if key == "old" {
					heard = cachetest.Must(c.GetOrLoad(t.Context(), "k", constant[string](2)))
				}
			})))
			c.Add("old", 0)
			b := background(func() string {
				cachetest.Must(c.GetOrLoad(t.Context(), "b", slow(1)))
				equal(t, heard, 2)
				return "done"
			})
			expect(t, ask(t.Context(), c, func(ctx context.Context, _ string) (int, error) {
				value, err := c.GetOrLoad(ctx, "b", slow(9))
				return value + 1, err
			}), "2 <nil>")
			expect(t, b, "done")
		})
	})
}

func TestPanicDuringALookupLeavesNoWaiter(t *testing.T) {
	eachWrapper(t, 1, time.Second, func(t *testing.T, newCache constructor[string, int]) {
		if !under(t, "expiring") {
			t.Skip("only expiry has a miss run a callback")
		}
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(newCache(8, lru.OnEvict(func(string, int, lru.Reason) { panic("swept") })))
			c.Add("old", 0)
			caller := ask(within(t, time.Minute), c, func(ctx context.Context, _ string) (int, error) {
				<-ctx.Done() // or the bubble never ends
				return 0, ctx.Err()
			})
			time.Sleep(time.Second)
			expect(t, ask(t.Context(), c, slow(2)), "panic: swept")
			expect(t, caller, "0 context deadline")
		})
	})
}

func TestEveryCallbackHearsOfEveryValue(t *testing.T) {
	for _, end := range []func(){func() { panic("boom") }, runtime.Goexit} {
		eachWrapper(t, 3, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
			var first, second journal[int, int]
			c := cachetest.Must(newCache(100, first.option(), lru.OnEvict(func(int, int, lru.Reason) { end() }), second.option()))
			for key := range 20 {
				c.Add(key, key)
			}
			done := make(chan struct{})
			go func() {
				defer close(done)
				equal(t, panicOf(c.Purge), "boom")
			}()
			<-done
			equal(t, [3]int{len(first.take()), len(second.take()), c.Len()}, [3]int{20, 20, 0})
		})
	}
}
