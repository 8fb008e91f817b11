package docs_test

import (
	"fmt"
	"log"
	"time"

	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
)

// This is the line that choosing.md shows lrulab printing. It is bounded both in bytes
// and in entries.
func Example_advisedLine() {
	cache, err := expiring.New(linkedlist.New, 3923, time.Hour, concurrent.MaxWeight(7495680, func(_ string, value []byte) int { return len(value) }))
	if err != nil {
		log.Fatal(err)
	}
	cache.Add("/a", make([]byte, 6<<20))
	cache.Add("/b", make([]byte, 6<<20))
	fmt.Println(cache.Contains("/a"), cache.Weight())
	for i := range 10_000 {
		cache.Add(fmt.Sprint("/empty/", i), nil)
	}
	fmt.Println(cache.Len())
	// Output:
	// false 6291456
	// 3923
}
