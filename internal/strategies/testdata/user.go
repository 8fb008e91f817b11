// This program uses every strategy, alone and in a wrapper, so that
// TestHotPathsAreInlined can read what the compiler makes of them.
package main

import (
	"github.com/lru/lru"
	"github.com/lru/lru/amortized"
	"github.com/lru/lru/array"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

func use[K comparable, C lru.Cache[K, uint64]](c C, err error) {
	if err != nil {
		panic(err)
	}
	var key K
	c.Add(key, 1)
	c.Get(key)
	c.Remove(key)
}

func useAll[K comparable]() {
	use[K](linkedlist.New[K, uint64](1))
	use[K](array.New[K, uint64](1))
	use[K](twomap.New[K, uint64](1))
	use[K](amortized.New[K, uint64](1))
	use[K](concurrent.New(linkedlist.New[K, uint64], 1))
}

func main() {
	useAll[uint64]()
	useAll[string]()
}
