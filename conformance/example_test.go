package conformance_test

import (
	"fmt"

	"github.com/lru/lru/conformance"
	"github.com/lru/lru/linkedlist"
)

func ExampleCheck() {
	fmt.Println(conformance.Check(linkedlist.New[string, int]))
	// Output: <nil>
}
