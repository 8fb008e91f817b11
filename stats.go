package lru

import "errors"

// Stats are the counters of a cache from package concurrent or expiring, since
// it was made.
type Stats struct {
	Hits        uint64 // keys that Get, GetOrAdd or a call with a loader found
	Misses      uint64 // those that they did not
	Evictions   uint64 // entries that left for [Overflow]
	Expirations uint64 // entries that left as [Expired]
	Loads       uint64 // calls of a loader, whatever came of them
}

// LoadStats say how the loaders of such a cache have fared. It may gain fields.
type LoadStats struct {
	_ struct{}

	// Failures counts the loads that ended in a panic, runtime.Goexit, a timeout or
	// an error other than [ErrNotFound], once each, refreshes included.
	Failures uint64
	// Refreshes counts the loads that were begun in the background.
	Refreshes uint64
	// Running is the number of loaders that have not returned, hung ones included.
	Running uint64
}

// ErrNotFound is what a loader returns, or wraps, to say that its key does not
// exist. The caller gets it like any other error, and it is not cached. It is no
// failure, and a refresh that ends in it removes the old value as [Removed].
var ErrNotFound = errors.New("lru: not found")
