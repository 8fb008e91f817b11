package trace

import (
	"iter"
	"sort"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
)

// Op is what an [Event] does.
type Op uint8

// The operations. Each comment says how it is replayed on a cache. Update comes from a
// server's log or a capture, and Renew only from a server's log.
const (
	Get    = Op(model.Get)    // a request: Get, and on a miss Add, unless [Event.NoStore] is set
	Set    = Op(model.Set)    // Add
	Update = Op(model.Update) // Add, but a live entry that has a deadline keeps it
	Renew  = Op(model.Renew)  // Add, if the key is present
	Delete = Op(model.Delete) // Remove
)

// Event is one operation on a cache.
type Event struct {
	Op Op
	// NoStore marks a Get that stores nothing if it misses, because the trace shows that
	// there was no value to store. If the key is present, it hits like any other.
	NoStore bool
	// Uncertain marks a Get of a key that a server's log has not written yet. The log
	// cannot tell whether the server held the key from the start, or did not have it.
	// A replay may ignore the mark. For the lowest possible hit ratio, treat such a Get
	// as NoStore. For the highest, ignore its NoStore, and count it as a hit if it is
	// its key's first request.
	Uncertain bool
	// NoLoad marks a Get that calls no loader: a hit starts no refresh, and with NoStore
	// a miss is not a load. Only a capture has it.
	NoLoad bool

	// Key is the key's number; see [Trace.Keys].
	Key uint32
	// Size is the size of the value in bytes, or 0 unless the trace is Sized.
	Size int64
	// Time is the time since the first event, or 0 unless the trace is Timed. It never
	// decreases.
	Time time.Duration
	// TTL is the time to live of what the event stores: its row's own, or for a Get the
	// last that was stated for its key. 0 means the cache's TTL. A replay should ask
	// [Event.TimeToLive], which allows for all that a capture knows.
	TTL time.Duration

	timing *model.Timing // see TimeToLive and TimeToRefresh
}

// Timed reports whether the events have their times.
func (t *Trace) Timed() bool { return t.events.Times != nil }

// HasLifetimes reports whether some event states a TTL. The trace is then Timed.
func (t *Trace) HasLifetimes() bool { return t.events.TTLs != nil }

// Plain reports whether there is nothing but requests, none of which states a TTL or
// is marked [Event.NoStore].
func (t *Trace) Plain() bool {
	return len(t.events.Changes) == 0 && !t.HasLifetimes() && t.events.NoStore == 0
}

// UncertainReads returns the number of requests that are marked [Event.Uncertain].
func (t *Trace) UncertainReads() int { return t.events.Uncertain }

// Span returns the time from the first row to the last, or 0 if that is not known.
// It may be known although the trace is not Timed.
func (t *Trace) Span() time.Duration { return t.span }

// Events yields the requests numbered from up to but not including to, each after the
// other events that came just before it. The last request of the trace is followed
// by the events that remain. So Events(0, t.Requests()) yields every event.
func (t *Trace) Events(from, to int) iter.Seq[Event] {
	// Each Event is built in the call to yield. Filling one in and then copying it would
	// stall the processor.
	return func(yield func(Event) bool) {
		all := &t.events
		first := sort.Search(len(all.Changes), func(i int) bool { return int(all.Changes[i].Before) >= from })
		changes := all.Changes[first:]
		end := to
		if from < to && to == len(all.IDs) {
			end++ // One more pass yields the events after the last request.
		}
		for i := from; i < end; i++ {
			for ; len(changes) > 0 && int(changes[0].Before) == i; changes = changes[1:] {
				c := &changes[0]
				var at time.Duration
				if all.Times != nil {
					at = c.Time
				}
				timing := elementOrZero(all.ChangeTimings, len(all.Changes)-len(changes))
				if !yield(Event{Op: Op(c.Op), Key: c.Key, Size: all.ChangeSize(c), Time: at, TTL: c.TTL, timing: timing}) {
					return
				}
			}
			if i == len(all.IDs) {
				return
			}
			flags := elementOrZero(all.Flags, i)
			if !yield(Event{
				NoStore:   flags&model.NoStore != 0,
				Uncertain: flags&model.Uncertain != 0,
				NoLoad:    flags&model.NoLoad != 0,
				Key:       all.IDs[i],
				Size:      all.Size(i),
				Time:      elementOrZero(all.Times, i),
				TTL:       elementOrZero(all.TTLs, i),
				timing:    elementOrZero(all.Timings, i),
			}) {
				return
			}
		}
	}
}

// elementOrZero reads a column that is empty, or ends early, if the trace does not need it.
func elementOrZero[T time.Duration | model.ReadFlags | *model.Timing](column []T, i int) (element T) {
	if uint(i) >= uint(len(column)) {
		return element
	}
	return column[i]
}
