package build

import (
	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
)

// queue holds a few events back. Looking a key up is three waits for memory, which
// are nearly half the cost of reading a line. For several keys at once they overlap.
type queue struct {
	events [queueLen]choose.Event
	hashes [queueLen]uint32
	ends   [queueLen]int // of their keys in text
	len    int
	text   []byte
}

const queueLen = 32

// Add is that of [choose.Events].
func (b *Builder) Add(e *choose.Event) error {
	q := &b.queue
	// Near the limit an event cannot wait, or the lines after it would be read.
	if e.Kind != format.TextKey || b.textIDs == nil || e.Count != 1 || e.Op == format.Flush || b.marks > 0 || b.room() <= queueLen {
		if q.len > 0 {
			if err := b.drain(); err != nil {
				return err
			}
		}
		return b.addNow(e)
	}
	q.text = append(q.text, e.Text...)
	q.ends[q.len], q.hashes[q.len] = len(q.text), b.textIDs.hashOf(e.Text)
	held := &q.events[q.len]
	held.Op, held.Size, held.Sized, held.Basis, held.Scope, held.Timed, held.Time, held.TTL = e.Op, e.Size, e.Sized, e.Basis, e.Scope, e.Timed, e.Time, e.TTL
	if q.len++; q.len == queueLen {
		return b.drain()
	}
	return nil
}

func (b *Builder) drain() error {
	q := &b.queue
	n, text, start := q.len, q.text, 0
	q.len, q.text = 0, q.text[:0]
	b.textIDs.expect(q.hashes[:n])
	for i := range n {
		e, id := &q.events[i], b.ofHashed(text[start:q.ends[i]], q.hashes[i])
		if start = q.ends[i]; e.Scope != 0 {
			b.scopes.touch(id, e.Scope)
		}
		if err := b.add(id, e); err != nil {
			return err
		}
	}
	return nil
}

// EndFile adds what has been held back.
func (b *Builder) EndFile() error {
	if b.queue.len > 0 {
		return b.drain()
	}
	return b.expandRuns()
}
