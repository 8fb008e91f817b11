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
	before, _ := expiring.New[int, int](linkedlist.New, 3, time.Hour)
	before.Add(1, 10)
	before.Add(2, 20)
	before.Add(3, 30)
	before.Get(1)
	var file bytes.Buffer
	if err := snapshot.Save(&file, before); err != nil {
		log.Fatal(err)
	}

	after, _ := linkedlist.New[int, int](2) // A smaller cache keeps the most recent entries.
	if _, err := snapshot.Restore(&file, after); err != nil {
		log.Fatal(err)
	}
	for key, value := range after.All() {
		fmt.Println(key, value)
	}
	// Output:
	// 3 30
	// 1 10
}
