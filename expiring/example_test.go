package expiring_test

import (
	"fmt"
	"log"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
)

func Example() {
	c, err := expiring.New[string, int](linkedlist.New, 1000, time.Hour)
	if err != nil {
		log.Fatal(err)
	}
	c.Add("session", 1)
	c.AddWithTTL("token", 2, time.Millisecond)
	time.Sleep(20 * time.Millisecond)
	fmt.Println(c.Get("session"))
	fmt.Println(c.Get("token"))
	// Output:
	// 1 true
	// 0 false
}
