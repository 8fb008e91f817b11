package trace

import (
	"cmp"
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

const takeLess = "take the first part with a limit (see --limit)"

var (
	errRequests = fmt.Errorf("more than %d requests, which is the limit: %s", MaxRequests, takeLess)
	errDistinct = fmt.Errorf("more than %d distinct keys, which is the limit: %s", MaxDistinct, takeLess)
)

func errRowCount(count uint64) error {
	return fmt.Errorf("the count %d is past the limit of %d requests in a row: %s", count, MaxRowRequests, takeLess)
}

// builder numbers the keys as they come. It keeps them as integers until it
// meets one that is not.
type builder struct {
	account
	ctx    context.Context
	limit  int
	memory int64
	trace  Trace

	ids, sizes chunks
	sized      bool
	size       uint32 // of the next request

	intIDs  map[uint64]uint32
	textIDs *dictionary // nil while the keys are integers
	huge    bool        // some key is above MaxInt64, so none may be negative
	marks   int         // how many of the ids are markID
}

// markID stands for a "*" line until it is known whether the keys are numeric.
const markID = math.MaxUint32

func newBuilder(ctx context.Context, opts Options) *builder {
	return &builder{ctx: ctx, limit: cmp.Or(opts.Limit, math.MaxInt), memory: opts.Memory, intIDs: map[uint64]uint32{}}
}

func (b *builder) requests() int { return b.ids.len - b.marks }

// setSize gives the size of the requests that follow. Those before the first have none.
func (b *builder) setSize(size int64) {
	if !b.sized {
		b.dropMarks()
		for b.sized = true; b.sizes.len < b.ids.len; {
			b.sizes.add(0)
		}
	}
	if b.size = uint32(size); size >= largeSize {
		b.size, b.trace.large = largeSize+uint32(len(b.trace.large)), append(b.trace.large, size)
	}
}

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
	id := b.textIDs.numberOf(key)
	if int(id) == len(b.trace.texts) {
		b.trace.texts = b.textIDs.texts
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
	if b.sized {
		b.skip(skipMark, 1)
		return nil
	}
	b.marks++
	return b.add(markID)
}

func (b *builder) add(id uint32) error {
	// Few requests can make a check fail: a new key, or one in thousands.
	if n, keys := b.ids.len, b.trace.Distinct(); int(id) == keys-1 || n%(1<<14) == 0 || n == MaxRequests {
		if err := b.checkRoom(n+1, keys); err != nil {
			return err
		}
		if n%(1<<14) == 0 && b.ctx.Err() != nil {
			return b.ctx.Err()
		}
	}
	if b.ids.add(id); b.sized {
		b.sizes.add(b.size)
	}
	if b.requests() == b.limit {
		return errEnough
	}
	return nil
}

// checkRoom returns an error if so many requests and keys are past a limit.
func (b *builder) checkRoom(requests, keys int) error {
	// The requests are held twice while they are joined. A key is in a table and in a
	// slice, both of which grow in steps.
	perRequest, keyBytes := int64(8), 60*int64(keys)
	if b.sized {
		perRequest *= 2
	}
	if b.textIDs != nil {
		keyBytes = 80*int64(keys) + b.textIDs.size
	}
	switch {
	case requests > MaxRequests:
		return errRequests
	case keys > MaxDistinct:
		return errDistinct
	case b.memory > 0 && perRequest*int64(requests)+keyBytes+16*int64(len(b.trace.large)) > b.memory:
		return fmt.Errorf("%s for %s need more memory than this process may have: %s", some(requests, "request"), some(keys, "key"), takeLess)
	}
	return nil
}

func (b *builder) switchToText() {
	t := &b.trace
	earlier, ids := t.intsAsText(), b.ids.join()
	t.ints, t.texts, ids = nil, []string{}, ids[:min(len(ids), b.limit)]
	b.intIDs, b.textIDs, b.marks = nil, newDictionary(), 0
	for i, id := range ids {
		key := "*"
		if id != markID {
			key = earlier[id]
		}
		ids[i] = b.textID([]byte(key))
	}
	b.ids = chunksOf(ids)
}

func (b *builder) dropMarks() {
	if b.marks > 0 {
		b.skip(skipMark, b.marks)
		b.ids, b.marks = chunksOf(slices.DeleteFunc(b.ids.join(), func(id uint32) bool { return id == markID })), 0
	}
}

func (b *builder) finish() *Trace {
	b.dropMarks()
	t := b.trace // a copy, so that the maps can be collected
	t.ids, t.sizes, t.Strays = b.ids.join(), b.sizes.join(), strays(t.texts)
	if t.Requests() == t.Distinct() && t.Requests() > 0 {
		b.warn("No key comes twice in %s, so no cache can hit. The first is %s. If the key has a time or a counter in it, "+
			"choose another with --key-column or --pattern. If the trace is too short, raise --limit.", some(t.Requests(), "request"), excerpt(t.firstKey()))
	}
	t.Skipped, t.Warnings = b.skipped, b.warnings
	return &t
}

func (t *Trace) firstKey() string {
	first := Trace{ids: []uint32{0}, ints: t.ints[:min(len(t.ints), 1)], texts: t.texts, signed: t.signed}
	return first.Strings()[0]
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
	if n, ok = wholeNumber(digits); negative {
		return -n, true, ok && n <= 1<<63
	}
	return n, false, ok
}

// addNumber is addInt for a parser, whose file may follow one with other keys.
func (b *builder) addNumber(key uint64, negative bool) error {
	switch {
	case b.textIDs == nil && !b.clashes(key, negative):
		return b.addInt(key, negative)
	case negative:
		return b.addText(strconv.AppendInt(nil, int64(key), 10))
	}
	return b.addText(strconv.AppendUint(nil, key, 10))
}
