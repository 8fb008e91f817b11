package expiring_test

import (
	"context"
	"fmt"
	"log"
	"slices"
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

// token is a value that knows when it expires.
type token struct{ expires time.Time }

func ExampleDeadlineFunc() {
	c, err := expiring.New(linkedlist.New, 1000, time.Minute,
		expiring.DeadlineFunc(func(_ string, t token) time.Time { return t.expires }))
	if err != nil {
		log.Fatal(err)
	}
	c.Add("valid", token{time.Now().Add(time.Hour)})
	c.Add("expired", token{time.Now().Add(-time.Hour)})
	fmt.Println(c.Contains("valid"), c.Contains("expired"))
	// Output: true false
}

// Entries that are added together expire over 12 seconds, and not all at once.
func ExampleJitter() {
	c, err := expiring.New(linkedlist.New, 1000, time.Minute, expiring.Jitter[string, int](0.2))
	if err != nil {
		log.Fatal(err)
	}
	var ttls []time.Duration
	for i := range 1000 {
		key := fmt.Sprint("user", i)
		c.Add(key, i)
		deadline, _ := c.Deadline(key)
		ttls = append(ttls, time.Until(deadline))
	}
	fmt.Println("from", slices.Min(ttls).Round(4*time.Second), "to", slices.Max(ttls).Round(4*time.Second))
	// Output: from 48s to 1m0s
}

// Each token is refreshed when half of its time has passed, so a busy key never
// makes a caller wait.
func ExampleRefreshFunc() {
	tokens, err := expiring.New(linkedlist.New, 1000, time.Hour,
		expiring.DeadlineFunc(func(_ string, t token) time.Time { return t.expires }),
		expiring.RefreshFunc(func(_ string, t token) time.Duration { return time.Until(t.expires) / 2 }))
	if err != nil {
		log.Fatal(err)
	}
	fetch := func(context.Context, string) (token, error) {
		return token{time.Now().Add(time.Second)}, nil
	}
	for tokens.LoadStats().Refreshes == 0 {
		if _, err := tokens.GetOrLoad(context.Background(), "api", fetch); err != nil {
			log.Fatal(err)
		}
		time.Sleep(10 * time.Millisecond)
	}
	fmt.Println("refreshes:", tokens.LoadStats().Refreshes)
	// Output: refreshes: 1
}
