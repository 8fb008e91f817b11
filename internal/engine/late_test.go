package engine_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/concurrent"
)

// These are about loads that outlast their callers.

func within(t *testing.T, d time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), d)
	t.Cleanup(cancel)
	return ctx
}

func TestAbandonedLoadIsStillStored(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		for try, want := range []string{"0 context deadline", "0 context deadline", "1 <nil>"} {
			expect(t, ask(within(t, 100*time.Millisecond), c, stubborn(try+1, 150*time.Millisecond)), want)
		}
		time.Sleep(time.Second)
		equal(t, pair(c.Peek("k")), pair(2, true))
	})
}

func TestLateValueIsReportedUnlessACallerGotIt(t *testing.T) {
	var j journal[string, int]
	inBubble(t, func(t *testing.T, c cache) {
		expect(t, ask(within(t, time.Millisecond), c, stubborn(1, time.Second)), "0 context deadline")
		expect(t, ask(t.Context(), c, constant[string](2)), "2 <nil>")
		time.Sleep(time.Hour / 2)
		j.expect(t, "k=1 Replaced")
		equal(t, pair(c.Peek("k")), pair(2, true))

		c.Remove("k")
		waiting := ask(t.Context(), c, slow(3))
		c.Remove("k")
		expect(t, waiting, "3 <nil>")
		synctest.Wait()
		j.expect(t, "k=2 Removed")
	}, j.option())
}

func TestLoadTimeoutServesLaterCallers(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		var hung context.Context
		first := background(func() string {
			_, err := c.GetOrLoad(t.Context(), "k", func(ctx context.Context, key string) (int, error) {
				hung = ctx
				return stubborn(1, time.Minute)(ctx, key)
			})
			return fmt.Sprint(errors.Is(err, context.DeadlineExceeded))
		})
		time.Sleep(time.Second)
		joined := ask(t.Context(), c, slow(2))
		expect(t, first, "true")
		expect(t, joined, "0 lru: the load took longer than LoadTimeout")
		equal(t, hung.Err(), context.DeadlineExceeded)
		expect(t, ask(t.Context(), c, slow(3)), "3 <nil>")
		time.Sleep(time.Minute)
		equal(t, pair(c.Peek("k")), pair(3, true))
	}, concurrent.LoadTimeout[string, int](2*time.Second))
}
