package concurrent_test

// Most tests of this package are in internal/engine, where they run on every
// strategy, and on package expiring too.

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

type (
	list   = *linkedlist.Cache[string, int]
	option = lru.Option[string, int]
)

func TestShardsShareTheCapacity(t *testing.T) {
	tests := []struct{ capacity, shards int }{{10, 64}, {100, 8}, {1, 0}, {50_000, 0}, {7, 7}}
	for _, tt := range tests {
		var shards []list
		newShard := func(capacity int, opts ...option) (list, error) {
			shard, err := linkedlist.New(capacity, opts...)
			shards = append(shards, shard)
			return shard, err
		}
		c := cachetest.Must(concurrent.NewSharded(newShard, tt.capacity, tt.shards))
		for _, capacity := range []int{tt.capacity, 3*tt.capacity + 1, c.Shards()} {
			if capacity != c.Cap() {
				cachetest.Must(c.Resize(capacity))
			}
			for i := range 4*capacity + 5000 {
				c.Add(strconv.Itoa(i), i)
			}
			var sizes []int
			for _, shard := range shards {
				sizes = append(sizes, shard.Len())
			}
			even := slices.Min(sizes) >= max(slices.Max(sizes)-1, 1)
			if c.Len() != capacity || c.Cap() != capacity || !even {
				t.Errorf("capacity %d: Len is %d and Cap %d, in shards of %v", capacity, c.Len(), c.Cap(), sizes)
			}
		}
	}
}

func TestInvalidArguments(t *testing.T) {
	for _, shards := range []int{-1, 1<<16 + 1} {
		if _, err := concurrent.NewSharded(linkedlist.New[string, int], 8, shards); err == nil {
			t.Errorf("%d shards were accepted", shards)
		}
	}
	if _, err := concurrent.New[string, int, list](nil, 8); err == nil {
		t.Error("a nil constructor was accepted")
	}
	failing := func(int, ...option) (list, error) { return nil, errors.ErrUnsupported }
	if _, err := concurrent.New(failing, 8); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v, want the constructor's error", err)
	}
}

func TestStats(t *testing.T) {
	c := cachetest.Must(concurrent.New[string, int](linkedlist.New, 2))
	for _, key := range []string{"a", "b", "a", "c", "d"} {
		c.GetOrAdd(key, 0)
	}
	c.Get("d")
	c.Get("a")
	c.Peek("a")
	c.Add("d", 0)
	c.Remove("d")
	c.Purge()
	want := lru.Stats{Hits: 2, Misses: 5, Evictions: 2}
	if got := c.Stats(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// prefixing embeds a strategy and changes its keys, so it must not be given the
// hash of the key that chose its shard.
type prefixing struct{ list }

func (p prefixing) Add(key string, value int) bool { return p.list.Add("x"+key, value) }

func TestShardThatChangesItsKeysHashesThemItself(t *testing.T) {
	var shards []prefixing
	newShard := func(capacity int, opts ...option) (prefixing, error) {
		inner, err := linkedlist.New(capacity, opts...)
		shards = append(shards, prefixing{inner})
		return prefixing{inner}, err
	}
	c := cachetest.Must(concurrent.NewSharded(newShard, 100, 2))
	for i := range 20 {
		key := strconv.Itoa(i)
		c.Add(key, i)
		if !shards[0].Contains("x"+key) && !shards[1].Contains("x"+key) {
			t.Fatalf("key %s is lost", key)
		}
	}
}

// caseless embeds a strategy, and treats keys that differ in case as one.
type caseless struct{ list }

func newCaseless(capacity int, opts ...option) (caseless, error) {
	c, err := linkedlist.New(capacity, opts...)
	return caseless{c}, err
}

func (c caseless) Add(key string, value int) bool { return c.list.Add(strings.ToLower(key), value) }
func (c caseless) Get(key string) (int, bool)     { return c.list.Get(strings.ToLower(key)) }
func (c caseless) Peek(key string) (int, bool)    { return c.list.Peek(strings.ToLower(key)) }
func (c caseless) Remove(key string) bool         { return c.list.Remove(strings.ToLower(key)) }

func TestCacheThatEmbedsAStrategyKeepsItsMethods(t *testing.T) {
	c := cachetest.Must(concurrent.New(newCaseless, 2))
	c.Add("KEY", 1)
	c.Add("Key", 2)
	c.Add("Other", 3)
	value, _ := c.Get("kEY")
	if value != 2 || !c.Remove("OTHER") || c.Len() != 1 {
		t.Errorf("got %d from %v", value, c)
	}
}

func TestConstructorMayAddACallback(t *testing.T) {
	var innerCalls, outerCalls int
	newInner := func(capacity int, opts ...option) (list, error) {
		opts = append(opts, lru.OnEvict(func(string, int, lru.Reason) { innerCalls++ }))
		return linkedlist.New(capacity, opts...)
	}
	c := cachetest.Must(concurrent.New(newInner, 1, lru.OnEvict(func(string, int, lru.Reason) { outerCalls++ })))
	c.Add("a", 1)
	c.Add("b", 2)
	if innerCalls != 1 || outerCalls != 1 {
		t.Errorf("the callbacks ran %d and %d times", innerCalls, outerCalls)
	}
}
