// Package lru defines a least-recently-used cache: the [Cache] interface, its
// contract, and the options that every implementation takes.
//
// The caches themselves are in these packages:
//
//	linkedlist  exact; the default choice
//	array       exact; for up to 64 entries
//	twomap      evicts a round at a time; hits that cores can share, with pauses
//	amortized   appends to a log, and prunes it now and then
//	concurrent  any of the four, safe for goroutines, with loading and a limit by weight
//	expiring    the same, with a time to live
//	dropin      the API of hashicorp/golang-lru
//
// Package snapshot saves and restores any of the first six, and package recorder
// writes down the keys that one is asked for.
//
// # The contract
//
// A key is used by Add, or by a Get that finds it. No other method counts as
// a use. In a cache that is not [Exact] any use may evict other entries, so
// there a Get can evict too. Package conformance checks these rules.
//
//  1. Retention. A key stays, unless removed, until Cap other distinct keys
//     have been used after it.
//  2. Bound. Len is at most MaxLen after every call. Len is the true number of
//     entries. Memory is bounded too, however often one key is used.
//  3. Exactness. In an [Exact] cache MaxLen equals Cap, and the victim is
//     always the least recently used entry.
//  4. Freshness. A read gives the last value added for the key, or misses. A
//     removed or evicted key does not come back. Zero keys and zero values are
//     ordinary.
//  5. Add reports whether that call evicted an entry for lack of room.
//  6. Callback. Every value that leaves is reported exactly once; see [OnEvict].
//  7. All yields each entry once, as the entries stood when the loop began, so
//     the loop body may call any method.
//  8. Resize. Growing loses nothing. Shrinking keeps at least min(Len,
//     capacity) entries, the most recent that the strategy can tell, and gives
//     the spare memory back.
//  9. Capacity below 1 or above [MaxCapacity] is an error, and changes
//     nothing. Memory follows the entries, not the capacity: storage grows as
//     keys arrive (see [Preallocate]), is kept for reuse by Remove, and is
//     given back by Resize and Purge.
//  10. Keys behave as a Go map's do. A NaN key is never found, and still gets
//     evicted. An unhashable interface key panics, and leaves the cache whole.
//  11. Release. A key or value that has left can be garbage-collected at once.
//  12. Goroutines. The four strategies are not safe for concurrent use, Get
//     included. Packages concurrent and expiring are.
package lru

import "iter"

// Cache is a map of bounded size that forgets the keys used longest ago. The
// package comment gives its contract.
type Cache[K comparable, V any] interface {
	// Add stores value under key, which counts as a use. It reports whether
	// it evicted at least one entry for lack of room.
	Add(key K, value V) (evicted bool)

	// Get returns the value of key. Finding it counts as a use.
	Get(key K) (value V, ok bool)

	// Peek returns the value of key without using it.
	Peek(key K) (value V, ok bool)

	// Contains reports whether key is present, without using it.
	Contains(key K) bool

	// Remove deletes key, and reports whether it was present.
	Remove(key K) (present bool)

	// Len returns the number of entries.
	Len() int

	// Cap returns the capacity: how many of the most recently used keys are
	// sure to be kept.
	Cap() int

	// MaxLen returns the most entries the cache ever holds at this capacity.
	MaxLen() int

	// All yields a copy of the entries, taken when the loop begins, without
	// using them. Older entries come first, as far as the strategy can tell.
	All() iter.Seq2[K, V]

	// Resize changes the capacity, and returns how many entries that evicted.
	// The error for a capacity out of range matches [ErrCapacity].
	Resize(capacity int) (evicted int, err error)

	// Purge removes every entry.
	Purge()
}

// Exact is a [Cache] that knows the whole order of use. It never holds more
// than its capacity, and All yields from the least to the most recently used.
type Exact[K comparable, V any] interface {
	Cache[K, V]

	// Oldest returns the least recently used entry without using it.
	Oldest() (key K, value V, ok bool)

	// RemoveOldest removes and returns the least recently used entry.
	RemoveOldest() (key K, value V, ok bool)
}
