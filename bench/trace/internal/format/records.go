package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// records splits a table into rows. A line without a quote is simply cut. For the
// others it hands encoding/csv one line at a time, so as to bound the length of a
// record and know the line that the reader is on.
type records struct {
	p         *File
	delimiter rune
	csv       *csv.Reader
	line      []byte // the last one that csv was given, with a newline
	unread    []byte
	start     int // the first line of the current record
	length    int // its bytes so far
	cells     [][]byte
	text      []byte // what cells point to, if not to the line
	warned    bool
}

func newRecords(p *File, delimiter rune) *records {
	r := &records{p: p, delimiter: delimiter}
	r.csv = newCSVReader(r, delimiter)
	r.csv.ReuseRecord = true
	return r
}

func newCSVReader(r io.Reader, delimiter rune) *csv.Reader {
	c := csv.NewReader(r)
	c.Comma, c.FieldsPerRecord, c.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return c
}

// next returns a row that is not all empty, with its unquoted cells trimmed and its
// empty ones nil.
func (r *records) next() ([][]byte, error) {
	for {
		line, err := r.p.NextFilled()
		r.start, r.length, r.cells, r.p.Text = r.p.Line, 0, r.cells[:0], line
		switch {
		case err != nil:
		case bytes.IndexByte(line, '"') < 0:
			r.cells = scan.AppendSplit(r.cells, line, byte(r.delimiter))
		case r.delimiter == '\t':
			err = r.splitTabs(line)
		default:
			err = r.parse(line)
		}
		if err != nil || filled(r.cells) > 0 {
			return r.cells, err
		}
		r.p.Notes.Skip(skipBlank, 1)
	}
}

func (r *records) offer(line []byte) error {
	if r.length += len(line) + 1; r.length > stream.MaxLineBytes+1 {
		return fmt.Errorf("a quote is not closed within %d bytes, which is the limit", stream.MaxLineBytes)
	}
	r.line = append(append(r.line[:0], line...), '\n')
	r.unread, r.p.Text = r.line, r.line[:len(line)]
	return nil
}

func (r *records) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		line, err := r.p.NextLine()
		if err == nil {
			err = r.offer(line)
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *records) parse(line []byte) error {
	if bytes.Count(line, []byte(`"`))%2 == 0 {
		line = bytes.TrimRight(line, " ")
	}
	if err := r.offer(line); err != nil {
		return err
	}
	reader := r.csv
	row, err := reader.Read()
	if errors.Is(err, csv.ErrBareQuote) && r.start == r.p.Line {
		// A quote inside a cell is ordinary in a log. To be this lenient
		// throughout would let an unclosed quote swallow the lines after it.
		reader = newCSVReader(bytes.NewReader(r.line), r.delimiter)
		reader.LazyQuotes = true
		row, err = reader.Read()
	}
	if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
		return syntax.Err
	} else if err != nil {
		return err
	}
	r.text = r.text[:0]
	for i, text := range row {
		r.text = append(r.text, text...)
		cell := r.text[len(r.text)-len(text):]
		if _, at := reader.FieldPos(i); len(cell) == 0 || r.start == r.p.Line && (at > len(r.line) || r.line[at-1] != '"') {
			cell = scan.Trim(cell)
		}
		r.cells = append(r.cells, cell)
	}
	return nil
}

// splitTabs takes a cell for quoted only if the quote closes where the cell ends.
// Most programs that write tabs quote nothing.
func (r *records) splitTabs(line []byte) error {
	r.text = append(r.text[:0], line...)
	r.p.Text = r.text
	for at := 0; at <= len(r.text); {
		rest := r.text[at:]
		end, quoted := 0, scan.HasPrefix(rest, `"`)
		if quoted {
			if end, quoted = closes(rest[1:]); end < 0 {
				if err := r.takeLines(); err != nil {
					return err
				}
				rest = r.text[at:]
				end, quoted = closes(rest[1:])
			}
		}
		length := max(end, 0) + bytes.IndexByte(rest[max(end, 0):], '\t')
		if !quoted {
			length = bytes.IndexByte(rest, '\t')
		}
		if length < 0 || quoted && length < end {
			length = len(rest)
		}
		cell := scan.Trim(rest[:length])
		if quoted && end == 0 {
			cell = nil
		} else if quoted {
			cell = bytes.ReplaceAll(rest[1:1+end], []byte(`""`), []byte(`"`))
		}
		r.cells, at = append(r.cells, cell), at+length+1
	}
	return nil
}

// closes returns the index of the first quote that is not doubled, or -1, and
// whether a cell ends with it.
func closes(text []byte) (end int, atEnd bool) {
	for ; ; end += 2 {
		i := bytes.IndexByte(text[end:], '"')
		if i < 0 {
			return -1, false
		}
		if end += i; !scan.HasPrefix(text[end+1:], `"`) {
			after := bytes.TrimLeft(text[end+1:], " \r")
			return end, len(after) == 0 || after[0] == '\t' || after[0] == '\n'
		}
	}
}

// takeLines adds the following lines to text, if a quoted cell ends in them.
func (r *records) takeLines() error {
	ahead := r.p.Buffered()
	end, atEnd := closes(ahead)
	if end < 0 || end+2 >= len(ahead) {
		ahead = r.p.Ahead(stream.MaxLineBytes)
		end, atEnd = closes(ahead)
	}
	if !atEnd || len(r.text)+end > stream.MaxLineBytes {
		return nil
	}
	for range 1 + bytes.Count(ahead[:end], []byte("\n")) {
		line, err := r.p.NextLine()
		if err != nil {
			return err
		}
		r.text = append(append(r.text, '\n'), line...)
	}
	return nil
}
