// Package sizing turns hashicorp's sizes into capacities.
package sizing

import "github.com/lru/lru"

// First returns the capacity nearest to a size, which may be any int.
func First(size int) int { return min(max(size, 1), lru.MaxCapacity) }

// Next returns the capacity for a new size. A change of capacity moves every entry,
// and a program may call Resize for each one that it adds. So the capacity changes
// only by a factor of two or more, and the caller keeps to the size itself.
func Next(capacity, size int) int {
	switch {
	case size > capacity:
		return First(max(size, 2*capacity))
	case size < capacity/4:
		return First(size)
	}
	return capacity
}
