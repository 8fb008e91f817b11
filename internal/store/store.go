// Package store is the interface between a wrapper and a strategy.
//
// A wrapper, such as a concurrent cache, could be written on top of [lru.Cache]. But
// it would hash each key twice, once to choose a shard and once inside the strategy,
// and it would need a second map for each entry's deadline and weight. A [Store]
// avoids both:
//
//   - The wrapper hashes a key once, and passes the hash in.
//   - The store answers with a slot: a small number that identifies the entry for as
//     long as it is in the cache. The wrapper keeps its own data in arrays indexed by
//     slot.
//   - Every entry that is evicted, replaced or dropped is passed to one [RemovalFunc].
//
// A store has no lock. Its owner must serialize all calls, except as [SharedReader]
// and [Store.TakeAll] allow.
package store

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
)

// RemovalFunc is called with an entry that is about to be removed from its slot. When
// Put gives the reason [lru.Replaced], the new value then takes the same slot. The
// store is in the middle of a change, so a RemovalFunc must not change it or panic.
type RemovalFunc[K comparable, V any] func(slot uint32, e *entry.Entry[K, V], reason lru.Reason)

// Effect says what a use did to a store.
type Effect uint8

const (
	// Unchanged means that nothing was written: the key was absent, or already
	// counted as recently used.
	Unchanged Effect = iota
	// Changed means that the use was recorded.
	Changed
	// MaintenanceDue means that the use was recorded, and that Maintain must be called
	// before the next use.
	MaintenanceDue
)

// MaintenanceDueIf returns MaintenanceDue if due is true, and otherwise Changed. It is
// generic only so that it is inlined; see package inline.
func MaintenanceDueIf[B ~bool](due B) Effect {
	if due {
		return MaintenanceDue
	}
	return Changed
}

// Store is a cache whose methods take hashes and return slots. An entry keeps its slot
// until it is removed or the store is rebuilt. A pointer to an entry is valid until the
// next Put, which may move the entries to a larger array.
type Store[K comparable, V any] interface {
	Slots
	// Find returns the entry of key, or nil. It is not a use, and writes nothing.
	Find(hash uint32, key K) (slot uint32, e *entry.Entry[K, V])
	// Use is like Find, but counts as a use of the entry. It evicts nothing.
	Use(hash uint32, key K) (slot uint32, e *entry.Entry[K, V], effect Effect)
	// Put stores value under key, which counts as a use. An exact strategy evicts here.
	Put(hash uint32, key K, value V) (slot uint32, e *entry.Entry[K, V], effect Effect)
	// At returns the entry in slot.
	At(slot uint32) *entry.Entry[K, V]
	// Entries yields the entries and their slots, in the order of [lru.Cache.All].
	Entries() iter.Seq2[uint32, *entry.Entry[K, V]]
	// TakeAll empties the store in O(1) time, without calling the RemovalFunc. It
	// returns an iterator over the old entries, in the order of Entries. The iterator
	// shares nothing with the store, so it may run later, with no lock held.
	TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]]
}

// Slots holds the methods of a [Store] that involve no key or value. Code that needs
// only these has no type parameters, so it is compiled once for all of a user's types.
type Slots interface {
	// WouldEvict reports whether Maintain may evict, unless entries are dropped first.
	WouldEvict() bool
	// Maintain does the work that [MaintenanceDue] announced. A batch strategy evicts
	// here.
	Maintain()
	// Drop removes the entry in slot, and passes reason to the RemovalFunc.
	Drop(slot uint32, reason lru.Reason)
	// Victim returns the slot that was used longest ago, as far as the store can tell.
	// The store must not be empty. protected is the slot that the caller has just used,
	// or a number that no slot has. It is returned only if there is no other entry.
	Victim(protected uint32) (slot uint32)

	// NumSlots returns the number of slots, used or free. Every slot is below it.
	NumSlots() int
	// Len, Cap and MaxLen are as in [lru.Cache].
	Len() int
	Cap() int
	MaxLen() int

	// RaiseCapacity sets a capacity that is not below Cap. It copies no entries,
	// and every entry keeps its slot. NumSlots grows later, as keys arrive.
	RaiseCapacity(capacity int) error
	// Rebuild changes the capacity as [lru.Cache.Resize] does, but always moves the
	// entries to new storage, so it frees spare memory at an unchanged capacity too.
	// Slot i then holds the entry that was in slot from[i]. The capacity must have
	// passed [lru.CheckCapacity].
	Rebuild(capacity int) (from []uint32, err error)
}

// Rounds is implemented by a [Store] that keeps no order, and knows only which entries
// were used in the current round.
type Rounds interface {
	// InRound reports whether slot holds an entry that was used in the current round.
	InRound(slot uint32) bool
	// EndRound begins a new round without evicting, and reports whether it could.
	EndRound() (ended bool)
}

// SharedReader is implemented by a [Store] in which a use often writes nothing.
type SharedReader[K comparable, V any] interface {
	// FindShared is like Find, but also reports whether a Use would leave the store
	// [Unchanged]. Many goroutines may call it at once, while nothing writes.
	FindShared(hash uint32, key K) (slot uint32, e *entry.Entry[K, V], unchanged bool)
}

// Strategy is the [Store] of one of the four strategies.
type Strategy[K comparable, V any] interface {
	Store[K, V]
	// Attach puts an empty cache under a wrapper. From then on the cache hashes with
	// hasher, calls onRemove instead of its OnEvict callback, and may buffer uses in uses.
	Attach(hasher keyhash.Hasher[K], onRemove RemovalFunc[K, V], uses *UseBuffer)
	// Name returns the name of the strategy's package.
	Name() string
	// State returns a copy of what the cache holds, for lrulab's lessons.
	State() inspect.State[K, V]
}

// ReportExcess is the first step of a Rebuild. It calls onRemove for the oldest entries
// of s that do not fit in capacity, and returns the slots of the others, oldest first.
// It does not change s.
func ReportExcess[K comparable, V any](s Store[K, V], capacity int, onRemove RemovalFunc[K, V]) (kept []uint32) {
	excess := 0
	if capacity < s.Cap() {
		excess = max(s.Len()-capacity, 0)
	}
	kept = make([]uint32, 0, s.Len()-excess)
	for slot, e := range s.Entries() {
		if excess > 0 {
			onRemove(slot, e, lru.Overflow)
			excess--
		} else {
			kept = append(kept, slot)
		}
	}
	return kept
}
