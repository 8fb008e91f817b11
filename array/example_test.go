package array_test

import (
	"fmt"
	"log"

	"github.com/lru/lru/array"
)

func Example() {
	c, err := array.New[string, int](3)
	if err != nil {
		log.Fatal(err)
	}
	for i, key := range []string{"a", "b", "c"} {
		c.Add(key, i)
	}
	c.Get("a")
	fmt.Println(c)
	fmt.Println(c.Oldest())
	// Output:
	// array 3/3 newest first [a:0 c:2 b:1]
	// b 1 true
}
