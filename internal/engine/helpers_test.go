package engine_test

// These tests reach the engine through packages concurrent and expiring, as a
// user does.
//
// Each pair of key and value types compiles the engine and all four strategies
// again, which takes seconds. So the tests use two pairs only: [int, int], and
// [any, string] where a key must be NaN or unhashable, or a value must hold a
// pointer.

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// wrapper is what concurrent.Cache and expiring.Cache have in common.
type wrapper[K comparable, V any] interface {
	lru.Cache[K, V]
	fmt.Stringer
	GetOrAdd(K, V) (V, bool)
	GetOrLoad(context.Context, K, func(context.Context, K) (V, error)) (V, error)
	GetOrCompute(context.Context, K, func(context.Context, K) (V, error)) (V, error)
	GetOrLoadMany(context.Context, []K, func(context.Context, []K) (map[K]V, error)) (map[K]V, error)
	Update(K, func(V, bool) (V, bool)) (V, bool)
	RemoveIf(K, func(V) bool) bool
	RemoveFunc(func(K, V) bool) int
	RemoveKeysFunc(func(K) bool) int
	Weight() int64
	MaxWeight() int64
	SetMaxWeight(int64) error
	LoadStats() lru.LoadStats
	Stats() lru.Stats
	Shards() int
}

// constructorOf makes a wrapper whose strategy, shards and TTL are already chosen.
type constructorOf[K comparable, V any] = func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error)

// These are short names for the types that nearly every test uses.
type (
	cache            = wrapper[int, int]
	constructor      = constructorOf[int, int]
	option           = lru.Option[int, int]
	expiringCache    = *expiring.Cache[int, int]
	expiringStrategy = strategies.Strategy[int, expiring.Entry[int]]
	loader           = func(context.Context, int) (int, error)
	batchLoader      = func(context.Context, []int) (map[int]int, error)
)

// These are the keys of the tests that need only a few. A helper that takes no
// key, such as startLoad, asks for keyK.
const (
	keyA = iota + 101
	keyB
	keyC
	keyK
)

// Embedding a strategy hides it from the engine, which then has to use its
// adapter for third-party caches.
type (
	thirdPartyExact[K comparable, V any]   struct{ lru.Exact[K, V] }
	thirdPartyInexact[K comparable, V any] struct{ lru.Cache[K, V] }
)

// innerCaches returns the caches that a wrapper is tested around: the
// strategies, and two third-party caches.
func innerCaches[K comparable, V any]() []strategies.Strategy[K, V] {
	exact := strategies.Strategy[K, V]{
		Name: "thirdPartyExact",
		New: func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
			c, err := linkedlist.New(capacity, opts...)
			return thirdPartyExact[K, V]{c}, err
		},
	}
	inexact := strategies.Strategy[K, V]{
		Name: "thirdPartyInexact",
		New: func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
			c, err := twomap.New(capacity, opts...)
			return thirdPartyInexact[K, V]{c}, err
		},
	}
	return append(strategies.All[K, V](), exact, inexact)
}

// eachWrapper runs test on both wrappers around each of the inner caches. The
// subtests are named wrapper/strategy/shards.
func eachWrapper[K comparable, V any](t *testing.T, shards int, ttl time.Duration, test func(*testing.T, constructorOf[K, V])) {
	for _, s := range innerCaches[K, V]() {
		t.Run(fmt.Sprintf("concurrent/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return concurrent.NewSharded(s.New, capacity, shards, opts...)
			})
		})
	}
	for _, s := range innerCaches[K, expiring.Entry[V]]() {
		t.Run(fmt.Sprintf("expiring/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return expiring.NewSharded(s.New, capacity, shards, ttl, opts...)
			})
		})
	}
}

// eachSmallCache runs test on every kind of cache, with a capacity of 2. It runs
// in a synctest bubble, which fails the test if a goroutine is left hanging.
func eachSmallCache(t *testing.T, test func(*testing.T, cache), opts ...option) {
	for _, shards := range []int{1, 2} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor) {
			synctest.Test(t, func(t *testing.T) {
				test(t, cachetest.Must(newCache(2, opts...)))
			})
		})
	}
}

