package lru_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/lru/lru"
	"github.com/lru/lru/linkedlist"
)

func ExampleOnEvict() {
	c, err := linkedlist.New(2, lru.OnEvict(func(key string, value int, reason lru.Reason) {
		fmt.Println(key, value, reason)
	}))
	if err != nil {
		log.Fatal(err)
	}
	c.Add("a", 1)
	c.Add("b", 2)
	c.Add("a", 3)
	c.Add("c", 4)
	c.Remove("a")
	// Output:
	// a 1 Replaced
	// b 2 Overflow
	// a 3 Removed
}

// A cache written outside this module reads its options like this.
func ExampleReadOptions() {
	options := lru.ReadOptions(
		lru.OnEvict(func(key string, _ int, reason lru.Reason) { fmt.Println("first:", key, reason) }),
		nil,
		lru.OnEvict[string, int](nil),
		lru.OnEvict(func(key string, _ int, reason lru.Reason) { fmt.Println("second:", key, reason) }),
	)
	options.OnEvict("a", 1, lru.Expired)
	// Output:
	// first: a Expired
	// second: a Expired
}

func ExampleCheckCapacity() {
	err := lru.CheckCapacity(0)
	fmt.Println(err)
	fmt.Println(errors.Is(err, lru.ErrCapacity))
	// Output:
	// lru: invalid capacity 0: must be from 1 to 268435456
	// true
}
