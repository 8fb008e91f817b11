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

// A counter keeps the deadline of its first use, so it limits a rate.
func ExampleCache_Update() {
	attempts, err := expiring.New[string, int](linkedlist.New, 1000, time.Minute)
	if err != nil {
		log.Fatal(err)
	}
	for range 3 {
		n, _ := attempts.Update("192.0.2.1", func(n int, _ bool) (int, bool) { return n + 1, true })
		fmt.Println("allowed:", n <= 2)
	}
	// Output:
	// allowed: true
	// allowed: true
	// allowed: false
}

func ExampleDeadlineFunc() {
	type token struct{ expires time.Time }
	c, err := expiring.New(linkedlist.New, 1000, time.Minute,
		expiring.DeadlineFunc(func(_ string, t token) time.Time { return t.expires }))
	if err != nil {
		log.Fatal(err)
	}
	c.Add("valid", token{time.Now().Add(time.Hour)})
	c.Add("lapsed", token{time.Now().Add(-time.Hour)})
	fmt.Println(c.Contains("valid"), c.Contains("lapsed"))
	// Output: true false
}
