package engine

import (
	"sync"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/store"
)

// core is a shard apart from its keys and values. Its fields are in cache lines by
// who writes them, since a line that one core writes must be fetched anew by the next.
//
// mu guards every field of the shard that changes, and the store. While the flag
// biased is set, readers look at them without mu; readers.go has that protocol.
// Several shards are locked in the order of their ids.
type core struct {
	// Written by every call that takes the lock.
	mu                      sync.Mutex
	hits, misses, evictions uint64
	notes                   store.UseBuffer
	calm                    uint16 // hits in a row that wrote nothing to the store
	wrote                   bool   // a write has read the clock since the last miss
	hasRounds               bool   // the store is a store.Rounds

	// Read by most calls, and written by a sweep.
	flags       atomic.Uint32 // changed only under mu
	id          uint32        // 1 + its index
	next        int64         // no deadline is earlier; clock.Never without timers
	whole       *Whole
	timers      *timers  // or nil
	weights     *weights // or nil
	slots       store.Slots
	expirations uint64

	// Written when a value gets a deadline, and by loads.
	now      int64 // the clock, as last read for a write or a sweep
	queue    queue
	loads    uint64
	running  int32
	reserved int32 // the slots that Preallocate took
}

// contents is what a core needs from the rest of its shard. All need the lock.
type contents interface {
	stampAt(slot uint32) *int64
	payCopies()
	// takeLeft returns a function that reports what has left, or nil.
	takeLeft() (report func())
	outdateAll()
	renumbered(from []uint32)
}

func (s *core) contents() contents { return s.whole.members[s.id-1].contents }

// The flags of a shard. Each is a duty for whoever locks it next.
const (
	biased = 1 << iota // wait for the readers
	owing              // give each portion in owed its copy
)

func (s *core) lock() {
	s.mu.Lock()
	s.enter()
}

// enter must follow mu.Lock. The commonest calls make the two steps themselves,
// since each is inlined and lock is not.
func (s *core) enter() {
	if s.flags.Load() != 0 {
		s.clearFlags()
	}
}

func (s *core) clearFlags() {
	flags := s.flags.Swap(0)
	if flags&biased != 0 {
		s.whole.readers.await(s.id)
	}
	if flags&owing != 0 {
		s.contents().payCopies()
	}
}

// The methods below need the lock.

func (s *core) count(hit bool) {
	if hit {
		s.hits++
	} else {
		s.misses++
	}
}

// minds reports whether a use with that effect has to be followed by used.
func (s *core) minds(effect store.Effect) bool {
	return s.next != clock.Never || s.hasRounds || s.weights != nil || effect == store.MaintenanceDue
}

// used follows a Use of the store, and reports whether that found a live entry.
func (s *core) used(slot uint32, found bool, effect store.Effect, maySweep bool) (live bool) {
	if live = found; found && s.hasRounds {
		s.noteRound(slot, effect)
	}
	if w := s.whole; s.next != clock.Never && (found || !s.spareClock()) {
		// A plain hit leaves s.now behind, so as not to write that cache line.
		if now := w.clock.Now(); now >= s.next || w.sliding || w.refreshAfter > 0 {
			if live = s.liveAt(now, slot, found, maySweep); live && w.sliding {
				s.slide(slot)
			}
		}
	}
	if effect != store.Unchanged && (effect == store.MaintenanceDue || s.weights != nil) {
		s.settle(slot, effect)
	}
	return live
}

// settle makes room after a use of slot: from expired entries first.
func (s *core) settle(slot uint32, effect store.Effect) {
	if effect == store.MaintenanceDue {
		if s.clearWay(); s.weights != nil && s.slots.WouldEvict() {
			s.weights.round = 0
		}
		s.slots.Maintain()
	}
	if s.weights != nil {
		s.balance(slot)
	}
}

// drop removes the entry in slot.
func (s *core) drop(slot uint32, reason lru.Reason) {
	if s.calm = 0; s.timers != nil {
		s.timers.stop(&s.queue, slot)
	}
	s.slots.Drop(slot, reason)
}

// growColumns gives the arrays that lie beside the store a place for each slot.
func (s *core) growColumns() {
	size := s.slots.NumSlots()
	if s.weights != nil {
		s.weights.bySlot = grown(s.weights.bySlot, size)
	}
	if t := s.timers; t != nil {
		t.links = grown(t.links, size)
		if s.whole.sliding {
			t.spans = grown(t.spans, size)
		}
		if s.whole.refreshAfter > 0 {
			t.staleAt = grown(t.staleAt, size)
		}
	}
}

func (s *core) rebuild(capacity int) error {
	from, err := s.slots.Rebuild(capacity)
	if err == nil {
		s.renumber(from)
	}
	return err
}

// renumber moves what the shard keeps by slot, as the store has moved its entries.
func (s *core) renumber(from []uint32) {
	if s.timers != nil {
		s.timers.renumber(&s.queue, from)
	}
	if s.weights != nil {
		s.weights.renumber(from)
	}
	s.contents().renumbered(from)
	s.growColumns()
}

// grown returns column with a length of at least size, and no spare capacity.
func grown[T any](column []T, size int) []T {
	if size <= len(column) {
		return column
	}
	longer := make([]T, size)
	copy(longer, column)
	return longer
}

// moved returns column as it must be after a Rebuild, or nil if it is not in use.
func moved[T any](column []T, from []uint32) []T {
	if len(column) == 0 {
		return nil
	}
	renumbered := make([]T, len(from))
	for slot, old := range from {
		renumbered[slot] = column[old]
	}
	return renumbered
}
