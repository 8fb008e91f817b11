package linkedlist

import "github.com/lru/lru/internal/inline"

// Under a wrapper, a use is noted and the list is relinked a few uses later; see
// store.UseBuffer for why. Whatever needs the order catches up first, so it is exact.

func (s *slotStore[K, V]) note(slot uint32) {
	inline.Do1(func() {
		n := s.notes
		n.Slots[n.Len] = slot
		if n.Len++; int(n.Len) == len(n.Slots) {
			s.relink()
		}
	})
}

func (s *slotStore[K, V]) catchUp() {
	if s.notes.Len > 0 {
		s.relink()
	}
}

//go:noinline
func (s *slotStore[K, V]) relink() {
	l := &s.list
	for _, slot := range s.notes.Slots[:s.notes.Len] {
		l.moveToFront(slot)
	}
	s.notes.Len = 0
}
