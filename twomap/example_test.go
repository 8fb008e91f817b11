package twomap_test

import (
	"fmt"
	"log"

	"github.com/lru/lru/twomap"
)

func Example() {
	c, err := twomap.New[string, int](2)
	if err != nil {
		log.Fatal(err)
	}
	for i, key := range []string{"a", "b", "c"} {
		c.Add(key, i)
	}
	fmt.Println(c)
	c.Get("a") // fills the follower: a turnover evicts b
	fmt.Println(c)
	// Output:
	// twomap 3/2 leader [a:0 b:1 c:2] follower [c:2]
	// twomap 2/2 leader [a:0 c:2] follower []
}
