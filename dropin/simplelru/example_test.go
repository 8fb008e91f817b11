package simplelru_test

import (
	"fmt"
	"math"

	"github.com/lru/lru/dropin/simplelru"
)

// This example limits the bytes in a cache, by removing the oldest entries itself.
func Example() {
	bytes := 0
	c, _ := simplelru.NewLRU(math.MaxInt, func(_ int, word string) { bytes -= len(word) })
	for i, word := range []string{"least", "recently", "used"} {
		c.Add(i, word)
		bytes += len(word)
		for bytes > 12 {
			c.RemoveOldest()
		}
	}
	fmt.Println(c.Values(), bytes)
	// Output: [recently used] 12
}
