package engine_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

type batchLoader = func(context.Context, []string) (map[string]int, error)

// askMany is ask for a GetOrLoadMany.
func askMany(ctx context.Context, c cache, load batchLoader, keys ...string) <-chan string {
	return background(func() string { return fmt.Sprint(c.GetOrLoadMany(ctx, keys, load)) })
}

// batch expects to be asked for keys, and answers after a second.
func batch(t *testing.T, keys string, answer map[string]int, err error) batchLoader {
	return func(_ context.Context, missing []string) (map[string]int, error) {
		equal(t, fmt.Sprint(missing), keys)
		time.Sleep(time.Second)
		return answer, err
	}
}

func TestBatchLoadsOnlyWhatIsMissing(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		c.Add("cached", 1)
		single := ask(t.Context(), c, slow(2))
		many := askMany(t.Context(), c, batch(t, "[a b]", map[string]int{"a": 3, "k": 9, "unasked": 9}, nil), "a", "cached", "k", "a", "b")
		expect(t, many, "map[a:3 cached:1 k:2] <nil>")
		expect(t, single, "2 <nil>")
		s := c.Stats()
		equal(t, fmt.Sprint(s.Hits, s.Misses, s.Loads, c.Contains("unasked"), c.Contains("b")), "1 4 2 false false")
		expect(t, askMany(t.Context(), c, nil), "map[] <nil>")
	})
}

func TestSingleLoadJoinsBatch(t *testing.T) {
	for want, answer := range map[string]map[string]int{"1 <nil>": {"k": 1}, "2 <nil>": nil} {
		inBubble(t, func(t *testing.T, c cache) {
			many := askMany(t.Context(), c, batch(t, "[k]", answer, nil), "k")
			expect(t, ask(t.Context(), c, slow(2)), want)
			expect(t, many, fmt.Sprint(answer))
			equal(t, c.Stats().Misses, 2)
		})
	}
}

func TestFailedBatchStoresNothing(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		first := askMany(t.Context(), c, batch(t, "[k]", map[string]int{"k": 1}, errors.New("broken")), "k")
		second := askMany(t.Context(), c, batch(t, "[a]", nil, nil), "k", "a")
		expect(t, ask(t.Context(), c, slow(2)), "0 broken")
		expect(t, first, "map[] broken")
		expect(t, second, "map[] broken")
		equal(t, c.Len(), 0)
	})
}

func TestBatchIsCancelledWithItsLastCaller(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		first, cancelFirst := context.WithCancel(t.Context())
		second, cancelSecond := context.WithCancel(t.Context())
		loading := make(chan context.Context, 1)
		many := askMany(first, c, func(ctx context.Context, _ []string) (map[string]int, error) {
			loading <- ctx
			<-ctx.Done()
			return nil, ctx.Err()
		}, "a", "k")
		single, ctx := ask(second, c, slow(2)), <-loading
		cancelFirst()
		expect(t, many, "map[] context canceled")
		equal(t, ctx.Err(), nil)
		cancelSecond()
		expect(t, single, "0 context canceled")
		equal(t, ctx.Err(), context.Canceled)
	})
}

func TestBatchYieldsToNewerFactAndToTimeout(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		many := askMany(t.Context(), c, batch(t, "[k]", map[string]int{"k": 1}, nil), "k")
		c.Add("k", 9)
		expect(t, many, "map[] lru: the load took longer")
		time.Sleep(time.Second)
		synctest.Wait()
		equal(t, pair(c.Peek("k")), pair(9, true))
	}, concurrent.LoadTimeout[string, int](time.Millisecond))
}

func TestLargeBatchGivesItsMemoryBack(t *testing.T) {
	live := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	synctest.Test(t, func(t *testing.T) {
		c, keys := cachetest.Must(concurrent.New[int, int](linkedlist.New, 100)), make([]int, 300_000)
		for i := range keys {
			keys[i] = i
		}
		_, _ = c.GetOrLoad(within(t, time.Second), -1, func(context.Context, int) (int, error) {
			time.Sleep(time.Hour) // so the table of flights is never empty
			return 0, nil
		})
		before := live()
		equal(t, len(cachetest.Must(c.GetOrLoadMany(t.Context(), keys, func(_ context.Context, missing []int) (map[int]int, error) {
			found := map[int]int{}
			for _, key := range missing {
				found[key] = key
			}
			return found, nil
		}))), len(keys))
		synctest.Wait()
		if kept := live() - before; kept > 200<<10 || !c.Contains(keys[len(keys)-1]) {
			t.Errorf("%d bytes stay", kept)
		}
		time.Sleep(time.Hour)
	})
}
