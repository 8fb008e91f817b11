package captured

import (
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
)

// windowEvents is how many events can pass between a read and its result: a second's
// worth in a very busy cache.
const windowEvents = 1 << 20

// event is a model.Event that may yet change, in less memory.
type event struct {
	key  uint64
	size int64
	time time.Duration
	expiry

	op              model.Op
	noStore, noLoad bool
	// uncounted marks a Set that is no write: a starting entry, or a result without its read.
	uncounted bool
	// moved marks the place that a Get was moved from, which is no event any more.
	moved bool

	hit bool // it is a Get that hit in the recorded cache
	// These two are settled as late as possible, so that the first requests benefit from what
	// the later ones show.
	usesLatestFill       bool // its expiry is to be translator.latestFill
	storesIfProgramFills bool // a miss stores only if the program fills its misses
}

// toModel sets out to e.
func (e *event) toModel(out *model.Event, sized bool) {
	*out = model.Event{
		Key: model.Key{Kind: model.UnsignedKey, Number: e.key},
		// All keys are in one scope, which a purge flushes.
		Action:     model.Action{Op: e.op, Size: e.size, Sized: sized, TTL: e.TTL, Scope: 1},
		Count:      1,
		Time:       int64(e.time),
		Timed:      true,
		Uncounted:  e.uncounted,
		OwnTTLOnly: true,
		Timing:     e.Timing,
	}
	if e.noStore {
		out.Flags |= model.NoStore
	}
	if e.noLoad {
		out.Flags |= model.NoLoad
	}
}

// window holds the latest events. They are numbered from 1.
type window struct {
	ring  []event
	added uint64
	// release is given each event, in order, when it leaves the window.
	release func(e *event, number uint64)
}

// add returns the number of e. It may release an older event and move the others, so no
// pointer from [window.at] outlives this call.
func (w *window) add(e event) uint64 {
	if len(w.ring) < windowEvents {
		w.ring = append(w.ring, e)
	} else {
		oldest := &w.ring[w.added%windowEvents]
		w.release(oldest, w.added+1-windowEvents)
		*oldest = e
	}
	w.added++
	return w.added
}

// at returns the event with that number, or nil if it is not in the window.
func (w *window) at(number uint64) *event {
	if number == 0 || w.added-number >= windowEvents {
		return nil
	}
	return &w.ring[(number-1)%windowEvents]
}

// releaseAll ends the use of the window.
func (w *window) releaseAll() {
	for number := w.added - uint64(len(w.ring)) + 1; number <= w.added; number++ {
		w.release(w.at(number), number)
	}
}
