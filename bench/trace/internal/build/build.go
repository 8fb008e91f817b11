// Package build is the last stage of the trace reader. It numbers the keys of the
// events, and packs the events into the columns of a [Trace].
package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// The limits on a trace. Package trace documents them.
const (
	MaxRequests    = 500_000_000
	MaxDistinct    = 100_000_000
	MaxRowRequests = 1 << 20
)

// ErrLimitReached stops the reading when the trace has as many requests as were asked for.
var ErrLimitReached = errors.New("enough requests")

var (
	errTooManyRequests = fmt.Errorf("more than %d requests, which is the limit: %s", MaxRequests, phrase.UseLimit)
	errTooManyKeys     = fmt.Errorf("more than %d distinct keys, which is the limit: %s", MaxDistinct, phrase.UseLimit)
)

// Builder is the [model.EventSink] that makes a [Trace].
type Builder struct {
	ctx         context.Context
	maxRequests int
	maxMemory   int64 // or 0 for no limit
	notes       model.Notes

	keys keyTable
	// checkedKeys is the number of keys when the limits were last checked.
	checkedKeys int
	// needsRenumbering says that the keys are not numbered in order of first request.
	needsRenumbering bool

	// The columns of the requests. All but ids stay empty until an event needs them,
	// and from then on have an element for every request.
	ids                         chunks[uint32]
	sizes                       chunks[packedSize]
	times, ttls                 chunks[time.Duration]
	flags                       chunks[model.ReadFlags]
	hasSizes, hasTimes, hasTTLs bool
	hasFlags                    bool

	changes chunks[Change]
	// timings and changeTimings end at the last request and change that has a Timing.
	timings, changeTimings chunks[*model.Timing]
	// commands are the names of the MayDelete and MayWrite changes.
	commands []string

	// earlySize is the size of the requests that came before the first event with a size.
	earlySize packedSize
	// largeSizes holds the sizes that do not fit in a packedSize.
	largeSizes []int64
	// lastTTL is, by key, the last TTL that was stated.
	lastTTL []time.Duration
	// stars is the number of ids that are starID.
	stars int

	batch  batch
	ranges pendingRanges
	scopes scopes
}

// New returns a Builder that takes up to limit requests and about memory bytes. For
// either, 0 means no limit.
func New(ctx context.Context, limit int, memory int64, notes model.Notes) *Builder {
	return &Builder{
		ctx:         ctx,
		maxRequests: cmp.Or(limit, math.MaxInt),
		maxMemory:   memory,
		notes:       notes,
		keys:        keyTable{intIDs: newIntTable()},
	}
}

// Requests returns the number of requests so far.
func (b *Builder) Requests() int { return b.ids.len - b.stars }

// remaining returns how many more requests are wanted.
func (b *Builder) remaining() uint64 {
	return uint64(b.maxRequests - b.Requests() - b.ranges.requests)
}

// NearLimit reports whether only a few more requests are wanted.
func (b *Builder) NearLimit() bool {
	// remaining does not count the requests that wait in the batch.
	return b.remaining() <= 2*batchSize
}

// Add implements [model.EventSink]. The event may be held back until [Builder.EndFile].
func (b *Builder) Add(e *model.Event) error {
	if b.canBatch(e) {
		return b.addToBatch(e)
	}
	if b.batch.len > 0 {
		if err := b.drainBatch(); err != nil {
			return err
		}
	}
	return b.addNow(e)
}

// EndFile adds the events that have been held back.
func (b *Builder) EndFile() error {
	if b.batch.len > 0 {
		return b.drainBatch()
	}
	return b.expandRanges()
}

// addNow numbers the key of an event, and appends the event Count times.
func (b *Builder) addNow(e *model.Event) error {
	if e.Count != 1 {
		if err := b.checkCount(e.Count, e.Op); err != nil || e.Count == 0 {
			return err
		}
	}
	var id uint32
	switch {
	case e.Op == model.Flush:
		return b.addFlush(e)
	case e.Kind == model.TextKey:
		id = b.keys.textID(e.Text)
	case e.Kind == model.KeyRange:
		return b.addRange(e)
	case e.Kind == model.StarKey:
		return b.addStar(e)
	default:
		id = b.keys.intID(e.Number, e.Kind == model.NegativeKey)
	}
	if b.stars > 0 {
		if err := b.resolveStars(e); err != nil {
			return err
		}
	}
	if e.Scope != 0 {
		b.scopes.touch(id, e.Scope)
	}
	for range e.Count {
		if err := b.appendEvent(id, e); err != nil {
			return err
		}
	}
	return nil
}

// checkCount checks a row that stands for count events. A huge count of requests is
// allowed if the user's limit will cut it short.
func (b *Builder) checkCount(count uint64, op model.Op) error {
	if count == 0 {
		b.notes.Skip(model.SkipZeroCount, 1)
	}
	if count > MaxRowRequests && (op != model.Get || b.remaining() > MaxRowRequests) {
		return fmt.Errorf("the count %d is past the limit of %d requests for one row: %s", count, MaxRowRequests, phrase.UseLimit)
	}
	return nil
}

