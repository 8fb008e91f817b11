package build

import (
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
)

// Trace holds the events of a trace. Most events are requests, so those are stored
// compactly, in columns. A column that no request needs is nil.
type Trace struct {
	Keys Keys
	// Distinct is the number of keys that are requested. They have the lowest ids.
	Distinct int

	IDs        []uint32
	Times      []time.Duration
	TTLs       []time.Duration
	Flags      []model.ReadFlags
	sizes      []packedSize
	largeSizes []int64

	// Changes are the other events, in order.
	Changes []Change
	// Timings go with the requests, and ChangeTimings with the changes. Only a capture has
	// any, and each column ends at its last.
	Timings, ChangeTimings []*model.Timing

	// NoStore and Uncertain count the requests that have those flags.
	NoStore, Uncertain int
	// UnknownSizes counts the requests that did not carry their value, and whose key has
	// no size elsewhere.
	UnknownSizes int
	// ServerHits is zero unless the trace is a server's own log.
	ServerHits model.ServerHits
}

// Change is an event that is not a request.
type Change struct {
	Before uint32 // the index of the next request
	Key    uint32
	size   packedSize
	Op     model.Op

	// These two are used up by resolveCommands.
	conditions model.Conditions
	command    uint8 // an index into Builder.commands

	Time, TTL time.Duration
}

// Finish returns the trace. It has its times if keepTimes is set or some event states a
// TTL. showsWrites is [model.Tally.ShowsWrites].
func (b *Builder) Finish(keepTimes, showsWrites bool) Trace {
	b.dropStars()
	t := Trace{
		Keys:       b.keys.Keys,
		Distinct:   b.keys.Len(),
		IDs:        b.ids.join(),
		TTLs:       b.ttls.join(),
		Flags:      b.flags.join(),
		sizes:      b.sizes.join(),
		largeSizes: b.largeSizes,
		Changes:    b.changes.join(),
	}
	t.Timings = b.timings.join()
	t.ChangeTimings = b.changeTimings.join()
	keepTimes = keepTimes || b.hasTTLs
	if keepTimes || showsWrites && len(t.Changes) > 0 {
		t.Times = b.times.join()
	}
	t.resolveCommands(showsWrites, b.commands)
	if !keepTimes {
		t.Times = nil
	}
	if b.needsRenumbering {
		t.renumber()
	}
	isBorrowed := func(size packedSize) bool { return size&borrowedFlag != 0 }
	if t.Sized() && (len(t.Changes) > 0 || slices.ContainsFunc(t.sizes, isBorrowed)) {
		t.fillBorrowedSizes()
	}
	t.countFlags()
	return t
}

func (t *Trace) countFlags() {
	for _, flags := range t.Flags {
		if flags&model.NoStore != 0 {
			t.NoStore++
		}
		if flags&model.Uncertain != 0 {
			t.Uncertain++
		}
	}
}

// renumber numbers the keys in order of first request. Keys that are only written or
// deleted come last, and keys that no event uses are dropped.
func (t *Trace) renumber() {
	newIDPlusOne := make([]uint32, t.Keys.Len()) // by old id
	var oldIDs []uint32                          // by new id
	newID := func(old uint32) uint32 {
		if newIDPlusOne[old] == 0 {
			oldIDs = append(oldIDs, old)
			newIDPlusOne[old] = uint32(len(oldIDs))
		}
		return newIDPlusOne[old] - 1
	}
	for i, id := range t.IDs {
		t.IDs[i] = newID(id)
	}
	t.Distinct = len(oldIDs)
	for i := range t.Changes {
		t.Changes[i].Key = newID(t.Changes[i].Key)
	}
	t.Keys.Ints = LookUp(t.Keys.Ints, oldIDs)
	t.Keys.Texts = LookUp(t.Keys.Texts, oldIDs)
}

// LookUp returns the key of each id, or nil if keys is nil.
func LookUp[K comparable](keys []K, ids []uint32) []K {
	if keys == nil {
		return nil
	}
	found := make([]K, len(ids))
	for i, id := range ids {
		found[i] = keys[id]
	}
	return found
}
