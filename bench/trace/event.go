package trace

import (
	"iter"
	"sort"
	"time"

	"github.com/lru/lru/bench/trace/internal/format"
)

// Op is what an [Event] does. Each comment says how it is replayed on a cache.
type Op uint8

// The operations. Only Redis has Update and Renew.
const (
	Get    = Op(format.Get)    // a request: Get, and on a miss Add
	Set    = Op(format.Set)    // Add
	Update = Op(format.Update) // Add, but a live entry that has a deadline keeps it
	Renew  = Op(format.Renew)  // Add, if the key is present
	Delete = Op(format.Delete) // Remove
)

// Event is one thing that was asked of a cache.
type Event struct {
	Op Op
	// NoStore marks a Get that stores nothing if it misses, because the trace shows that
	// there was no value to store. If the key is present, it hits like any other.
	NoStore bool
	// Uncertain marks a Get of a key that a server's log has not written, so that the
	// log cannot tell whether the server held the key from the start or never did. It
	// is replayed like any other Get. For the lowest possible hit ratio, treat it as
	// NoStore. For the highest, count it as a hit if it is its key's first request.
	Uncertain bool

	Key  uint32        // its number; see [Trace.Keys]
	Size int64         // of the value, or 0 unless the trace is Sized
	Time time.Duration // since the first event, if the trace is Timed; it never falls
	// TTL is the lifetime of what it stores: its row's own, or for a Get the last that
	// was stated for its key. 0 means the cache's lifetime.
	TTL time.Duration
}

// Timed reports whether the events have their times.
func (t *Trace) Timed() bool { return t.events.Times != nil }

// HasLifetimes reports whether some event states a lifetime. The trace is then Timed.
func (t *Trace) HasLifetimes() bool { return t.events.TTLs != nil }

// Plain reports whether there is nothing but requests, none of which states a TTL or
// is marked [Event.NoStore].
func (t *Trace) Plain() bool {
	return len(t.events.Changes) == 0 && !t.HasLifetimes() && t.events.NoStore == 0
}

// UncertainReads returns the number of requests that are marked [Event.Uncertain].
func (t *Trace) UncertainReads() int { return t.events.Uncertain }

// Span returns the time from the first event to the last, or 0 if that is not known.
// It may be known although the trace is not Timed.
func (t *Trace) Span() time.Duration { return t.events.Span }

// Events yields the requests numbered from up to but not including to, each after the
// other events that came just before it. The last request of the trace is followed
// by those that remain. So Events(0, t.Requests()) yields all.
func (t *Trace) Events(from, to int) iter.Seq[Event] {
	// Each Event is built in the call: one that is filled in and then copied stalls the processor.
	return func(yield func(Event) bool) {
		all := &t.events
		changes := all.Changes
		changes = changes[sort.Search(len(changes), func(i int) bool { return int(changes[i].Before) >= from }):]
		for i := from; i < to || i == len(all.IDs) && from < to; i++ {
			for ; len(changes) > 0 && int(changes[0].Before) == i; changes = changes[1:] {
				c := &changes[0]
				var at time.Duration
				if all.Times != nil {
					at = c.Time
				}
				if !yield(Event{Op: Op(c.Op), Key: c.Key, Size: all.SizeOf(c), Time: at, TTL: c.TTL}) {
					return
				}
			}
			if i == len(all.IDs) {
				return
			}
			var at, ttl time.Duration
			if all.Times != nil {
				at = all.Times[i]
			}
			if all.TTLs != nil {
				ttl = all.TTLs[i]
			}
			if !yield(Event{Key: all.IDs[i], Size: all.Size(i), Time: at, TTL: ttl}) {
				return
			}
		}
	}
}