// checkInterval is the number of events between checks of the context and the memory.
const checkInterval = 1 << 14

// appendEvent appends one event for the key with that id.
func (b *Builder) appendEvent(id uint32, e *model.Event) error {
	// The checks are too slow for every event, and only these few can fail them.
	events := b.ids.len + b.changes.len
	if b.keys.Len() != b.checkedKeys || events%checkInterval == 0 || events == MaxRequests {
		if events%checkInterval == 0 && b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		b.checkedKeys = b.keys.Len()
		if err := b.checkLimits(b.ids.len+1, b.checkedKeys); err != nil {
			return err
		}
	}
	if e.Op != model.Get {
		b.appendChange(id, e)
		return nil
	}
	if e.Sized || b.hasSizes || e.Timed || b.hasTimes {
		b.appendDetails(id, e)
	}
	if e.Flags != 0 || b.hasFlags {
		b.hasFlags = true
		b.flags.pad(b.ids.len, 0)
		b.flags.add(e.Flags)
	}
	b.ids.add(id)
	if b.Requests() == b.maxRequests {
		return ErrLimitReached
	}
	return nil
}

// startColumns starts each column that the event is the first to need, and records its TTL.
func (b *Builder) startColumns(id uint32, e *model.Event) {
	if e.Sized && !b.hasSizes {
		b.hasSizes = true
		b.sizes.pad(b.ids.len, b.earlySize)
	}
	if e.Timed && !b.hasTimes {
		b.hasTimes = true
		b.times.pad(b.ids.len, 0)
	}
	if e.TTL > 0 {
		b.hasTTLs = true
		b.ttls.pad(b.ids.len, 0)
		b.lastTTL = growToFit(b.lastTTL, id)
		b.lastTTL[id] = e.TTL
	}
}

// appendDetails appends the size, the time and the TTL of a request.
func (b *Builder) appendDetails(id uint32, e *model.Event) {
	if e.Sized && !b.hasSizes || e.Timed && !b.hasTimes || e.TTL > 0 {
		b.startColumns(id, e)
	}
	if b.hasSizes {
		b.sizes.add(b.packSize(e))
	} else if e.Basis == model.BorrowedSize {
		b.earlySize = borrowedFlag
	}
	if b.hasTimes {
		b.times.add(time.Duration(e.Time))
	}
	if b.hasTTLs {
		ttl := e.TTL
		if !e.OwnTTLOnly && int(id) < len(b.lastTTL) {
			ttl = b.lastTTL[id]
		}
		b.ttls.add(ttl)
	}
	if e.Timing != nil {
		b.timings.pad(b.ids.len, nil)
		b.timings.add(e.Timing)
	}
}

// appendChange appends an event that is not a request.
func (b *Builder) appendChange(id uint32, e *model.Event) {
	b.startColumns(id, e)
	b.needsRenumbering = true
	if e.Timing != nil {
		b.changeTimings.pad(b.changes.len, nil)
		b.changeTimings.add(e.Timing)
	}
	b.changes.add(Change{
		Before:     uint32(b.ids.len),
		Key:        id,
		Op:         e.Op,
		Time:       time.Duration(e.Time),
		TTL:        e.TTL,
		size:       b.packSize(e),
		conditions: e.If,
		command:    b.commandIndex(e.Command),
	})
}

// growToFit extends a column that is indexed by key, so that id is in range.
func growToFit[T any](column []T, id uint32) []T {
	if int(id) < len(column) {
		return column
	}
	return append(column, make([]T, int(id)+1-len(column))...)
}

// checkLimits returns an error if a trace with that many requests and keys is too large.
func (b *Builder) checkLimits(requests, keys int) error {
	switch {
	case requests+b.changes.len > MaxRequests:
		return errTooManyRequests
	case keys > MaxDistinct:
		return errTooManyKeys
	case b.maxMemory > 0 && b.peakMemory(requests, keys) > b.maxMemory:
		return fmt.Errorf("%s for %s need more memory than this process may have: %s",
			phrase.Count(requests, "request"), phrase.Count(keys, "key"), phrase.UseLimit)
	}
	return nil
}

// peakMemory estimates the bytes that reading needs. Every column counts twice, because
// it is copied when its chunks are joined. A key is in a hash table and in a slice, and
// both grow in steps.
func (b *Builder) peakMemory(requests, keys int) int64 {
	perRequest := int64(2 * 4)
	if b.hasSizes {
		perRequest += 2 * 4
	}
	if b.hasTimes {
		perRequest += 2 * 8
	}
	if b.hasTTLs {
		perRequest += 2 * 8
	}
	keyBytes := 60 * int64(keys)
	if b.keys.textIDs != nil {
		keyBytes = 80*int64(keys) + b.keys.textIDs.bytes
	}
	changeBytes := 2 * 32 * int64(b.changes.len)
	otherBytes := 2 * 8 * int64(len(b.largeSizes)+len(b.lastTTL)+b.timings.len+b.changeTimings.len)
	return perRequest*int64(requests) + keyBytes + changeBytes + otherBytes
}
