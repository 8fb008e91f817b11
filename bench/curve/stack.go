package curve

import "math/bits"

// stack finds a key's place in the order of use. It marks the time of each
// key's last use, so the place is the number of marks from that time on.
type stack struct {
	now   uint32
	keys  uint32   // how many marks there are
	last  []uint32 // by key: 1 + the time of its last use, or 0
	marks []uint64 // a bit for each time
	// sums is a Fenwick tree over the finished words of marks. Counting by the
	// word keeps it small enough for the processor's cache.
	sums   []uint32
	places [batchSize]uint32
}

const batchSize = 1024

func newStack(requests, distinct int) *stack {
	words := requests/64 + 1
	return &stack{last: make([]uint32, distinct), marks: make([]uint64, words), sums: make([]uint32, words+1)}
}

// use uses up to batchSize keys in turn, and returns the place that each had,
// from 1, or 0 on its first use. Fetching all their times first lets the waits
// for memory overlap.
func (s *stack) use(keys []uint32) []uint32 {
	places := s.places[:len(keys)]
	for i, key := range keys {
		places[i], s.last[key] = s.last[key], s.now+uint32(i)+1
	}
	for i, then := range places {
		places[i] = s.move(then)
	}
	return places
}

// move takes a key's mark from the time in last to now, and returns its place.
func (s *stack) move(then uint32) (distance uint32) {
	if then == 0 {
		s.keys++
	} else {
		word, bit := (then-1)/64, uint64(1)<<((then-1)%64)
		distance = s.keys - s.before(word) - uint32(bits.OnesCount64(s.marks[word]&(bit-1)))
		if s.marks[word] &^= bit; word < s.now/64 {
			s.add(word, ^uint32(0))
		}
	}
	word := s.now / 64
	s.marks[word] |= 1 << (s.now % 64)
	if s.now++; s.now%64 == 0 {
		s.add(word, uint32(bits.OnesCount64(s.marks[word])))
	}
	return distance
}

// before counts the marks in the words before the given one.
func (s *stack) before(word uint32) (sum uint32) {
	for i := word; i > 0; i &= i - 1 {
		sum += s.sums[i]
	}
	return sum
}

func (s *stack) add(word, delta uint32) {
	for i := word + 1; i < uint32(len(s.sums)); i += i & -i {
		s.sums[i] += delta
	}
}
