package curve

import "math/bits"

// stack computes stack distances. The stack distance of a request is the position of
// its key among all keys, from the most recently used, which is 1.
//
// Time here is the number of a request. The stack marks the time of each key's last
// use, so the distance is the number of marks from that time on.
type stack struct {
	now      uint32
	numMarks uint32   // which is also the number of keys seen so far
	lastUse  []uint32 // by key: 1 + the time of its last use, or 0
	marks    []uint64 // a bit for each time
	// wordCounts is a Fenwick tree that counts the marks in each word of marks that
	// time has moved past. Counting by the word keeps it within the processor's cache.
	wordCounts []uint32
	distances  [batchSize]uint32 // what useAll returns
}

// batchSize is the most keys that useAll takes.
const batchSize = 1024

func newStack(requests, distinct int) *stack {
	words := requests/64 + 1
	return &stack{lastUse: make([]uint32, distinct), marks: make([]uint64, words), wordCounts: make([]uint32, words+1)}
}

// useAll uses the keys in turn, and returns the distance of each, or 0 for a first
// use. The result is valid until the next call.
func (s *stack) useAll(keys []uint32) []uint32 {
	// Fetching all the last uses first lets their cache misses overlap.
	results := s.distances[:len(keys)]
	for i, key := range keys {
		results[i] = s.lastUse[key]
		s.lastUse[key] = s.now + uint32(i) + 1
	}
	for i, lastUse := range results {
		results[i] = s.moveMark(lastUse)
	}
	return results
}

// moveMark moves a key's mark from its last use to now, and returns its distance.
func (s *stack) moveMark(lastUse uint32) (distance uint32) {
	currentWord := s.now / 64
	if lastUse == 0 {
		s.numMarks++
	} else {
		word := (lastUse - 1) / 64
		bit := uint64(1) << ((lastUse - 1) % 64)
		earlier := s.marksBefore(word) + uint32(bits.OnesCount64(s.marks[word]&(bit-1)))
		distance = s.numMarks - earlier
		s.marks[word] &^= bit
		if word < currentWord {
			s.addToCount(word, -1)
		}
	}
	s.marks[currentWord] |= 1 << (s.now % 64)
	s.now++
	if s.now%64 == 0 {
		s.addToCount(currentWord, bits.OnesCount64(s.marks[currentWord]))
	}
	return distance
}

// marksBefore counts the marks in the words before the given one.
func (s *stack) marksBefore(word uint32) (count uint32) {
	for i := word; i > 0; i &= i - 1 {
		count += s.wordCounts[i]
	}
	return count
}

func (s *stack) addToCount(word uint32, delta int) {
	for i := word + 1; i < uint32(len(s.wordCounts)); i += i & -i {
		s.wordCounts[i] += uint32(delta)
	}
}
