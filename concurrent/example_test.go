package concurrent_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

func ExampleCache_GetOrLoad() {
	c, err := concurrent.New[string, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	for range 2 {
		fmt.Println(c.GetOrLoad(context.Background(), "gopher", func(_ context.Context, key string) (int, error) {
			fmt.Println("loading", key)
			return len(key), nil
		}))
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
