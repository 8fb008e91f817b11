package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

const maxLines = 1_000_000_000

var (
	errLongLine     = fmt.Errorf("longer than %d bytes, which is the limit", MaxLineBytes)
	errTooManyLines = fmt.Errorf("more than %d lines, which is the limit: %s", maxLines, phrase.UseLimit)
	errZeroByte     = errors.New("a zero byte, which text does not have: the file is damaged or binary")
)

// Shortener returns a short line to stand for one that is longer than MaxLineBytes.
// Each call of next gives a part of the long line.
type Shortener func(next func() (part []byte, more bool, err error)) ([]byte, error)

// ShortenWith makes long lines go through shorten, instead of being an error.
func (in *Stream) ShortenWith(shorten Shortener) { in.shorten = shorten }

// NextLine returns a line without its ending. It is valid until the next call.
func (in *Stream) NextLine() (line []byte, err error) {
	if end := bytes.IndexByte(in.window, '\n'); end >= 0 && end <= MaxLineBytes {
		line, in.window = in.window[:end], in.window[end+1:]
	} else {
		line, err = in.readLine()
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
	}
	in.Line++
	for len(line) > 0 && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	line = trimByteOrderMark(line) // files that were joined have one each
	switch {
	case err == nil && in.source.sawZero && bytes.IndexByte(line, 0) >= 0:
		err = errZeroByte
	case in.Line > maxLines:
		err = errTooManyLines
	}
	return line, err
}

// readLine is the slow path of NextLine, for a line that is not wholly in the window.
func (in *Stream) readLine() ([]byte, error) {
	const dosEndOfFile = "\x1a"
	line, err := in.Reader().ReadSlice('\n')
	defer in.Buffered() // refills the window
	in.Unterminated = errors.Is(err, io.EOF)
	if in.Unterminated {
		line = bytes.TrimSuffix(line, []byte(dosEndOfFile))
		if len(line) == 0 {
			return nil, io.EOF
		}
		err = nil
	}
	bufferFull := errors.Is(err, bufio.ErrBufferFull)
	if !bufferFull {
		line = bytes.TrimRight(line, "\r\n")
		if err != nil || len(trimByteOrderMark(line)) <= MaxLineBytes {
			return line, err
		}
	}
	if in.shorten == nil {
		return nil, errLongLine
	}
	return in.shortenLine(line, bufferFull)
}

// shortenLine gives the Shortener the start of a long line, and the rest if there is more.
func (in *Stream) shortenLine(start []byte, hasMore bool) ([]byte, error) {
	isFirst := true
	return in.shorten(func() (part []byte, more bool, err error) {
		if isFirst {
			isFirst = false
			return bytes.TrimRight(start, "\r\n"), hasMore, nil
		}
		part, err = in.data.ReadSlice('\n')
		more = errors.Is(err, bufio.ErrBufferFull)
		if more || errors.Is(err, io.EOF) {
			err = nil
		}
		return bytes.TrimRight(part, "\r\n"), more, err
	})
}

// NextNonBlank is like NextLine, but skips and counts blank lines.
func (in *Stream) NextNonBlank() ([]byte, error) {
	// Most lines are whole in the window, and need none of the checks in NextLine.
	end := bytes.IndexByte(in.window, '\n')
	if end > 0 && end <= MaxLineBytes && in.Line < maxLines && !in.source.sawZero {
		line := in.window[:end]
		if line[end-1] == '\r' {
			line = line[:end-1]
		}
		if len(line) > 0 && scan.IsVisible(line[0]) && line[len(line)-1] != '\r' {
			in.window = in.window[end+1:]
			in.Line++
			return line, nil
		}
	}
	for {
		line, err := in.NextLine()
		if err != nil || len(line) > 0 && scan.IsVisible(line[0]) || len(bytes.TrimSpace(line)) > 0 {
			return line, err
		}
		in.notes.Skip(model.SkipBlank, 1+in.skipBlankLines())
	}
}

// skipBlankLines consumes the blank lines at the start of the window, and returns their
// number. A little compressed data can hold billions, which would be slow one at a time.
func (in *Stream) skipBlankLines() int {
	ahead := in.window
	end := 0
	for end < len(ahead) && (ahead[end] == '\n' || ahead[end] == '\r' || ahead[end] == ' ' || ahead[end] == '\t') {
		end++
	}
	end = bytes.LastIndexByte(ahead[:end], '\n') + 1
	lines := bytes.Count(ahead[:end], []byte("\n"))
	in.window = ahead[end:]
	in.Line += lines
	return lines
}

// MayBeLastLine reports whether only blank lines are buffered after the last line read.
func (in *Stream) MayBeLastLine() bool {
	return len(in.window) < fewBytes && len(bytes.TrimSpace(in.window)) == 0
}

// Origin returns the line of the file that a recent line of the stream came from, and the
// time that the wrapper gave it, if any. The time is valid until the next read.
func (in *Stream) Origin(line int) (fileLine int, time []byte) {
	if in.unwrapper == nil {
		return line, nil
	}
	return in.unwrapper.origin(line)
}

// Sample returns the whole lines among the next HeadBytes.
func (in *Stream) Sample() []byte { return in.SampleOf(HeadBytes) }

// SampleOf is like Sample for any size up to that of the longest line.
func (in *Stream) SampleOf(size int) []byte {
	head := in.Peek(size)
	if end := bytes.LastIndexByte(head, '\n'); len(head) == size && end > 0 {
		head = head[:end]
	}
	return trimByteOrderMark(head)
}

// LinesOf returns the first lines of a sample that are not blank, with their ends trimmed.
func LinesOf(sample []byte) [][]byte {
	const maxSampleLines = 2000
	var lines [][]byte
	for line := range bytes.Lines(sample) {
		line = bytes.TrimSpace(trimByteOrderMark(line))
		if len(line) > 0 {
			lines = append(lines, line)
		}
		if len(lines) == maxSampleLines {
			break
		}
	}
	return lines
}
