package dropin_test

import (
	"fmt"

	lru "github.com/lru/lru/dropin"
)

func Example() {
	c, _ := lru.NewWithEvict(2, func(key string, _ int) { fmt.Println("evicted", key) })
	c.Add("a", 1)
	c.Add("b", 2)
	c.Get("a")
	c.Add("c", 3)
	fmt.Println(c.Keys())
	// Output:
	// evicted b
	// [a c]
}
