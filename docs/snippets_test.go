package docs_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

func Example_migrating() {
	ctx := context.Background()
	f := func(key string, value int) { fmt.Println("evicted:", key, value) }
	c, err := concurrent.New(linkedlist.New, 2, lru.OnEvict(func(key string, value int, reason lru.Reason) {
		if reason != lru.Replaced {
			f(key, value)
		}
	}))
	if err != nil {
		log.Fatal(err)
	}
	c.Add("a", 1)
	c.Add("a", 2)
	c.Add("b", 3)
	value, err := c.GetOrCompute(ctx, "gopher", func(_ context.Context, key string) (int, error) {
		return len(key), nil
	})
	fmt.Println(value, err)
	// Output:
	// evicted: a 2
	// 6 <nil>
}

func Example_choosing() {
	cache, err := expiring.New(linkedlist.New, lru.MaxCapacity, time.Hour, concurrent.MaxWeight(7495680, func(_ string, value []byte) int { return len(value) }))
	if err != nil {
		log.Fatal(err)
	}
	cache.Add("/a", make([]byte, 6<<20))
	cache.Add("/b", make([]byte, 6<<20))
	fmt.Println(cache.Contains("/a"), cache.Weight())
	// Output: false 6291456
}

func record(dir string, shared lru.Cache[string, int], serve func(lru.Cache[string, int])) error {
	file, err := os.Create(filepath.Join(dir, "keys.jsonl"))
	if err != nil {
		return err
	}
	cache := recorder.New(shared, file) // or NewHashed, to keep the keys secret
	serve(cache)
	return errors.Join(cache.Flush(), file.Close())
}

func TestRecording(t *testing.T) {
	dir := t.TempDir()
	err := record(dir, cachetest.Must(linkedlist.New[string, int](2)), func(c lru.Cache[string, int]) { c.Get("user:42") })
	if err != nil {
		t.Fatal(err)
	}
	recorded := cachetest.Must(trace.Open(t.Context(), filepath.Join(dir, "keys.jsonl"), trace.Options{}))
	if keys := recorded.Strings(); fmt.Sprint(keys) != "[user:42]" {
		t.Errorf("read back %q", keys)
	}
}
