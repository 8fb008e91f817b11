package build

import "github.com/lru/lru/bench/trace/internal/model"

const batchSize = 32

// batch holds a few events with text keys, so that their keys are looked up together.
// One lookup is three consecutive CPU cache misses, which is nearly half the cost of reading a
// line. The misses of several lookups can overlap.
type batch struct {
	events [batchSize]model.Event
	hashes [batchSize]uint32
	len    int

	// text has the keys end to end, and keyEnds says where each ends.
	text    []byte
	keyEnds [batchSize]int
}

// canBatch reports whether an event may wait. Near the limit on requests it may not,
// because the reader would go on to lines that are past the limit.
func (b *Builder) canBatch(e *model.Event) bool {
	return e.Kind == model.TextKey && b.keys.textIDs != nil && e.Count == 1 && e.Op.IsReplayable() &&
		b.stars == 0 && b.remaining() > batchSize
}

func (b *Builder) addToBatch(e *model.Event) error {
	q := &b.batch
	q.text = append(q.text, e.Text...)
	q.keyEnds[q.len] = len(q.text)
	q.hashes[q.len] = b.keys.textIDs.hash(e.Text)

	// The fields are copied one by one, because they were just written one by one.
	// Copying the whole struct would stall the processor until those stores finish.
	held := &q.events[q.len]
	held.Op, held.If, held.Flags = e.Op, e.If, e.Flags
	held.Size, held.Sized, held.Basis = e.Size, e.Sized, e.Basis
	held.Time, held.Timed, held.TTL = e.Time, e.Timed, e.TTL
	held.Scope = e.Scope

	q.len++
	if q.len == batchSize {
		return b.drainBatch()
	}
	return nil
}

// drainBatch appends the events of the batch, and empties it.
func (b *Builder) drainBatch() error {
	q := &b.batch
	n, text := q.len, q.text
	q.len = 0
	q.text = q.text[:0]

	b.keys.textIDs.prefetch(q.hashes[:n])
	keyStart := 0
	for i := range n {
		e := &q.events[i]
		id := b.keys.hashedTextID(text[keyStart:q.keyEnds[i]], q.hashes[i])
		keyStart = q.keyEnds[i]
		if e.Scope != 0 {
			b.scopes.touch(id, e.Scope)
		}
		if err := b.appendEvent(id, e); err != nil {
			return err
		}
	}
	return nil
}
