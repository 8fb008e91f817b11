package table

import "github.com/lru/lru/internal/swar"

// slotAllocator knows which slots are in use, and hands out a free one in O(1) time. It
// takes two bits for each slot. It hands slots out in ascending runs, which keeps the
// writes to the entries close together.
type slotAllocator struct {
	words []slotWord
	// firstOpen starts a linked list of the words that have a free slot. It is 1 plus the
	// index of the first such word, or 0 if there is none.
	firstOpen uint32
}

// slotWord covers 64 slots.
type slotWord struct {
	occupied uint64 // a bit for each slot that holds an entry
	nextOpen uint32 // the rest of the list, in the form of firstOpen
	size     uint32 // how many of the 64 slots exist; fewer only in the last word
}

// full reports whether all the slots that exist in w are in use.
func (w *slotWord) full() bool { return w.occupied == ^uint64(0)>>((64-w.size)%64) }

// grow goes from oldSize slots, which must all be in use, to size slots.
func (a *slotAllocator) grow(oldSize, size int) {
	words := make([]slotWord, (size+63)/64)
	copy(words, a.words)
	a.words = words
	for w := len(words) - 1; w >= oldSize/64; w-- {
		words[w].size = uint32(min(size-w*64, 64))
		words[w].nextOpen = a.firstOpen
		a.firstOpen = uint32(w + 1)
	}
}

// occupied reports whether slot holds an entry.
func (a *slotAllocator) occupied(slot uint32) bool {
	return a.words[slot/64].occupied>>(slot%64)&1 != 0
}

// take marks a free slot as occupied, and returns it. There must be one.
func (a *slotAllocator) take() uint32 {
	i := a.firstOpen - 1
	w := &a.words[i]
	bit := swar.LowestBit(^w.occupied)
	w.occupied |= w.occupied + 1 // This sets the lowest clear bit.
	if w.full() {
		a.firstOpen = w.nextOpen
	}
	return i*64 + bit
}

// release frees the slots of word i whose bits are set in mask.
func (a *slotAllocator) release(i int, mask uint64) {
	w := &a.words[i]
	if w.full() {
		w.nextOpen = a.firstOpen
		a.firstOpen = uint32(i + 1)
	}
	w.occupied &^= mask
}
