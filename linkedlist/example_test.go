package linkedlist_test

import (
	"fmt"
	"log"

	"github.com/lru/lru/linkedlist"
)

func Example() {
	c, err := linkedlist.New[string, int](2)
	if err != nil {
		log.Fatal(err)
	}
	c.Add("a", 1)
	c.Add("b", 2)
	c.Get("a")    // now b is the least recently used
	c.Add("c", 3) // and is evicted
	fmt.Println(c.Get("b"))
	fmt.Println(c)
	// Output:
	// 0 false
	// linkedlist 2/2 newest first [c:3 a:1]
}
