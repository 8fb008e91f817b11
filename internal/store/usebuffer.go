package store

// UseBuffer are the slots of uses that a store has yet to apply to its order, oldest
// first.
//
// A hit that relinked a list at once would write four cache lines, which the next
// core to take the lock must then fetch. The wrapper keeps the notes in the line
// of its lock, which a hit has to write anyway.
type UseBuffer struct {
	Slots [6]uint32
	Len   uint16
	// Large is set by the wrapper if all its shards together are worth prefetching in.
	Large bool
}
