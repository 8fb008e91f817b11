// This program uses every strategy, for TestHotPathsAreInlined.
package main

import "github.com/lru/lru/internal/strategies"

func use[K comparable](key K) {
	for _, s := range strategies.All[K, uint64]() {
		c, _ := s.New(1)
		c.Add(key, 1)
		c.Get(key)
		c.Remove(key)
	}
}

func main() {
	use(uint64(1))
	use("a")
}
