// Package build is the reader's last stage. It numbers the keys of the events, and
// packs them into columns.
package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// The limits that package trace states.
const (
	MaxRequests    = 500_000_000
	MaxDistinct    = 100_000_000
	MaxRowRequests = 1 << 20
)

// ErrEnough stops the reading when the limit that was asked for is reached.
var ErrEnough = errors.New("enough requests")

var (
	errRequests = fmt.Errorf("more than %d requests, which is the limit: %s", MaxRequests, phrase.TakeLess)
	errDistinct = fmt.Errorf("more than %d distinct keys, which is the limit: %s", MaxDistinct, phrase.TakeLess)
)

const (
	skipMark    = "* mark among numeric keys"
	skipNoCount = "count of 0"
)

// Builder is the [choose.Events] of a trace.
type Builder struct {
	ctx    context.Context
	limit  int
	memory int64
	skip   func(reason string, lines int)

	numbering
	checked int // the number of keys at the last look at the limits

	// The requests. A column begins when an event needs it, and then has a place for each.
	ids                  chunks[uint32]
	sizes                chunks[size]
	times, ttls          chunks[time.Duration]
	sized, timed, anyTTL bool
	unsized              size    // of an event that came before there were sizes
	large                []int64 // see size
	marks                int     // how many of the ids are markID
	changes              chunks[Change]
	stated               []time.Duration // by key: its last lifetime

	renumber bool // the keys are not numbered in the order of their first requests

	queue  queue
	runs   runs
	scopes scopes
}

// markID stands for a "*" line until it is known whether the keys are numeric.
const markID = math.MaxUint32

// New returns a Builder for up to limit requests and about so many bytes, where 0 is
// no limit. skip is told of the lines that turn out not to count.
func New(ctx context.Context, limit int, memory int64, skip func(reason string, lines int)) *Builder {
	return &Builder{ctx: ctx, limit: cmp.Or(limit, math.MaxInt), memory: memory, skip: skip, numbering: numbering{intIDs: newIntTable()}}
}

// Requests returns their number so far.
func (b *Builder) Requests() int { return b.ids.len - b.marks }

func (b *Builder) addNow(e *choose.Event) error {
	if e.Count != 1 {
		if err := b.checkCount(e.Count, e.Op); err != nil || e.Count == 0 {
			return err
		}
	}
	var id uint32
	switch {
	case e.Op == format.Flush:
		return b.flush(e)
	case e.Kind == format.TextKey:
		id = b.ofText(e.Text)
	case e.Kind == format.Run:
		return b.addRun(e)
	case e.Kind == format.Mark:
		return b.addMark(e)
	default:
		id = b.ofInt(e.Number, e.Kind == format.Negative)
	}
	if b.marks > 0 && b.settleMarks(e) {
		return ErrEnough
	}
	if e.Scope != 0 {
		b.scopes.touch(id, e.Scope)
	}
	err := b.add(id, e)
	for n := uint64(1); n < e.Count && err == nil; n++ {
		err = b.add(id, e)
	}
	return err
}

// checkCount is for a row that stands for so many events.
func (b *Builder) checkCount(count uint64, op format.Op) error {
	if count == 0 {
		b.skip(skipNoCount, 1)
	}
	if count > MaxRowRequests && (op != format.Get || b.room() > MaxRowRequests) {
		return fmt.Errorf("the count %d is past the limit of %d requests in a row: %s", count, MaxRowRequests, phrase.TakeLess)
	}
	return nil
}

// room returns how many more requests are wanted.
func (b *Builder) room() uint64 { return uint64(b.limit - b.Requests() - b.runs.requests) }

func (b *Builder) add(id uint32, e *choose.Event) error {
	// Few events can make a check fail: a new key, or one in thousands.
	if n := b.ids.len + b.changes.len; b.Len() != b.checked || n%(1<<14) == 0 || n == MaxRequests {
		if b.checked = b.Len(); n%(1<<14) == 0 && b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		if err := b.checkRoom(b.ids.len+1, b.checked); err != nil {
			return err
		}
	}
	if e.Sized || b.sized || e.Timed || b.timed || e.Op != format.Get {
		if b.addDetails(id, e); e.Op != format.Get {
			return nil
		}
	}
	if b.ids.add(id); b.Requests() == b.limit {
		return ErrEnough
	}
	return nil
}

