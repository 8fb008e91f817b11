// Package sizing turns hashicorp's sizes, which may be any int, into valid capacities.
package sizing

import "github.com/lru/lru"

// First returns the capacity for a new cache: the valid one that is nearest to size.
func First(size int) int { return min(max(size, 1), lru.MaxCapacity) }

// Next returns the capacity for a cache that is resized. A program may call Resize for
// each entry that it adds. Lowering the capacity moves every entry, and so does each growth
// of the storage, which never exceeds the capacity. So the capacity changes only by a factor
// of two or more, and the caller must enforce size.
func Next(capacity, size int) int {
	switch {
	case size > capacity:
		return First(max(size, 2*capacity))
	case size < capacity/4:
		return First(size)
	}
	return capacity
}