// eachExpiringStrategy runs test in a synctest bubble, once for each cache that
// package expiring can wrap.
func eachExpiringStrategy(t *testing.T, test func(*testing.T, expiringStrategy)) {
	for _, s := range innerCaches[int, expiring.Entry[int]]() {
		t.Run(s.Name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, s) })
		})
	}
}

// eachLargeStrategy is eachExpiringStrategy for the strategies that suit many entries.
func eachLargeStrategy(t *testing.T, test func(*testing.T, expiringStrategy)) {
	for _, s := range strategies.All[int, expiring.Entry[int]]() {
		if s.MaxRunCapacity < lru.MaxCapacity {
			continue
		}
		t.Run(s.Name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, s) })
		})
	}
}

// nameHas reports whether the name of the running subtest has one of the words.
func nameHas(t *testing.T, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(t.Name(), word) })
}

// supportsWeight reports whether the inner cache of the running subtest can have
// MaxWeight. A third-party cache must be exact for that.
func supportsWeight(t *testing.T) bool { return !nameHas(t, "thirdPartyInexact") }

// weighByValue makes each value its own weight.
func weighByValue(_, value int) int { return value }

// weighOne gives every entry a weight of 1.
func weighOne(int, int) int { return 1 }

// eviction is the arguments of one call of OnEvict.
type eviction[K comparable, V any] struct {
	key    K
	value  V
	reason lru.Reason
}

// evictionLogOf records the calls of OnEvict.
type evictionLogOf[K comparable, V any] struct {
	mu        sync.Mutex // guards evictions
	evictions []eviction[K, V]
}

type (
	evictionLog = evictionLogOf[int, int]
	evicted     = eviction[int, int]
)

// option returns the OnEvict that writes to the log.
func (l *evictionLogOf[K, V]) option() lru.Option[K, V] {
	return lru.OnEvict(func(key K, value V, reason lru.Reason) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.evictions = append(l.evictions, eviction[K, V]{key, value, reason})
	})
}

// take empties the log, and returns what it held.
func (l *evictionLogOf[K, V]) take() []eviction[K, V] {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.evictions
	l.evictions = nil
	return taken
}

// expect empties the log, and checks that it held exactly want.
func (l *evictionLogOf[K, V]) expect(t *testing.T, want ...eviction[K, V]) {
	t.Helper()
	equal(t, describeEvictions(l.take()), describeEvictions(want))
}

// describeEvictions returns evictions as text, in which a NaN key equals itself.
func describeEvictions[K comparable, V any](evictions []eviction[K, V]) string {
	var parts []string
	for _, e := range evictions {
		parts = append(parts, fmt.Sprintf("%v=%v %v", e.key, e.value, e.reason))
	}
	return strings.Join(parts, ", ")
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// result is the two results of a call such as Get, as one comparable value.
type result struct {
	value int
	ok    bool
}

func resultOf(value int, ok bool) result { return result{value, ok} }

// expectValue checks that c holds want for key, without using the entry.
func expectValue(t *testing.T, c cache, key, want int) {
	t.Helper()
	if got, ok := c.Peek(key); !ok || got != want {
		t.Errorf("Peek(%d) = %d, %t, want %d, true", key, got, ok, want)
	}
}

// panicOf returns the text of f's panic, or "<nil>".
func panicOf(f func()) (text string) {
	defer func() { text = fmt.Sprint(recover()) }()
	f()
	return ""
}

// These are the names of the runtime's metrics for heapMetric.
const (
	liveBytes      = "/gc/heap/live:bytes"
	scannedBytes   = "/gc/scan/heap:bytes"
	allocatedBytes = "/gc/heap/allocs:bytes"
)

// heapMetric collects garbage, and then returns a metric of the runtime.
func heapMetric(name string) int64 {
	runtime.GC()
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// setProcessors sets GOMAXPROCS for the rest of the test. The number of shards that
// a cache chooses depends on it.
func setProcessors(t *testing.T, n int) {
	previous := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(previous) })
}

// timeout returns a context that ends after d.
func timeout(t *testing.T, d time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), d)
	t.Cleanup(cancel)
	return ctx
}

