// Package observe is the hook through which recorder.Capture watches a running
// cache. The engine reports events to an [Observer], and knows nothing of what
// becomes of them.
package observe

import (
	"errors"
	"time"
)

// Target is a cache that can be observed. The persist.Source of a cache from package
// concurrent or expiring implements it.
type Target[K comparable, V any] interface {
	// Describe returns the settings of the cache.
	Describe() Settings
	// Attach starts to report events to o. It returns the entries that were present
	// at that moment, oldest first as far as the cache can tell. Every later call on
	// the cache is reported, and no earlier one. The error is [ErrBusy] or nil.
	Attach(o Observer[K, V]) ([]Entry[K, V], error)
	// Detach ends the reports. No call of the Observer is running when it returns.
	Detach()
}

// ErrBusy is the error of a Target that already has an Observer.
var ErrBusy = errors.New("the cache already has an observer")

// Observer receives the events of a cache. Each method is called with the lock of
// the event's shard held, so the events of one shard arrive one at a time and in
// order. A method must not block, panic or call the cache.
type Observer[K comparable, V any] interface {
	// Read reports a lookup that the cache counted as a hit or a miss.
	Read(shard int, hash uint64, now int64, kind ReadKind)
	// Change reports any other event. The value is zero unless the Kind is Write,
	// Update or Loaded, and the key is zero for Purge.
	Change(e Event, key K, value V)
}

// ReadKind is a set of facts about a lookup. The zero ReadKind is a Get that missed.
type ReadKind uint8

// The facts about a lookup.
const (
	Hit        ReadKind = 1 << iota // it found a live entry
	WithLoader                      // it can start a load or a refresh
)

// Kind says what an [Event] is.
type Kind uint8

// The kinds of event. Evictions and expirations are not reported, since they follow
// from the events and the settings.
const (
	Present  Kind = iota + 1 // an entry that Attach found
	Write                    // a value was added
	Update                   // a value replaced a live one, and kept its deadline
	Remove                   // a key was removed, or would have been if present
	Purge                    // a shard was emptied; every shard reports it
	Loaded                   // a load ended with a value for the key
	NotFound                 // a load ended in lru.ErrNotFound, or a batch left the key out
	Failed                   // a load ended in another error, or a panic
)

// Event is something that happened to a key, other than a lookup.
type Event struct {
	Kind  Kind
	Shard int
	// Hash is the cache's own hash of the key. It is fast and seeded, but not strong:
	// hash it again before it leaves the process.
	Hash uint64
	// Now is the cache's clock, in nanoseconds. A cache without expiry has no clock,
	// and reports 0 here and to Read.
	Now int64

	// These describe the value of a Present, Write, Update or Loaded event.
	Weight int64 // under MaxWeight, and otherwise 0
	// TTL is the value's own time to live, from Now: 0 if it has the cache's TTL,
	// [Forever] if it never expires, and negative if it has expired already. For
	// Present and Update it is always the time that is left.
	TTL time.Duration
	// Span is the TTL that each use restarts, or 0 if the value does not slide.
	Span time.Duration
	// Refresh is the time from Now until a refresh is due: 0 for the cache's own
	// RefreshAfter, [Forever] for none, and negative if it is due already. For Present
	// it is always the time that is left.
	Refresh time.Duration

	// These describe the load of a Loaded, NotFound or Failed event. A batch reports
	// an event for each of its keys.
	Duration   time.Duration // 0 if the load began before Attach
	First      bool          // true for one key of each load, so that loads can be counted
	Background bool          // the load was a refresh
	Superseded bool          // a later write or removal won, so the cache ignored the result
}

// Forever is the TTL or refresh time that does not end.
const Forever = time.Duration(1<<63 - 1)

// Entry is an entry that was present when an Observer attached.
type Entry[K comparable, V any] struct {
	Event
	Key   K
	Value V
}

// Settings describes a cache.
type Settings struct {
	Strategy     string // the name of its package, or "" for a third-party cache
	Capacity     int    // of all shards together
	Shards       int
	MaxWeight    int64         // 0 without that option
	Expiring     bool          // it has a clock, and deadlines
	TTL          time.Duration // 0 if entries do not expire by default
	Sliding      bool
	RefreshAfter time.Duration // 0 without that option
	Jitter       float64       // 0 without that option
}
