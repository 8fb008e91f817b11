package lru

import "errors"

// Stats are the counters of a cache from package concurrent or expiring, since
// it was made.
type Stats struct {
	Hits        uint64 // keys that Get, GetOrAdd or a call with a loader found
	Misses      uint64 // keys that those calls did not find
	Evictions   uint64 // entries that were evicted for lack of room; see [Overflow]
	Expirations uint64 // expired entries that have been removed; see [Expired]
	Loads       uint64 // calls of a loader, whatever their result
}

// HitRatio returns the share of requests that were hits, from 0 to 1. It is also known
// as the hit rate. It is 0 before the first request.
func (s Stats) HitRatio() float64 {
	if s.Hits == 0 {
		return 0
	}
	return float64(s.Hits) / (float64(s.Hits) + float64(s.Misses))
}

// LoadStats are the counters of the loads of a cache from package concurrent or
// expiring. The struct may gain fields.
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
// exist. The caller gets it like any other error, and it is not cached. It does not
// count as a failure, and a refresh that ends in it removes the old value, with
// the reason [Removed].
var ErrNotFound = errors.New("lru: not found")
