// Package stream is the reader's first stage. It turns bytes into lines or binary
// records, whatever they were compressed with, encoded in or wrapped in.
package stream

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
)

const (
	// HeadBytes is how much of the input is looked at to recognise it.
	HeadBytes = 64 << 10
	// MaxLineBytes is the length of the longest line.
	MaxLineBytes = 1 << 20
)

// Stream is a file after decompression.
type Stream struct {
	Compression string // or ""
	Wrapper     string // what [Stream.Unwrap] took off, or ""
	Line        int    // the number of the last line read
	Unended     bool   // it had no line ending, so it may be cut short

	// Blank is told of the lines that NextFilled passes over.
	Blank func(lines int)
	// Shorten, if not nil, makes a line of one that is past the limit. next gives
	// its parts in turn.
	Shorten func(next func() (part []byte, more bool, err error)) ([]byte, error)

	data *bufio.Reader
	// Lines are cut from window, which is what is left of the held bytes that data
	// has buffered. That is faster than asking data for each.
	window  []byte
	held    int
	hasZero *bool // whether data has had a zero byte
	close   func()
	wrapped *unwrapper // or nil
}

// Open returns the stream of r, which must be closed.
func Open(ctx context.Context, r io.Reader) (*Stream, error) {
	in := &Stream{close: func() {}, Blank: func(int) {}}
	in.wrap(readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return r.Read(p)
	}))
	if err := in.HeadError(); err != nil {
		return nil, err
	}
	if err := in.decompress(ctx); err != nil {
		return nil, err
	}
	if err := impostor(in.Head()); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// Close frees what decompression took.
func (in *Stream) Close() { in.close() }

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// wrap makes r the stream. An error from r is repeated on every later read,
// since looking ahead would otherwise use it up.
func (in *Stream) wrap(r io.Reader) {
	var err error
	hasZero := new(bool)
	in.hasZero = hasZero
	in.data = bufio.NewReaderSize(readerFunc(func(p []byte) (n int, _ error) {
		if err == nil {
			n, err = r.Read(p[:min(len(p), HeadBytes)]) // so that it is still in the processor's cache when it is parsed
			*hasZero = *hasZero || bytes.IndexByte(p[:n], 0) >= 0
		}
		return n, err
	}), MaxLineBytes+len("\r\n"))
}

// reader returns data, at the place that the lines have reached.
func (in *Stream) reader() *bufio.Reader {
	_, _ = in.data.Discard(in.held - len(in.window)) // it is in the buffer
	in.window, in.held = nil, 0
	return in.data
}

// Ahead returns up to n bytes without consuming them. The last line is then no
// longer valid. An error is left for whoever reads on, who knows the line.
func (in *Stream) Ahead(n int) []byte {
	ahead, _ := in.reader().Peek(n)
	return ahead
}

// Buffered is Ahead for the bytes that are at hand, and leaves the last line valid.
func (in *Stream) Buffered() []byte {
	in.window = in.Ahead(in.reader().Buffered())
	in.held = len(in.window)
	return in.window
}

// Head returns the next HeadBytes.
func (in *Stream) Head() []byte { return in.Ahead(HeadBytes) }

// HeadError returns the error that cut the head short, if any.
func (in *Stream) HeadError() error {
	if head, err := in.reader().Peek(HeadBytes); err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("offset %d: %w", len(head), err)
	}
	return nil
}

// NextRecord returns the next size bytes, valid until the next call, with the errors
// of [io.ReadFull].
func (in *Stream) NextRecord(size int) (record []byte, err error) {
	if len(in.window) < size {
		if record, err = in.reader().Peek(size); err != nil {
			if len(record) > 0 && errors.Is(err, io.EOF) {
				err = io.ErrUnexpectedEOF
			}
			return record, err
		}
		in.Buffered()
	}
	record, in.window = in.window[:size], in.window[size:]
	return record, nil
}

func impostor(head []byte) error {
	if what := describeImpostor(head); what != "" {
		return errors.New("this is not a trace but " + what)
	}
	return nil
}

// describeImpostor says what a file is that often gets saved in place of a trace.
func describeImpostor(head []byte) string {
	if len(head) > 262 && string(head[257:262]) == "ustar" && head[99] == 0 {
		return "a tar archive: unpack it first"
	}
	start := bytes.TrimLeft(bytes.TrimPrefix(head, byteOrderMark), " \t\r\n")
	start = bytes.ToLower(start[:min(len(start), 1024)])
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case has("version https://git-lfs"):
		return "a Git LFS pointer: fetch the file itself with git lfs pull"
	case has("<!doctype html"), has("<html"), (has("<!--") || has("<?xml") || has("<head")) && bytes.Contains(start, []byte("<title")):
		return "an HTML page: download the raw file, not the page about it"
	case has("%pdf-"):
		return "a PDF document"
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return "a zip archive or a spreadsheet: unpack it, or save it as CSV"
	}
	return ""
}