// addDetails fills the columns beside that of the ids, or adds a change.
func (b *Builder) addDetails(id uint32, e *choose.Event) {
	if e.Sized && !b.sized {
		b.sized = true
		b.sizes.pad(b.ids.len, b.unsized)
	}
	if e.Timed && !b.timed {
		b.timed = true
		b.times.pad(b.ids.len, 0)
	}
	if e.TTL > 0 {
		b.state(id, e.TTL)
	}
	if e.Op != format.Get {
		b.renumber = true
		b.changes.add(Change{Before: uint32(b.ids.len), Key: id, Op: e.Op, Time: time.Duration(e.Time), TTL: e.TTL, size: b.pack(e)})
		return
	}
	if b.sized {
		b.sizes.add(b.pack(e))
	} else if e.Basis == choose.Borrowed {
		b.unsized = borrowed
	}
	if b.timed {
		b.times.add(time.Duration(e.Time))
	}
	if b.anyTTL {
		var ttl time.Duration
		if int(id) < len(b.stated) {
			ttl = b.stated[id]
		}
		b.ttls.add(ttl)
	}
}

func (b *Builder) state(id uint32, ttl time.Duration) {
	b.anyTTL = true
	b.ttls.pad(b.ids.len, 0)
	b.stated = reach(b.stated, id)
	b.stated[id] = ttl
}

// reach returns a column by key that is long enough for id.
func reach[T any](column []T, id uint32) []T {
	if int(id) < len(column) {
		return column
	}
	return append(column, make([]T, int(id)+1-len(column))...)
}

// checkRoom returns an error if so many requests and keys are past a limit.
func (b *Builder) checkRoom(requests, keys int) error {
	// The columns are held twice while they are joined. A key is in a table and in a
	// slice, both of which grow in steps.
	perRequest, keyBytes := int64(8), 60*int64(keys)
	if b.sized {
		perRequest += 8
	}
	if b.timed {
		perRequest += 16
	}
	if b.anyTTL {
		perRequest += 16
	}
	if b.textIDs != nil {
		keyBytes = 80*int64(keys) + b.textIDs.size
	}
	switch {
	case requests+b.changes.len > MaxRequests:
		return errRequests
	case keys > MaxDistinct:
		return errDistinct
	case b.memory > 0 && perRequest*int64(requests)+64*int64(b.changes.len)+keyBytes+16*int64(len(b.large)+len(b.stated)) > b.memory:
		return fmt.Errorf("%s for %s need more memory than this process may have: %s", phrase.Some(requests, "request"), phrase.Some(keys, "key"), phrase.TakeLess)
	}
	return nil
}

func (b *Builder) addMark(e *choose.Event) error {
	switch {
	case b.textIDs != nil:
		return b.add(b.ofText([]byte("*")), e)
	case e.Timed || b.sized || b.timed || b.changes.len > 0:
		b.skip(skipMark, 1)
		return nil
	}
	b.marks++
	return b.add(markID, e)
}

// settleMarks makes the marks requests if the keys have become text, and drops them
// if e needs another column. It reports whether the limit is reached.
func (b *Builder) settleMarks(e *choose.Event) (enough bool) {
	if e.Sized || e.Timed || e.Op != format.Get {
		b.dropMarks()
	}
	if b.marks == 0 || b.textIDs == nil {
		return false
	}
	ids, star := b.ids.join(), b.ofText([]byte("*"))
	for i, id := range ids {
		if id == markID {
			ids[i] = star
		}
	}
	b.ids, b.marks = chunksOf(ids[:min(len(ids), b.limit)]), 0
	b.renumber = true
	return b.Requests() == b.limit
}

func (b *Builder) dropMarks() {
	if b.marks > 0 {
		b.skip(skipMark, b.marks)
		b.ids, b.marks = chunksOf(slices.DeleteFunc(b.ids.join(), func(id uint32) bool { return id == markID })), 0
	}
}
