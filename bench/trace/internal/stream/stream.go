// Package stream is the first stage of the trace reader. It turns bytes into lines or
// binary records. On the way it decompresses them, decodes UTF-16, and takes off what a
// container runtime or journald wraps around each line.
package stream

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/model"
)

const (
	// HeadBytes is how much of the input is examined to recognise it.
	HeadBytes = 64 << 10
	// MaxLineBytes is the length of the longest line.
	MaxLineBytes = 1 << 20
)

// Stream is the content of a file.
type Stream struct {
	// Compression is the name of the file's compression, or "".
	Compression string
	// Wrapper is the name of what [Stream.Unwrap] took off, or "".
	Wrapper string
	// Line is the number of the last line read. See also [Stream.Origin].
	Line int
	// Unterminated says that this line had no line ending, so it may be cut short.
	Unterminated bool

	notes   model.Notes
	shorten Shortener // or nil

	data *bufio.Reader
	// Lines are sliced from data's buffer directly, which is faster than calling data for
	// each. borrowed is the number of bytes that were taken from it, and window is the
	// part of those that has not been read yet.
	borrowed int
	window   []byte
	source   *source // what data reads from

	closeDecoder func()     // or nil
	unwrapper    *unwrapper // or nil
}

// Open returns the content of r. memory limits what decompression may allocate, and 0
// means no limit. The caller must close the Stream.
func Open(ctx context.Context, r io.Reader, memory int64, notes model.Notes) (*Stream, error) {
	in := &Stream{notes: notes}
	in.setSource(readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return r.Read(p)
	}))
	err := in.HeadError()
	if err == nil {
		err = in.decompress(ctx, memory)
	}
	if err == nil {
		err = checkIsTrace(in.Head())
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// Close frees the memory of the decompressor. It does not close the underlying reader.
func (in *Stream) Close() {
	if in.closeDecoder != nil {
		in.closeDecoder()
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// source is the reader under a Stream's buffer.
type source struct {
	r io.Reader
	// err is repeated on every later read, since a look ahead would otherwise consume it.
	err error
	// sawZero says that there has been a zero byte. Until then no line is searched for one.
	sawZero bool
	// wasShort says that the last read did not fill its chunk, as happens at the end.
	wasShort bool
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.err != nil {
		return 0, s.err
	}
	// A small chunk is still in the processor's cache when it is parsed.
	chunk := p[:min(len(p), HeadBytes)]
	n, s.err = s.r.Read(chunk)
	s.sawZero = s.sawZero || bytes.IndexByte(chunk[:n], 0) >= 0
	s.wasShort = n < len(chunk)
	return n, s.err
}

// setSource makes the stream read from r.
func (in *Stream) setSource(r io.Reader) {
	in.source = &source{r: r}
	in.data = bufio.NewReaderSize(in.source, MaxLineBytes+len("\r\n"))
}

// Reader returns the rest of the stream. The last line or record is then no longer valid.
func (in *Stream) Reader() *bufio.Reader {
	_, _ = in.data.Discard(in.borrowed - len(in.window)) // cannot fail: the bytes are buffered
	in.window = nil
	in.borrowed = 0
	return in.data
}

// Peek returns up to n bytes without consuming them. The last line is then no longer
// valid. An error is left for the next read, which can say what line it is on.
func (in *Stream) Peek(n int) []byte {
	ahead, _ := in.Reader().Peek(n)
	return ahead
}

// Buffered returns the bytes that can be peeked at without reading more. Unlike Peek, it
// leaves the last line valid.
func (in *Stream) Buffered() []byte {
	in.window = in.Peek(in.Reader().Buffered())
	in.borrowed = len(in.window)
	return in.window
}

// MayBeNearEnd is true after the last line or record of a file, even if a few bytes follow
// it. It may also be true before that, but rarely.
func (in *Stream) MayBeNearEnd() bool {
	return len(in.window) < fewBytes && (in.source.wasShort || len(in.window) == 0)
}

// fewBytes is enough for blank lines or a short trailer at the end of a file.
const fewBytes = 100

// Head returns the next HeadBytes.
func (in *Stream) Head() []byte { return in.Peek(HeadBytes) }

// HeadError returns the error that cut the head short, if any.
func (in *Stream) HeadError() error {
	head, err := in.Reader().Peek(HeadBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("offset %d: %w", len(head), err)
	}
	return nil
}

// NextRecord returns the next size bytes, which are valid until the next call. Its errors
// are those of [io.ReadFull].
func (in *Stream) NextRecord(size int) ([]byte, error) {
	if len(in.window) < size {
		part, err := in.Reader().Peek(size)
		if len(part) > 0 && errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return part, err
		}
		in.Buffered()
	}
	record := in.window[:size]
	in.window = in.window[size:]
	return record, nil
}
