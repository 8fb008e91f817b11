package recorder

import (
	"io"
	"sync"
)

const (
	// batchBytes is how much gathers before it is written.
	batchBytes = 64 << 10
	// mostBytes is how much may gather behind a write that is slow.
	mostBytes = 4 << 20
)

// buffer gathers whole lines, so that a program that dies leaves no half of one.
// The goroutine that fills a batch writes it, with no lock held, while the others
// go on with the next. Only one writes at a time, which keeps the order.
type buffer struct {
	out io.Writer

	mu      sync.Mutex // guards the rest
	written sync.Cond  // on mu: a write has ended
	lines   []byte
	spare   []byte
	writing bool
	err     error // the first; after it nothing more is kept
}

func (b *buffer) init(out io.Writer) { b.out, b.written.L = out, &b.mu }

// add appends a line with appendLine, waiting for room if it must.
func (b *buffer) add(appendLine func([]byte) []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.writing && len(b.lines) >= mostBytes {
		b.written.Wait()
	}
	if b.err != nil {
		return
	}
	if b.lines = appendLine(b.lines); len(b.lines) >= batchBytes && !b.writing {
		b.write()
	}
}

func (b *buffer) flush() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.writing {
		b.written.Wait()
	}
	if b.err == nil && len(b.lines) > 0 {
		b.write()
	}
	return b.err
}

// write is called with mu held, and lets go of it meanwhile.
func (b *buffer) write() {
	batch, err := b.lines, io.ErrShortWrite // unless Write returns, and took it all
	b.lines, b.spare, b.writing = b.spare, nil, true
	b.mu.Unlock()
	defer func() {
		b.mu.Lock()
		if b.writing, b.err = false, err; cap(batch) <= 2*batchBytes {
			b.spare = batch[:0]
		}
		b.written.Broadcast()
	}()
	if n, failed := b.out.Write(batch); failed != nil || n == len(batch) {
		err = failed
	}
}
