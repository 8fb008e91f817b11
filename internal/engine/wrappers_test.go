package engine_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/conformance"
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
}

// These are someone else's caches, as far as the engine can tell.
type (
	foreignExact[K comparable, V any] struct{ lru.Exact[K, V] }
	foreignBatch[K comparable, V any] struct{ lru.Cache[K, V] }
)

// inners returns what a wrapper is tested round: the strategies, and foreign caches.
func inners[K comparable, V any]() []strategies.Strategy[K, V] {
	return append(strategies.All[K, V](),
		strategies.Strategy[K, V]{Name: "foreignExact", New: func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
			c, err := linkedlist.New(capacity, opts...)
			return foreignExact[K, V]{c}, err
		}},
		strategies.Strategy[K, V]{Name: "foreignBatch", New: func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
			c, err := twomap.New(capacity, opts...)
			return foreignBatch[K, V]{c}, err
		}})
}

// under reports whether the name of the test has one of the words.
func under(t *testing.T, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(t.Name(), word) })
}

// journal is a record of callbacks.
type journal[K comparable, V any] struct {
	mu      sync.Mutex // guards reports
	reports []report[K, V]
}

type report[K comparable, V any] struct {
	key    K
	value  V
	reason lru.Reason
}

func (j *journal[K, V]) option() lru.Option[K, V] {
	return lru.OnEvict(func(key K, value V, reason lru.Reason) {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.reports = append(j.reports, report[K, V]{key, value, reason})
	})
}

// take returns the reports since the last take.
func (j *journal[K, V]) take() (reports []report[K, V]) {
	j.mu.Lock()
	defer j.mu.Unlock()
	reports, j.reports = j.reports, nil
	return reports
}

func (j *journal[K, V]) expect(t *testing.T, want string) {
	t.Helper()
	var got []string
	for _, r := range j.take() {
		got = append(got, fmt.Sprintf("%v=%v %v", r.key, r.value, r.reason))
	}
	equal(t, strings.Join(got, ", "), want)
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

// panicOf returns the text of f's panic, or "<nil>".
func panicOf(f func()) (text string) {
	defer func() { text = fmt.Sprint(recover()) }()
	f()
	return ""
}

type constructor[K comparable, V any] = func(int, ...lru.Option[K, V]) (wrapper[K, V], error)

// eachWrapper runs test on both wrappers round each of the inners.
func eachWrapper[K comparable, V any](t *testing.T, shards int, ttl time.Duration, test func(*testing.T, constructor[K, V])) {
	for _, s := range inners[K, V]() {
		t.Run(fmt.Sprintf("concurrent/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return concurrent.NewSharded(s.New, capacity, shards, opts...)
			})
		})
	}
	for _, s := range inners[K, expiring.Entry[V]]() {
		t.Run(fmt.Sprintf("expiring/%s/%d", s.Name, shards), func(t *testing.T) {
			test(t, func(capacity int, opts ...lru.Option[K, V]) (wrapper[K, V], error) {
				return expiring.NewSharded(s.New, capacity, shards, ttl, opts...)
			})
		})
	}
}

func conform[K comparable, V any](t *testing.T, shards int) {
	eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[K, V]) {
		if under(t, "foreign") && !cachetest.Thorough() {
			t.Skip("run by make thorough")
		}
		if testing.Short() && !under(t, "concurrent/twomap", "expiring/linkedlist") {
			t.Skip("slow")
		}
		conformance.Test(t, newCache, conformance.Shards(shards))
	})
}

func TestConformance(t *testing.T) {
	conform[any, string](t, 4)
	if cachetest.Thorough() {
		conform[any, string](t, 1)
		conform[int, int](t, 3)
	}
}

func TestHitsAndEvictionsDoNotAllocate(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor[string, int]) {
		if under(t, "foreign") {
			t.Skip("its ledger is a map")
		}
		c := cachetest.Must(newCache(100, lru.OnEvict(func(string, int, lru.Reason) {}), concurrent.MaxWeight(150, byValue[string])))
		keys := make([]string, 5000)
		for i := range keys {
			keys[i] = fmt.Sprint("key number ", i)
		}
		// The average is rounded down, which forgives a buffer that still grows.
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
	})
}

func TestPreallocatedCacheFillsWithoutAllocating(t *testing.T) {
	for _, shards := range []int{1, 8} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
			if under(t, "foreign") {
				t.Skip("its ledger is a map")
			}
			fill := cachetest.AllocationsToFill(func() lru.Cache[int, int] {
				return cachetest.Must(newCache(1000, lru.Preallocate[int, int](1000), lru.OnEvict(func(int, int, lru.Reason) {})))
			}, 1000)
			equal(t, fill, 0)
		})
	}
}

func TestAllocationsOfAMiss(t *testing.T) {
	if testing.Short() {
		t.Skip("under the race detector a sync.Pool drops what it is given")
	}
	eachWrapper(t, 4, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
		if under(t, "foreign") {
			t.Skip("its ledger is a map")
		}
		c, key, load := cachetest.Must(newCache(100, lru.OnEvict(func(int, int, lru.Reason) {}))), 0, constant[int](1)
		for range 1000 {
			key++
			c.Add(key, 0)
		}
		equal(t, testing.AllocsPerRun(20, func() {
			for range 1000 {
				key++
				cachetest.Must(c.GetOrCompute(t.Context(), key, load))
				cachetest.Must(c.GetOrCompute(t.Context(), key, load))
			}
		}), 0)
		equal(t, testing.AllocsPerRun(1000, func() {
			key++
			cachetest.Must(c.GetOrLoad(t.Context(), key, load))
			cachetest.Must(c.GetOrLoad(t.Context(), key, load))
		}), 3)
	})
}
