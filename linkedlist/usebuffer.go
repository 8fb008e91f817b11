package linkedlist

import "github.com/lru/lru/internal/inline"

// Under a wrapper, a hit does not move its node at once. It puts the slot in a small
// buffer, and the list is relinked when the buffer is full; [store.UseBuffer] says
// why. Every method that needs the order applies the buffered uses first, so
// eviction is still exact.

// bufferUse records a use of slot, and relinks the list if that fills the buffer.
func (s *slotStore[K, V]) bufferUse(slot uint32) {
	inline.Do1(func() {
		uses := s.uses
		uses.Slots[uses.Len] = slot
		uses.Len++
		if int(uses.Len) == len(uses.Slots) {
			s.relink()
		}
	})
}

// applyUses brings the list up to date.
func (s *slotStore[K, V]) applyUses() {
	if s.uses.Len > 0 {
		s.relink()
	}
}

// relink moves each buffered slot to the front, and empties the buffer. It stays out
// of line to keep the hits that only buffer short.
//
//go:noinline
func (s *slotStore[K, V]) relink() {
	list := &s.cache.list
	for _, slot := range s.uses.Slots[:s.uses.Len] {
		list.moveToFront(slot)
	}
	s.uses.Len = 0
}
