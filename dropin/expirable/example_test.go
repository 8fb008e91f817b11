package expirable_test

import (
	"fmt"
	"time"

	"github.com/lru/lru/dropin/expirable"
)

func Example() {
	gone := make(chan string, 1)
	c := expirable.NewLRU(100, func(key string, _ int) { gone <- key }, 10*time.Millisecond)
	c.Add("a", 1)
	fmt.Println(<-gone, "expired, leaving", c.Len())
	// Output: a expired, leaving 0
}
