package lru

// Stats are the counters of a cache from package concurrent or expiring, since
// it was made.
type Stats struct {
	Hits        uint64 // keys that Get, GetOrAdd, GetOrLoad or GetOrLoadMany found
	Misses      uint64 // those that they did not
	Evictions   uint64 // entries that left for [Overflow]
	Expirations uint64 // entries that left as [Expired]
	Loads       uint64 // calls of a loader, whatever came of them
}
