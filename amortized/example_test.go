package amortized_test

import (
	"fmt"
	"log"

	"github.com/lru/lru/amortized"
)

func Example() {
	c, err := amortized.New[string, int](2)
	if err != nil {
		log.Fatal(err)
	}
	c.Add("a", 1)
	c.Add("b", 2)
	c.Get("a")
	fmt.Println(c)
	c.Add("c", 3) // the fourth record: a prune evicts b
	fmt.Println(c)
	// Output:
	// amortized 2/2 log [_ b:2 a:1]
	// amortized 2/2 log [a:1 c:3]
}

func ExampleNewWithFactor() {
	c, err := amortized.NewWithFactor[string, int](100, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Cap(), c.MaxLen())
	// Output: 100 399
}
