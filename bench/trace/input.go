package trace

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
)

// headBytes is how much of the input is looked at to recognise it.
const headBytes = 64 << 10

// input is the stream after decompression.
type input struct {
	data        *bufio.Reader
	hasZero     *bool // whether data has had a zero byte
	compression string
	close       func()
	line        int  // the number of the last line read
	unended     bool // it had no line ending, so it may be cut short
}

func openInput(ctx context.Context, r io.Reader) (*input, error) {
	in := &input{close: func() {}}
	in.wrap(readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return r.Read(p)
	}))
	if err := in.headError(); err != nil {
		return nil, err
	}
	if err := in.decompress(ctx); err != nil {
		return nil, err
	}
	if what := impostor(in.head()); what != "" {
		in.close()
		return nil, errors.New("this is not a trace but " + what)
	}
	return in, nil
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// wrap makes r the stream. An error from r is repeated on every later read,
// since looking ahead would otherwise use it up.
func (in *input) wrap(r io.Reader) {
	var err error
	hasZero := new(bool)
	in.hasZero = hasZero
	in.data = bufio.NewReaderSize(readerFunc(func(p []byte) (n int, _ error) {
		if err == nil {
			n, err = r.Read(p[:min(len(p), headBytes)]) // so that it is still in the processor's cache when it is parsed
			*hasZero = *hasZero || bytes.IndexByte(p[:n], 0) >= 0
		}
		return n, err
	}), MaxLineBytes+len("\r\n"))
}

// head returns the start of the stream without consuming it. An error is left
// for the parser to meet, which knows the line.
func (in *input) head() []byte {
	head, _ := in.data.Peek(headBytes)
	return head
}

// headError returns the error that cut the head short, if any.
func (in *input) headError() error {
	if head, err := in.data.Peek(headBytes); err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("offset %d: %w", len(head), err)
	}
	return nil
}

// impostor says what a file is that often gets saved in place of a trace.
func impostor(head []byte) string {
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
