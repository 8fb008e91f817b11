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
	// Observe starts to report events to o, and returns the entries that were present at
	// that moment. Every later call on the cache is reported, and no earlier one. The
	// error is [ErrBusy] or nil.
	Observe(o Observer[K, V]) (Entries[K, V], error)
	// Sync returns once every call of the Observer that had begun has returned.
	Sync()
	// Detach ends the reports. No call of the Observer is running when it returns. Call it
	// once for each Observe that succeeded.
	Detach()
}

// Entries yields a [Present] event for each entry of a cache, oldest first as far as the
// cache can tell.
type Entries[K comparable, V any] func(yield func(Event, K, V) bool)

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
	Present  Kind = iota + 1 // an entry that Observe found
	Write                    // a value was added
	Update                   // a value replaced a live one, and kept its deadline
	Remove                   // a key was removed, or would have been if present
	Purge                    // a shard was emptied; every shard reports it
	Loaded                   // a load ended with a value for the key
	NotFound                 // a load ended in lru.ErrNotFound, or a batch left a missing key out
	Failed                   // a load ended in another error or a panic, or a refresh left the key out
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

	// These describe the value of a Present, Write, Update or Loaded event. The times are
	// counted from Now, after any jitter, and are all 0 in a cache without expiry.
	Weight     int64         // under MaxWeight, and otherwise 0
	TTL        time.Duration // until it expires: [Forever] for never, and 0 if it has already
	Span       time.Duration // the TTL that each use restarts, or 0 if it does not slide
	Refresh    time.Duration // until a refresh is due, in the same way as TTL
	OwnTTL     bool          // the TTL is the value's own, and not the cache's; false for Present
	OwnRefresh bool          // RefreshFunc gave the refresh time; false for Present

	// These describe the load of a Loaded, NotFound or Failed event. A batch reports
	// an event for each of its keys.
	Duration   time.Duration // 0 if the load began before Observe
	First      bool          // true for one key of each load, so that loads can be counted
	Background bool          // the load was a refresh
	Superseded bool          // a later write or removal won, so the cache ignored the result
}

// Forever is the TTL or refresh time that does not end.
const Forever = time.Duration(1<<63 - 1)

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
