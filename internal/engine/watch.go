package engine

import "github.com/lru/lru/internal/keyhash"

// watch records what has happened to a shard since a RemoveFunc copied it. The shard's lock guards
// it. The watches of a shard form a list, and the methods apply to the whole list, which may be nil.
type watch[K comparable] struct {
	// written has the keys that got a new value. It is nil if that does not matter.
	written map[K]struct{}
	// nans stands in for lookups of NaN keys, which never succeed. It maps a slot to the position
	// of its entry among the NaNs of the copy, until the slot is used for another entry.
	nans map[uint32]int
	next *watch[K]
}

func newWatch[K comparable](byKey bool) *watch[K] {
	w := &watch[K]{nans: map[uint32]int{}}
	if !byKey {
		w.written = map[K]struct{}{}
	}
	return w
}

// without returns the list with other taken out.
func (w *watch[K]) without(other *watch[K]) *watch[K] {
	if w == other {
		return w.next
	}
	if w != nil {
		w.next = w.next.without(other)
	}
	return w
}

func (w *watch[K]) noteWrite(key K) {
	for ; w != nil; w = w.next {
		if w.written != nil && !keyhash.Unfindable(key) {
			w.written[key] = struct{}{}
		}
	}
}

func (w *watch[K]) noteReuse(slot uint32) {
	for ; w != nil; w = w.next {
		delete(w.nans, slot)
	}
}

// renumber follows a store that has moved the entry in slot from[i] to slot i.
func (w *watch[K]) renumber(from []uint32) {
	for ; w != nil; w = w.next {
		nans := map[uint32]int{}
		for slot, old := range from {
			if i, ok := w.nans[old]; ok {
				nans[uint32(slot)] = i
			}
		}
		w.nans = nans
	}
}
