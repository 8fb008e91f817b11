package table

import "github.com/lru/lru/internal/swar"

// slots knows which slots are in use, and hands out a free one in O(1), at two
// bits a slot. It hands them out in ascending runs, which keeps writes to the
// entries close together.
type slots struct {
	words []slotWord
	open  uint32 // 1 + the first of the words that have a free slot, or 0
}

// slotWord covers 64 slots.
type slotWord struct {
	used uint64
	next uint32 // as open, for the rest of the chain
	size uint32 // how many of the 64 exist; less only in the last word
}

func (w *slotWord) full() bool { return w.used == ^uint64(0)>>((64-w.size)%64) }

// grow goes from old slots, all in use, to size slots.
func (s *slots) grow(old, size int) {
	words := make([]slotWord, (size+63)/64)
	copy(words, s.words)
	s.words = words
	for w := len(words) - 1; w >= old/64; w-- {
		words[w].size = uint32(min(size-w*64, 64))
		words[w].next, s.open = s.open, uint32(w+1)
	}
}

func (s *slots) used(slot uint32) bool { return s.words[slot/64].used>>(slot%64)&1 != 0 }

func (s *slots) take() uint32 {
	i := s.open - 1
	w := &s.words[i]
	bit := swar.Lowest(^w.used)
	w.used |= w.used + 1
	if w.full() {
		s.open = w.next
	}
	return i*64 + bit
}

// free releases the slots of word i that are set in mask.
func (s *slots) free(i int, mask uint64) {
	w := &s.words[i]
	if w.full() {
		w.next, s.open = s.open, uint32(i+1)
	}
	w.used &^= mask
}
