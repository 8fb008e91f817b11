package build

import (
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/format"
)

// Trace is the events of a trace. Requests are by far the commonest, so they lie in
// columns, each of which is nil if it is not needed.
type Trace struct {
	Keys     Keys
	Distinct int // the keys below this number are those that are requested

	IDs         []uint32
	Times, TTLs []time.Duration
	sizes       []size
	large       []int64

	Changes []Change
	// Unlent counts the requests that did not carry their value, and whose key has no
	// size elsewhere.
	Unlent int

	// NoStore and Uncertain count the requests that have those marks.
	NoStore, Uncertain int
	// Span is the time from the first event to the last, or 0 if that is not known.
	Span time.Duration
}

// Change is an event that is no request.
type Change struct {
	Before    uint32 // the number of the next request
	Key       uint32
	size      size
	Op        format.Op
	Time, TTL time.Duration
}

// Finish returns the trace, which has its times if they are wanted or its own
// lifetimes need them.
func (b *Builder) Finish(wantTimes bool) Trace {
	b.dropMarks()
	t := Trace{Keys: b.Keys, Distinct: b.Len(), IDs: b.ids.join(), sizes: b.sizes.join(), large: b.large, Changes: b.changes.join(), TTLs: b.ttls.join()}
	times := b.times.join()
	if len(times) > 0 {
		t.Span = times[len(times)-1]
	}
	if wantTimes || b.anyTTL {
		t.Times = times
	}
	if b.renumber {
		t.renumber()
	}
	if t.Sized() && (len(t.Changes) > 0 || slices.ContainsFunc(t.sizes, func(s size) bool { return s&borrowed != 0 })) {
		t.Unlent = t.lend()
	}
	return t
}

// renumber puts the keys in the order of their first requests, and the others after.
func (t *Trace) renumber() {
	to, from := make([]uint32, t.Keys.Len()), []uint32(nil) // to has 1 + the new number
	number := func(id *uint32) {
		if to[*id] == 0 {
			from = append(from, *id)
			to[*id] = uint32(len(from))
		}
		*id = to[*id] - 1
	}
	for i := range t.IDs {
		number(&t.IDs[i])
	}
	t.Distinct = len(from)
	for i := range t.Changes {
		number(&t.Changes[i].Key)
	}
	t.Keys.Ints, t.Keys.Texts = Pick(t.Keys.Ints, from), Pick(t.Keys.Texts, from)
}

// Pick returns the key of each id, or nil if there are no keys of that type.
func Pick[K comparable](keys []K, ids []uint32) []K {
	if keys == nil {
		return nil
	}
	picked := make([]K, len(ids))
	for i, id := range ids {
		picked[i] = keys[id]
	}
	return picked
}
