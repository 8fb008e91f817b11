// Package bitset is a set of slot numbers, one bit each.
package bitset

// Set holds slot s in bit s%64 of word s/64.
type Set []uint64

// Grown returns a set with room for the slots below n: s itself if it has the room, and
// otherwise a larger copy.
func (s Set) Grown(n int) Set {
	words := (n + 63) / 64
	if words <= len(s) {
		return s
	}
	grown := make(Set, words)
	copy(grown, s)
	return grown
}

// Has reports whether slot is in the set.
func (s Set) Has(slot uint32) bool { return s[slot/64]>>(slot%64)&1 != 0 }

// Add puts slot in the set. It returns 1 if that changed the set and 0 if not,
// so that a caller can count without a branch.
func (s Set) Add(slot uint32) int {
	word := &s[slot/64]
	old := *word
	*word = old | 1<<(slot%64)
	return int(^old >> (slot % 64) & 1)
}

// Remove takes slot out of the set. It returns 1 if that changed the set and 0 if not.
func (s Set) Remove(slot uint32) int {
	word := &s[slot/64]
	old := *word
	*word = old &^ (1 << (slot % 64))
	return int(old >> (slot % 64) & 1)
}
