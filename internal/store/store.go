// Package store is the one place where a wrapper meets a strategy.
//
// A wrapper hashes a key once, to choose a shard, and hands the hash across.
// The strategy answers with a slot number, by which the wrapper keeps timers and
// weights in arrays of its own. Whatever leaves goes to one [RemovalFunc].
package store

import (
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/keyhash"
)

// RemovalFunc is told of an entry that is about to leave its slot. After [lru.Replaced]
// from Put, the new value takes the same slot. A RemovalFunc does not change the store,
// and does not panic.
type RemovalFunc[K comparable, V any] func(slot uint32, e *entry.Entry[K, V], reason lru.Reason)

// Effect is what a use did to a store.
type Effect uint8

const (
	// Unchanged means that nothing was written: the key was absent, or recent
	// enough already.
	Unchanged Effect = iota
	// Changed means that the use was noted.
	Changed
	// MaintenanceDue is Changed, and Maintain must be called before the next use.
	MaintenanceDue
)

// DueIf returns MaintenanceDue if full, and otherwise Changed.
func DueIf[B ~bool](full B) Effect {
	if full {
		return MaintenanceDue
	}
	return Changed
}

// Store is a cache that speaks of hashes and slots. An entry stays in its slot
// until it leaves, or until Resize. A pointer to it is good until the next Put.
type Store[K comparable, V any] interface {
	Slots
	// Find returns the entry of key, or nil. It writes nothing.
	Find(hash uint32, key K) (slot uint32, e *entry.Entry[K, V])
	// Use is Find, and a use of what it finds. It evicts nothing.
	Use(hash uint32, key K) (slot uint32, e *entry.Entry[K, V], effect Effect)
	// Put stores value and uses key. An exact strategy evicts here.
	Put(hash uint32, key K, value V) (slot uint32, e *entry.Entry[K, V], effect Effect)
	// At returns the entry in slot.
	At(slot uint32) *entry.Entry[K, V]
	// Entries yields the entries in the order of All.
	Entries() iter.Seq2[uint32, *entry.Entry[K, V]]
	// TakeAll empties the store in O(1) time, without calling the RemovalFunc. It
	// returns an iterator over the old entries, in the order of All. The iterator
	// shares nothing with the store, so it may run later, with no lock held.
	TakeAll() iter.Seq2[uint32, *entry.Entry[K, V]]
}

// Slots is the methods of a Store that need no key or value.
type Slots interface {
	// WouldEvict reports whether Maintain would evict, unless entries are dropped first.
	WouldEvict() bool
	// Maintain does the work that is MaintenanceDue. A batch strategy evicts here.
	Maintain()
	// Drop removes the entry in slot.
	Drop(slot uint32, reason lru.Reason)
	// Victim returns the slot used longest ago, as far as the store can tell.
	// There must be an entry. It returns spare only if there is no other.
	Victim(spare uint32) (slot uint32)

	// NumSlots returns the number of slots, used or free.
	NumSlots() int
	Len() int
	Cap() int
	MaxLen() int

	// Grow raises the capacity, which must not be below Cap. It copies no entries,
	// and every entry keeps its slot. NumSlots grows later, as keys arrive.
	Grow(capacity int) error
	// Rebuild is Resize, but gives spare memory back at the same capacity too.
	// Slot i then has the entry that was in slot from[i].
	Rebuild(capacity int) (from []uint32, err error)
	// Clear is Purge.
	Clear()
}

// Rounds is a Store that knows only which entries were used in this round.
type Rounds interface {
	// InRound reports whether slot holds an entry that was used in this round.
	InRound(slot uint32) bool
	// EndRound begins a new round without evicting, if the store can.
	EndRound() (ended bool)
}

// SharedReader is a Store in which a use often writes nothing.
type SharedReader[K comparable, V any] interface {
	// FindShared is Find. It also reports whether a Use would leave the store
	// Unchanged. Many goroutines may call it at once.
	FindShared(hash uint32, key K) (slot uint32, e *entry.Entry[K, V], unchanged bool)
}

// Strategy is the Store of one of the four strategies.
type Strategy[K comparable, V any] interface {
	Store[K, V]
	// Attach has an empty cache hash with h, and tell leave instead of its callback.
	// It may keep its notes in the place given.
	Attach(h keyhash.Hasher[K], leave RemovalFunc[K, V], notes *UseBuffer)
	// Name returns the name of the strategy's package.
	Name() string
	// State returns a picture of the cache, for the lessons.
	State() inspect.State[K, V]
}

// Shed tells leave of the entries that a Resize of s to capacity drops, and
// returns the slots of the others, oldest first.
func Shed[K comparable, V any](s Store[K, V], capacity int, leave RemovalFunc[K, V]) (kept []uint32) {
	drop := 0
	if capacity < s.Cap() {
		drop = max(s.Len()-capacity, 0)
	}
	kept = make([]uint32, 0, s.Len()-drop)
	for slot, e := range s.Entries() {
		if drop > 0 {
			leave(slot, e, lru.Overflow)
			drop--
		} else {
			kept = append(kept, slot)
		}
	}
	return kept
}

// Empty tells leave that every entry of s is removed.
func Empty[K comparable, V any](s Store[K, V], leave RemovalFunc[K, V]) {
	for slot, e := range s.Entries() {
		leave(slot, e, lru.Removed)
	}
}
