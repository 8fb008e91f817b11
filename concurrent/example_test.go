package concurrent_test

import (
	"context"
	"errors"
	"expvar"
	"fmt"
	"log"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

func ExampleCache_GetOrLoad() {
	c, err := concurrent.New[string, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	load := func(_ context.Context, key string) (int, error) {
		fmt.Println("loading", key)
		return len(key), nil
	}
	for range 2 {
		fmt.Println(c.GetOrLoad(context.Background(), "gopher", load))
	}
	fmt.Printf("%+v\n", c.Stats())
	// Output:
	// loading gopher
	// 6 <nil>
	// 6 <nil>
	// {Hits:1 Misses:1 Evictions:0 Expirations:0 Loads:1}
}

func ExampleNewSharded() {
	c, err := concurrent.NewSharded[string, int](twomap.New, 1000, 8)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.GetOrAdd("a", 1))
	fmt.Println(c.GetOrAdd("a", 2))
	fmt.Println(c.Resize(4))
	// Output:
	// 1 false
	// 1 true
	// 0 lru: invalid capacity 4: must be from 8 to 268435456, to leave an entry for each shard
}

func ExampleMaxWeight() {
	c, err := concurrent.New(linkedlist.New, lru.MaxCapacity,
		concurrent.MaxWeight(1000, func(_ string, page []byte) int { return len(page) }))
	if err != nil {
		log.Fatal(err)
	}
	c.Add("/a", make([]byte, 400))
	c.Add("/b", make([]byte, 400))
	c.Add("/c", make([]byte, 300))
	fmt.Println(c.Contains("/a"), c.Len(), c.Weight())
	// Output: false 2 700
}

func ExampleCache_GetOrLoadMany() {
	stock, err := concurrent.New[string, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	stock.Add("apples", 1)
	fetch := func(_ context.Context, missing []string) (map[string]int, error) {
		fmt.Println("loading", missing)
		return map[string]int{"pears": 2}, nil
	}
	fmt.Println(stock.GetOrLoadMany(context.Background(), []string{"apples", "pears", "plums"}, fetch))
	// Output:
	// loading [pears plums]
	// map[apples:1 pears:2] <nil>
}

// A memoized function may call itself through the cache.
func ExampleCache_GetOrCompute() {
	memo, err := concurrent.New[int, int](linkedlist.New, 100)
	if err != nil {
		log.Fatal(err)
	}
	var fibonacci func(context.Context, int) (int, error)
	fibonacci = func(ctx context.Context, n int) (int, error) {
		if n < 2 {
			return n, nil
		}
		a, errA := memo.GetOrCompute(ctx, n-1, fibonacci)
		b, errB := memo.GetOrCompute(ctx, n-2, fibonacci)
		return a + b, errors.Join(errA, errB)
	}
	fmt.Println(memo.GetOrCompute(context.Background(), 45, fibonacci))
	fmt.Println(memo.Stats().Loads, "calls")
	// Output:
	// 1134903170 <nil>
	// 46 calls
}

// Package expvar reads the counters whenever /debug/vars is asked for.
func ExampleCache_LoadStats() {
	c, err := concurrent.New[string, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	vars := new(expvar.Map) // A server would use expvar.NewMap("cache").
	vars.Set("stats", expvar.Func(func() any { return c.Stats() }))
	vars.Set("loads", expvar.Func(func() any { return c.LoadStats() }))

	for _, outcome := range []error{errors.New("the backend is down"), lru.ErrNotFound} {
		load := func(context.Context, string) (int, error) { return 0, outcome }
		fmt.Println(c.GetOrLoad(context.Background(), "a", load))
	}
	fmt.Println(vars)
	// Output:
	// 0 the backend is down
	// 0 lru: not found
	// {"loads": {"Failures":1,"Refreshes":0,"Running":0}, "stats": {"Hits":0,"Misses":2,"Evictions":0,"Expirations":0,"Loads":2}}
}

// OnLoadError sees every failed load once, however many callers shared it. For a
// refresh in the background, it is the only way to see the error.
func ExampleOnLoadError() {
	c, err := concurrent.New(linkedlist.New, 1000,
		concurrent.OnLoadError[string, int](func(key string, err error) {
			fmt.Printf("loading %s: %v\n", key, err)
		}))
	if err != nil {
		log.Fatal(err)
	}
	fetch := func(_ context.Context, key string) (int, error) {
		if key == "nobody" {
			return 0, lru.ErrNotFound // This is no failure.
		}
		return 0, errors.New("the backend is down")
	}
	for _, key := range []string{"nobody", "gopher"} {
		_, _ = c.GetOrCompute(context.Background(), key, fetch)
	}
	// Output: loading gopher: the backend is down
}
