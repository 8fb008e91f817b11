// Hello is the first program of the README.
package main

import (
	"fmt"
	"log"

	strategy "github.com/lru/lru/linkedlist" // or array, twomap, amortized
)

func main() {
	cache, err := strategy.New[string, int](2) // room for two entries
	if err != nil {
		log.Fatal(err)
	}
	cache.Add("a", 1)
	cache.Add("b", 2)
	cache.Get("a")
	cache.Add("c", 3)           // evicts b, the least recently used
	fmt.Println(cache.Get("a")) // 1 true
	fmt.Println(cache.Get("b")) // 0 false
}
