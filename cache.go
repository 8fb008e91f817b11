// Package lru defines a least-recently-used (LRU) cache: the [Cache] interface, its
// contract, and the options that every implementation takes.
//
// Four strategies implement the interface, each in its own package:
//
//	linkedlist  exact LRU with a hash table and a linked list; the default choice
//	array       exact LRU in a flat array; for caches of a few dozen entries at most
//	twomap      marks the keys that are used, and evicts the others in a batch
//	amortized   logs each use, and evicts in a batch when it prunes the log
//
// Two wrappers add to any strategy what a server needs:
//
//	concurrent  safe for concurrent use (thread-safe), with loading and a weight limit
//	expiring    the same, with a time to live (TTL)
//
// Package snapshot saves and restores any of these caches, and package recorder records
// their traffic. Package dropin offers the API of hashicorp/golang-lru.
//
// # The contract
//
// A key is used by Add, or by a Get that finds it. No other method counts as a use. In a
// cache that is not [Exact], any use may evict other entries, so there even a Get can
// evict. Package conformance checks a cache against these rules.
//
//  1. Retention. Unless it is removed, a key stays in the cache until Cap other distinct
//     keys have been used after it. A shrinking Resize, a TTL or a weight limit may take
//     it sooner. In a sharded cache the rule holds for each shard.
//  2. Bound. Len is the true number of entries, and is at most MaxLen after every call.
//     Memory is bounded too, however often one key is used.
//  3. Exactness. In an [Exact] cache MaxLen equals Cap, and the entry that is evicted is
//     always the least recently used.
//  4. Freshness. A read returns the last value added for the key, or misses. A removed or
//     evicted key does not come back. Zero keys and zero values are stored like any other.
//  5. Add reports whether that call evicted an entry for lack of room.
//  6. Callback. Every value that is evicted, replaced or removed, or that expires, is
//     passed to the [OnEvict] callback exactly once.
//  7. All yields each entry once, as the entries stood when the loop began, so the loop
//     body may call any method.
//  8. Resize. Growing loses nothing. Shrinking keeps at least min(Len, capacity) entries,
//     the most recently used as far as the strategy can tell, and frees the spare memory.
//     A sharded cache does this shard by shard, and needs room for one entry in each.
//  9. Capacity. New and Resize refuse a capacity below 1 or above [MaxCapacity], and change
//     nothing. Their error matches [ErrCapacity], and states the number and the limit, as
//     that of [CheckCapacity] does. Memory depends on the entries, not on the capacity:
//     storage grows as keys arrive (see [Preallocate]). Remove keeps the storage for reuse,
//     and shrinking and Purge free it.
//  10. Keys behave as a Go map's do. A NaN key is never found, but is still evicted. An
//     unhashable interface key causes a panic, and leaves the cache unchanged.
//  11. Release. Once a key or value is no longer in the cache, the cache does not keep it
//     from being garbage-collected.
//  12. Concurrency. The four strategies are not safe for concurrent use, even by Get alone.
//     The caches of packages concurrent and expiring are.
package lru

import "iter"

// Cache is a map of bounded size that evicts the least recently used keys to make room
// for new ones. The package comment gives its contract.
type Cache[K comparable, V any] interface {
	// Add stores value under key, which counts as a use. It reports whether
	// it evicted at least one entry for lack of room.
	Add(key K, value V) (evicted bool)

	// Get returns the value of key. Finding it counts as a use.
	Get(key K) (value V, ok bool)

	// Peek returns the value of key. It does not count as a use.
	Peek(key K) (value V, ok bool)

	// Contains reports whether key is present. It does not count as a use.
	Contains(key K) bool

	// Remove deletes key, and reports whether it was present.
	Remove(key K) (present bool)

	// Len returns the number of entries.
	Len() int

	// Cap returns the capacity: how many of the most recently used keys are
	// guaranteed to be kept.
	Cap() int

	// MaxLen returns the most entries that the cache can hold at this capacity. It
	// is above Cap in a cache that evicts in batches.
	MaxLen() int

	// All yields a copy of the entries, taken when the loop begins. It does not
	// count as a use. Older entries come first, as far as the strategy can tell.
	All() iter.Seq2[K, V]

	// Resize changes the capacity, and returns the number of entries evicted.
	// The error for a capacity out of range matches [ErrCapacity].
	Resize(capacity int) (evicted int, err error)

	// Purge removes every entry.
	Purge()
}

// Exact is a [Cache] that knows the whole order of use. It never holds more
// than its capacity, and All yields from the least to the most recently used.
type Exact[K comparable, V any] interface {
	Cache[K, V]

	// Oldest returns the least recently used entry. It does not count as a use.
	Oldest() (key K, value V, ok bool)

	// RemoveOldest removes and returns the least recently used entry.
	RemoveOldest() (key K, value V, ok bool)
}