// lateContext has a deadline, but ends only a millisecond after it. A real context
// is late too, for as long as its timer waits to run.
type lateContext struct {
	context.Context
	deadline time.Time
}

func (c lateContext) Deadline() (time.Time, bool) { return c.deadline, true }

// lateTimeout returns a lateContext whose deadline is d from now.
func lateTimeout(t *testing.T, d time.Duration) context.Context {
	return lateContext{timeout(t, d+time.Millisecond), time.Now().Add(d)}
}

// start runs call in a new goroutine, and waits until it blocks or returns. Its
// outcome, or the text of its panic, arrives on the channel.
func start(call func() string) <-chan string {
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

// startCall starts call, which is the GetOrLoad or GetOrCompute of a cache.
func startCall(ctx context.Context, call func(context.Context, int, loader) (int, error), key int, load loader) <-chan string {
	return start(func() string { return fmt.Sprint(call(ctx, key, load)) })
}

// startLoad starts a GetOrLoad of keyK.
func startLoad(ctx context.Context, c cache, load loader) <-chan string {
	return startCall(ctx, c.GetOrLoad, keyK, load)
}

// startCompute starts a GetOrCompute of keyK.
func startCompute(ctx context.Context, c cache, load loader) <-chan string {
	return startCall(ctx, c.GetOrCompute, keyK, load)
}

// startBatch starts a GetOrLoadMany.
func startBatch(ctx context.Context, c cache, load batchLoader, keys ...int) <-chan string {
	return start(func() string { return fmt.Sprint(c.GetOrLoadMany(ctx, keys, load)) })
}

// expect waits for an outcome, and checks that it begins with want.
func expect(t *testing.T, outcome <-chan string, want string) {
	t.Helper()
	if got := <-outcome; !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// expectBatch waits for the outcome of startBatch, and checks that it succeeded with want.
func expectBatch(t *testing.T, outcome <-chan string, want map[int]int) {
	t.Helper()
	expect(t, outcome, fmt.Sprint(want, nil))
}

// instantLoader returns value at once.
func instantLoader(value int) loader {
	return func(context.Context, int) (int, error) { return value, nil }
}

// slowLoader returns value after a second, unless its context ends first.
func slowLoader(value int) loader {
	return func(ctx context.Context, _ int) (int, error) {
		select {
		case <-time.After(time.Second):
			return value, nil
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}

// uncancellableLoader returns value after delay, and ignores its context.
func uncancellableLoader(value int, delay time.Duration) loader {
	return func(context.Context, int) (int, error) {
		time.Sleep(delay)
		return value, nil
	}
}

// failingLoader returns err after delay, and ignores its context.
func failingLoader(err error, delay time.Duration) loader {
	return func(context.Context, int) (int, error) {
		time.Sleep(delay)
		return 0, err
	}
}

// hangingLoader returns only when its context ends.
func hangingLoader(ctx context.Context, _ int) (int, error) {
	<-ctx.Done()
	return 0, ctx.Err()
}

// socketLoader fails at the deadline of its context, by a timer of its own, as a
// read does after net.Conn.SetDeadline.
func socketLoader(ctx context.Context, _ int) (int, error) {
	deadline, _ := ctx.Deadline()
	time.Sleep(time.Until(deadline))
	return 0, os.ErrDeadlineExceeded
}

// panickingLoader panics with "boom" after a second.
func panickingLoader(context.Context, int) (int, error) {
	time.Sleep(time.Second)
	panic("boom")
}

// slowBatchLoader checks that it is asked for wantKeys, and answers after a second.
func slowBatchLoader(t *testing.T, wantKeys []int, answer map[int]int, err error) batchLoader {
	return func(_ context.Context, missing []int) (map[int]int, error) {
		if !slices.Equal(missing, wantKeys) {
			t.Errorf("the loader was asked for %v, want %v", missing, wantKeys)
		}
		time.Sleep(time.Second)
		return answer, err
	}
}

// unusedBatchLoader fails the test if it is called.
func unusedBatchLoader(t *testing.T) batchLoader { return slowBatchLoader(t, nil, nil, nil) }
