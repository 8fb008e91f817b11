package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

type (
	cache  = wrapper[string, int]
	loader = func(context.Context, string) (int, error)
)

// inBubble runs test under synctest, which fails it if anything is left hanging.
func inBubble(t *testing.T, test func(*testing.T, cache), opts ...lru.Option[string, int]) {
	for _, shards := range []int{1, 2} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
			synctest.Test(t, func(t *testing.T) { test(t, cachetest.Must(newCache(2, opts...))) })
		})
	}
}

// ask starts a GetOrLoad of "k", waits until it blocks or ends, and returns
// where its outcome will arrive.
func ask(ctx context.Context, c cache, load loader) <-chan string {
	return background(func() string { return fmt.Sprint(c.GetOrLoad(ctx, "k", load)) })
}

func background(call func() string) <-chan string {
	outcome := make(chan string, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				outcome <- fmt.Sprint("panic: ", p)
			}
		}()
		outcome <- call()
	}()
	synctest.Wait()
	return outcome
}

func expect(t *testing.T, outcome <-chan string, want string) {
	t.Helper()
	if got := <-outcome; !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// slow returns value after a second, unless it is cancelled.
func slow(value int) loader {
	return func(ctx context.Context, _ string) (int, error) {
		select {
		case <-time.After(time.Second):
			return value, nil
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}

// stubborn ignores its context.
func stubborn(value int, delay time.Duration) loader {
	return func(context.Context, string) (int, error) {
		time.Sleep(delay)
		return value, nil
	}
}

func constant[K comparable](value int) func(context.Context, K) (int, error) {
	return func(context.Context, K) (int, error) { return value, nil }
}

func TestOneLoadForEachKey(t *testing.T) {
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		c := cachetest.Must(newCache(1000))
		var loads atomic.Uint64
		var wg sync.WaitGroup
		for range 100 {
			wg.Go(func() {
				for key := range 200 {
					value, err := c.GetOrLoad(t.Context(), key, func(_ context.Context, key int) (int, error) {
						loads.Add(1)
						return -key, nil
					})
					if value != -key || err != nil {
						t.Errorf("got %d, %v for %d", value, err, key)
					}
				}
			})
		}
		wg.Wait()
		if s := c.Stats(); loads.Load() != 200 || s.Loads != 200 || s.Hits+s.Misses != 20_000 {
			t.Errorf("%d loads of 200 keys, with %+v", loads.Load(), s)
		}
	})
}

func TestLoadThatEndsBadly(t *testing.T) {
	for want, end := range map[string]func() error{
		"0 broken":             func() error { return errors.New("broken") },
		"panic: boom":          func() error { panic("boom") },
		"panic: runtime error": func() error { return []error{}[runtime.NumCPU()] },
		"0 lru: the load ended in runtime.Goexit": func() error {
			runtime.Goexit()
			return nil
		},
	} {
		inBubble(t, func(t *testing.T, c cache) {
			load := func(context.Context, string) (int, error) {
				time.Sleep(time.Second)
				return 0, end()
			}
			for _, outcome := range []<-chan string{ask(t.Context(), c, load), ask(t.Context(), c, load), ask(t.Context(), c, load)} {
				expect(t, outcome, want)
			}
			if c.Len() != 0 || c.Stats().Loads != 1 {
				t.Errorf("after %q: %v", want, c)
			}
			expect(t, ask(t.Context(), c, slow(2)), "2 <nil>")
		})
	}
}

func TestCancellationFailsNobodyElse(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		ctx, cancel := context.WithCancel(t.Context())
		a, b, start := ask(ctx, c, slow(1)), ask(t.Context(), c, slow(2)), time.Now()
		cancel()
		if expect(t, a, "0 context canceled"); time.Since(start) > 0 {
			t.Error("the caller waited for the load")
		}
		expect(t, b, "1 <nil>")
		expect(t, ask(ctx, c, nil), "1 <nil>") // a hit needs no context
	})
}

func TestAbandonedLoad(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		type tag struct{}
		ctx, cancel := context.WithCancel(context.WithValue(t.Context(), tag{}, 1))
		a := ask(ctx, c, func(ctx context.Context, _ string) (int, error) {
			if ctx.Value(tag{}) != 1 {
				t.Error("the context has lost its values")
			}
			<-ctx.Done()
			time.Sleep(time.Millisecond)
			return 0, ctx.Err()
		})
		cancel()
		expect(t, a, "0 context canceled")
		expect(t, ask(ctx, c, slow(3)), "0 context canceled")
		expect(t, ask(t.Context(), c, slow(2)), "2 <nil>")
		if c.Stats().Loads != 2 || !c.Contains("k") {
			t.Error(c)
		}
	})
}

func TestLoadIsNotStoredOverNewerFact(t *testing.T) {
	for name, tt := range map[string]struct {
		change func(cache)
		want   int
	}{
		"Remove":   {func(c cache) { c.Remove("k") }, 0},
		"Purge":    {func(c cache) { c.Purge() }, 0},
		"Add":      {func(c cache) { c.Add("k", 9) }, 9},
		"GetOrAdd": {func(c cache) { c.GetOrAdd("k", 9) }, 9},
		"Resize":   {func(c cache) { cachetest.Must(c.Resize(5)) }, 1},
	} {
		inBubble(t, func(t *testing.T, c cache) {
			a, b := ask(t.Context(), c, slow(1)), ask(t.Context(), c, slow(2))
			tt.change(c)
			expect(t, a, "1 <nil>")
			expect(t, b, "1 <nil>")
			if got, _ := c.Peek("k"); got != tt.want {
				t.Errorf("after %s the value is %d, want %d", name, got, tt.want)
			}
		})
	}
}

func TestCallerAfterRemoveGetsFreshLoad(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		a := ask(t.Context(), c, slow(1))
		c.Remove("k")
		time.Sleep(time.Millisecond)
		b := ask(t.Context(), c, slow(2))
		expect(t, a, "1 <nil>")
		expect(t, b, "2 <nil>")
		expect(t, ask(t.Context(), c, nil), "2 <nil>")
	})
}

func TestLoaderMayCallTheCache(t *testing.T) {
	inBubble(t, func(t *testing.T, c cache) {
		expect(t, ask(t.Context(), c, func(ctx context.Context, _ string) (int, error) {
			return c.GetOrLoad(ctx, "other", slow(c.Len()+4))
		}), "4 <nil>")
	})
}

func TestCallbackPanicDuringLoadReachesCaller(t *testing.T) {
	eachWrapper(t, 1, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
		synctest.Test(t, func(t *testing.T) {
			c := cachetest.Must(newCache(1, lru.OnEvict(func(string, int, lru.Reason) { panic("evicted") })))
			c.Add("other", 0)
			expect(t, ask(t.Context(), c, slow(1)), "panic: evicted")
			expect(t, ask(t.Context(), c, nil), "1 <nil>")
		})
	})
}

func TestNaNIsLoadedEachTime(t *testing.T) {
	eachWrapper(t, 2, time.Hour, func(t *testing.T, newCache constructor[float64, int]) {
		c := cachetest.Must(newCache(4))
		for i := range 3 {
			if got := cachetest.Must(c.GetOrLoad(t.Context(), math.NaN(), func(context.Context, float64) (int, error) { return i, nil })); got != i {
				t.Errorf("got %d, want %d", got, i)
			}
		}
	})
}
