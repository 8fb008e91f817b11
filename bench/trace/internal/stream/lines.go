package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

const maxLines = 1_000_000_000

var (
	errLongLine = fmt.Errorf("longer than %d bytes, which is the limit", MaxLineBytes)
	errLines    = fmt.Errorf("more than %d lines, which is the limit: %s", maxLines, phrase.TakeLess)
	errZero     = errors.New("a zero byte, which text does not have: the file is damaged or binary")
)

// NextLine returns a line without its ending, valid until the next call.
func (in *Stream) NextLine() (line []byte, err error) {
	if end := bytes.IndexByte(in.window, '\n'); end >= 0 && end <= MaxLineBytes {
		line, in.window = in.window[:end], in.window[end+1:]
	} else if line, err = in.fetchLine(); errors.Is(err, io.EOF) {
		return nil, io.EOF
	}
	in.Line++
	for len(line) > 0 && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	if scan.HasPrefix(line, "\ufeff") {
		line = line[len(byteOrderMark):]
	}
	switch {
	case err == nil && *in.hasZero && bytes.IndexByte(line, 0) >= 0:
		err = errZero
	case in.Line > maxLines:
		err = errLines
	}
	return line, err
}

// fetchLine is for a line that is not whole in the window.
func (in *Stream) fetchLine() ([]byte, error) {
	line, err := in.reader().ReadSlice('\n')
	defer in.Buffered()
	if in.Unended = errors.Is(err, io.EOF); in.Unended {
		if line = bytes.TrimSuffix(line, []byte("\x1a")); len(line) == 0 { // the end mark of DOS
			return nil, io.EOF
		}
		err = nil
	}
	if !errors.Is(err, bufio.ErrBufferFull) {
		if line = bytes.TrimRight(line, "\r\n"); err != nil || len(bytes.TrimPrefix(line, byteOrderMark)) <= MaxLineBytes {
			return line, err
		}
	}
	if in.Shorten == nil {
		return nil, errLongLine
	}
	first := true
	return in.Shorten(func() ([]byte, bool, error) {
		if !first {
			line, err = in.data.ReadSlice('\n')
		}
		more := errors.Is(err, bufio.ErrBufferFull)
		if first = false; more || errors.Is(err, io.EOF) {
			err = nil
		}
		return bytes.TrimRight(line, "\r\n"), more, err
	})
}

// NextFilled returns the next line that is not blank.
func (in *Stream) NextFilled() ([]byte, error) {
	for {
		line, err := in.NextLine()
		if err != nil || len(line) > 0 && scan.IsPlain(line[0]) || len(bytes.TrimSpace(line)) > 0 {
			return line, err
		}
		// A little compressed data can hold billions of these, so take a run at once.
		ahead, run := in.window, 0
		for run < len(ahead) && (ahead[run] == '\n' || ahead[run] == '\r' || ahead[run] == ' ' || ahead[run] == '\t') {
			run++
		}
		run = bytes.LastIndexByte(ahead[:run], '\n') + 1
		lines := bytes.Count(ahead[:run], []byte("\n"))
		in.window, in.Line = ahead[run:], in.Line+lines
		in.Blank(1 + lines)
	}
}

// IsLast reports whether only blank lines follow this one.
func (in *Stream) IsLast() bool {
	return len(in.window) < 100 && len(bytes.TrimSpace(in.window)) == 0
}

// Place returns the line of the file that a line of the stream came from.
func (in *Stream) Place(line int) int {
	if in.wrapped != nil {
		return in.wrapped.originOf(line).line
	}
	return line
}

// AtLine puts the Place of a line before an error.
func (in *Stream) AtLine(line int, err error) error {
	return fmt.Errorf("line %d: %w", in.Place(line), err)
}

// Sample returns the whole lines among the next HeadBytes.
func (in *Stream) Sample() []byte { return in.SampleOf(HeadBytes) }

// SampleOf is Sample for any size up to that of the longest line.
func (in *Stream) SampleOf(size int) []byte {
	head := in.Ahead(size)
	if end := bytes.LastIndexByte(head, '\n'); len(head) == size && end > 0 {
		head = head[:end]
	}
	return bytes.TrimPrefix(head, byteOrderMark)
}

// LinesOf returns the first lines of a sample that are not blank, trimmed.
func LinesOf(sample []byte) (lines [][]byte) {
	const most = 2000
	for line := range bytes.Lines(sample) {
		if line = bytes.TrimSpace(bytes.TrimPrefix(line, byteOrderMark)); len(line) > 0 {
			if lines = append(lines, line); len(lines) == most {
				break
			}
		}
	}
	return lines
}
