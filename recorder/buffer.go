package recorder

import (
	"io"
	"sync"
)

const (
	// batchBytes is how much gathers before it is written.
	batchBytes = 64 << 10
	// maxPendingBytes is how much may gather behind a slow write before callers wait.
	maxPendingBytes = 4 << 20
)

// lineBuffer writes only whole lines, so that a program that dies leaves no partial one.
// The goroutine that fills a batch writes it, with no lock held, while the others
// go on with the next. Only one writes at a time, which keeps the order.
type lineBuffer struct {
	out io.Writer

	mu        sync.Mutex // guards the rest
	writeDone sync.Cond  // signalled, on mu, when a write has ended
	pending   []byte     // the lines that have not been written
	spare     []byte     // the storage of the last batch, for the next one
	writing   bool
	err       error // the first; after it no more lines are kept
}

func (b *lineBuffer) init(out io.Writer) {
	b.out = out
	b.writeDone.L = &b.mu
}

// add appends a line with appendLine, waiting for room if it must.
func (b *lineBuffer) add(appendLine func([]byte) []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.writing && len(b.pending) >= maxPendingBytes {
		b.writeDone.Wait()
	}
	if b.err != nil {
		return
	}
	b.pending = appendLine(b.pending)
	if len(b.pending) >= batchBytes && !b.writing {
		b.writeLocked()
	}
}

// flush writes the pending lines, and returns the first error of any write.
func (b *lineBuffer) flush() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.writing {
		b.writeDone.Wait()
	}
	if b.err == nil && len(b.pending) > 0 {
		b.writeLocked()
	}
	return b.err
}

// writeLocked writes the pending lines. It releases mu during the write, and holds it
// again when it returns or panics.
func (b *lineBuffer) writeLocked() {
	batch := b.pending
	b.pending = b.spare
	b.spare = nil
	b.writing = true
	b.mu.Unlock()

	// This error stands if Write panics, or takes only a part and reports no error.
	err := io.ErrShortWrite
	defer func() {
		b.mu.Lock()
		b.writing = false
		b.err = err
		if cap(batch) <= 2*batchBytes { // One that grew behind a slow write is dropped.
			b.spare = batch[:0]
		}
		b.writeDone.Broadcast()
	}()
	n, writeErr := b.out.Write(batch)
	if writeErr != nil || n == len(batch) {
		err = writeErr
	}
}
