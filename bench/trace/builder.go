package trace

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// errEnough stops a parser when Options.Limit is reached.
var errEnough = errors.New("enough requests")

var (
	errRequests = fmt.Errorf("more than %d requests, which is the limit: take the first part with a limit", MaxRequests)
	errDistinct = fmt.Errorf("more than %d distinct keys, which is the limit: take the first part with a limit", MaxDistinct)
)

// builder numbers the keys as they come. It keeps them as integers until it
// meets one that is not.
type builder struct {
	ctx     context.Context
	limit   int
	trace   Trace
	intIDs  map[uint64]uint32
	textIDs map[string]uint32 // nil while the keys are integers
	huge    bool              // some key is above MaxInt64, so none may be negative
	marks   int               // how many of the ids are markID
}

// markID stands for a "*" line until it is known whether the keys are numeric.
const markID = math.MaxUint32

func newBuilder(ctx context.Context, limit int) *builder {
	if limit == 0 {
		limit = math.MaxInt
	}
	return &builder{ctx: ctx, limit: limit, intIDs: map[uint64]uint32{}}
}

func (b *builder) requests() int { return len(b.trace.ids) - b.marks }

// addText adds a request for a key, which it copies.
func (b *builder) addText(key []byte) error {
	if b.textIDs == nil {
		if n, negative, ok := canonicalInt(key); ok && !b.clashes(n, negative) {
			return b.addInt(n, negative)
		}
		if b.switchToText(); b.requests() >= b.limit {
			return errEnough
		}
	}
	return b.add(b.textID(key))
}

func (b *builder) textID(key []byte) uint32 {
	id, ok := b.textIDs[string(key)]
	if !ok {
		text := string(key)
		id = uint32(len(b.trace.texts))
		b.textIDs[text], b.trace.texts = id, append(b.trace.texts, text)
	}
	return id
}

// clashes reports whether n's bits could also be those of a key of the other sign.
func (b *builder) clashes(n uint64, negative bool) bool {
	return negative && b.huge || !negative && n > math.MaxInt64 && b.trace.signed
}

func (b *builder) addInt(key uint64, negative bool) error {
	id, ok := b.intIDs[key]
	if !ok {
		id = uint32(len(b.trace.ints))
		b.intIDs[key], b.trace.ints = id, append(b.trace.ints, key)
		b.trace.signed = b.trace.signed || negative
		b.huge = b.huge || !negative && key > math.MaxInt64
	}
	return b.add(id)
}

// addMark adds a "*" line: a mark among numeric keys, and a key among others.
func (b *builder) addMark() error {
	if b.textIDs != nil {
		return b.addText([]byte("*"))
	}
	b.marks++
	return b.add(markID)
}

func (b *builder) add(id uint32) error {
	switch n := len(b.trace.ids); {
	case n == MaxRequests:
		return errRequests
	case b.trace.Distinct() > MaxDistinct:
		return errDistinct
	case n%(1<<16) == 0 && b.ctx.Err() != nil:
		return b.ctx.Err()
	}
	if b.trace.ids = append(b.trace.ids, id); b.requests() == b.limit {
		return errEnough
	}
	return nil
}

func (b *builder) switchToText() {
	t := &b.trace
	earlier := t.intsAsText()
	t.ints, t.texts, t.ids = nil, []string{}, t.ids[:min(len(t.ids), b.limit)]
	b.intIDs, b.textIDs, b.marks = nil, map[string]uint32{}, 0
	for i, id := range t.ids {
		key := "*"
		if id != markID {
			key = earlier[id]
		}
		t.ids[i] = b.textID([]byte(key))
	}
}

// The reasons for skipping a line.
const (
	skipBlank    = "blank"
	skipHeader   = "header"
	skipTitle    = "above the header"
	skipMark     = "* mark among numeric keys"
	skipEmptyKey = "empty key"
	skipNoTarget = "no request target"
	skipNoCount  = "count of 0"
)

func (b *builder) skip(reason string, lines int) {
	if lines == 0 {
		return
	}
	for i := range b.trace.Skipped {
		if b.trace.Skipped[i].Reason == reason {
			b.trace.Skipped[i].Lines += lines
			return
		}
	}
	b.trace.Skipped = append(b.trace.Skipped, Skip{reason, lines})
}

func (b *builder) finish() *Trace {
	t := b.trace // a copy, so that the maps can be collected
	if b.marks > 0 {
		b.skip(skipMark, b.marks)
		t.Skipped = b.trace.Skipped
		t.ids = slices.DeleteFunc(t.ids, func(id uint32) bool { return id == markID })
	}
	t.Strays = strays(t.texts)
	return &t
}

func strays(keys []string) (found []string) {
	const most = 3
	for _, key := range keys {
		if strings.Trim(key, "+-0123456789") != "" {
			if found = append(found, key); len(found) > most {
				return nil
			}
		}
	}
	if 2*len(found) >= len(keys) {
		return nil
	}
	return found
}

// canonicalInt parses text if it is the one way to write its integer.
func canonicalInt(text []byte) (n uint64, negative, ok bool) {
	digits := text
	if negative = len(text) > 0 && text[0] == '-'; negative {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > 20 || digits[0] == '0' && len(text) > 1 {
		return 0, false, false
	}
	n, err := strconv.ParseUint(string(digits), 10, 64)
	if negative {
		return -n, true, err == nil && n <= 1<<63
	}
	return n, false, err == nil
}
