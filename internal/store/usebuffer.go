package store

// UseBuffer holds the uses that a store has not yet applied to its order.
//
// A hit that relinked a list at once would write four cache lines, and the next core
// to take the lock would have to fetch them all. So the wrapper provides this buffer in
// the same cache line as its lock, which a hit has to write anyway.
type UseBuffer struct {
	// Slots[:Len] are the slots that were used, oldest first.
	Slots [6]uint32
	Len   uint16
	// Large is set by the wrapper if its shards together are large enough to gain from
	// prefetching. One shard cannot tell that from its own capacity.
	Large bool
}
