package concurrent_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestShardsShareTheCapacity(t *testing.T) {
	for _, tt := range [][2]int{{10, 64}, {100, 8}, {1, 0}, {100_000, 0}, {7, 7}} {
		var shards []*linkedlist.Cache[int, int]
		c := cachetest.Must(concurrent.NewSharded(func(capacity int, opts ...lru.Option[int, int]) (*linkedlist.Cache[int, int], error) {
			shards = append(shards, cachetest.Must(linkedlist.New(capacity, opts...)))
			return shards[len(shards)-1], nil
		}, tt[0], tt[1]))
		for _, capacity := range []int{tt[0], 3*tt[0] + 1, c.Shards()} {
			if capacity != c.Cap() {
				cachetest.Must(c.Resize(capacity))
			}
			for key := range 10*capacity + 1000 {
				c.Add(key, key)
			}
			var sizes []int
			for _, s := range shards {
				sizes = append(sizes, s.Len())
			}
			if c.Len() != capacity || c.Cap() != capacity || slices.Min(sizes) < max(slices.Max(sizes)-1, 1) {
				t.Errorf("capacity %d: Len is %d and Cap %d, in shards of %v", capacity, c.Len(), c.Cap(), sizes)
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	for _, shards := range []int{-1, 1<<16 + 1} {
		if _, err := concurrent.NewSharded(linkedlist.New[int, int], 8, shards); err == nil {
			t.Errorf("%d shards were accepted", shards)
		}
	}
	if _, err := concurrent.New[int, int, lru.Cache[int, int]](nil, 8); err == nil {
		t.Error("a nil constructor was accepted")
	}
	_, err := concurrent.New(func(int, ...lru.Option[int, int]) (lru.Cache[int, int], error) { return nil, errors.ErrUnsupported }, 8)
	if !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v, want the constructor's error", err)
	}
}

// renaming embeds a strategy and changes its keys, so it must not be given the
// hash of the key that chose its shard.
type renaming struct{ *linkedlist.Cache[string, int] }

func (r renaming) Add(key string, value int) bool { return r.Cache.Add("x"+key, value) }

func TestUsersOwnCache(t *testing.T) {
	var inner []renaming
	c := cachetest.Must(concurrent.NewSharded(func(capacity int, opts ...lru.Option[string, int]) (renaming, error) {
		inner = append(inner, renaming{cachetest.Must(linkedlist.New(capacity, opts...))})
		return inner[len(inner)-1], nil
	}, 100, 2))
	for i := range 20 {
		key := fmt.Sprint(i)
		if c.Add(key, i); !inner[0].Contains("x"+key) && !inner[1].Contains("x"+key) {
			t.Fatalf("key %s is lost", key)
		}
	}
}

func TestStats(t *testing.T) {
	c := cachetest.Must(concurrent.New(linkedlist.New[int, int], 2))
	for _, key := range []int{1, 2, 1, 3, 4} {
		c.GetOrAdd(key, key)
	}
	c.Get(4)
	c.Get(1)
	c.Peek(1)
	c.Add(4, 0)
	c.Remove(4)
	c.Purge()
	if got, want := c.Stats(), (lru.Stats{Hits: 2, Misses: 5, Evictions: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// lowering embeds a strategy, and treats keys that differ in case as one.
type lowering[V any] struct{ *linkedlist.Cache[string, V] }

func (l lowering[V]) Add(key string, value V) bool { return l.Cache.Add(strings.ToLower(key), value) }
func (l lowering[V]) Get(key string) (V, bool)     { return l.Cache.Get(strings.ToLower(key)) }
func (l lowering[V]) Peek(key string) (V, bool)    { return l.Cache.Peek(strings.ToLower(key)) }
func (l lowering[V]) Remove(key string) bool       { return l.Cache.Remove(strings.ToLower(key)) }

func newLowering[V any](capacity int, opts ...lru.Option[string, V]) (lowering[V], error) {
	c, err := linkedlist.New(capacity, opts...)
	return lowering[V]{c}, err
}

func TestEmbeddingCacheKeepsItsMethods(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		timed := cachetest.Must(expiring.New[string, int](newLowering, 2, time.Second))
		for _, c := range []lru.Cache[string, int]{cachetest.Must(concurrent.New[string, int](newLowering, 2)), timed} {
			c.Add("KEY", 1)
			c.Add("Key", 2)
			c.Add("Other", 3)
			if value, _ := c.Get("kEY"); value != 2 || !c.Remove("OTHER") || c.Len() != 1 {
				t.Errorf("got %d from %v", value, c)
			}
		}
		if time.Sleep(time.Second); timed.Len() != 0 || timed.Stats().Expirations != 1 {
			t.Error(timed)
		}
	})
}

func TestConstructorMayAddACallback(t *testing.T) {
	inner, outer := 0, 0
	c := cachetest.Must(concurrent.New(func(capacity int, opts ...lru.Option[int, int]) (*linkedlist.Cache[int, int], error) {
		return linkedlist.New(capacity, append(opts, lru.OnEvict(func(int, int, lru.Reason) { inner++ }))...)
	}, 1, lru.OnEvict(func(int, int, lru.Reason) { outer++ })))
	c.Add(1, 1)
	if c.Add(2, 2); inner != 1 || outer != 1 {
		t.Errorf("the callbacks ran %d and %d times", inner, outer)
	}
}
