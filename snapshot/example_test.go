package snapshot_test

import (
	"bytes"
	"fmt"
	"log"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

func Example() {
	before, _ := expiring.New[string, int](linkedlist.New, 3, time.Hour)
	before.Add("a", 1)
	before.Add("b", 2)
	before.Add("c", 3)
	before.Get("a")
	var file bytes.Buffer
	if err := snapshot.Save(&file, before); err != nil {
		log.Fatal(err)
	}

	after, _ := linkedlist.New[string, int](2) // a smaller cache keeps the most recent
	if _, err := snapshot.Restore(&file, after); err != nil {
		log.Fatal(err)
	}
	for key, value := range after.All() {
		fmt.Println(key, value)
	}
	// Output:
	// c 3
	// a 1
}
