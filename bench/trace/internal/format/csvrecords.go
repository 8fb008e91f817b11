package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// recordReader splits a delimited file into rows. A line without quotes is simply split.
// The others go to encoding/csv, one line at a time, so that the length of a record is
// limited and the line number is always known.
type recordReader struct {
	file      *File
	delimiter rune
	csv       *csv.Reader

	// line is the last line that csv was given, with a newline. unread is the part of it
	// that csv has not taken yet.
	line, unread []byte

	// These describe the current record.
	firstLine int
	length    int
	cells     [][]byte
	text      []byte // holds the cells, if they are not slices of the line
	time      []byte // holds the wrapper's time, while further lines are read
}

func newRecordReader(f *File, delimiter rune) *recordReader {
	r := &recordReader{file: f, delimiter: delimiter}
	r.csv = newCSVReader(r, delimiter)
	r.csv.ReuseRecord = true
	return r
}

func newCSVReader(r io.Reader, delimiter rune) *csv.Reader {
	c := csv.NewReader(r)
	c.Comma = delimiter
	c.FieldsPerRecord = -1
	c.TrimLeadingSpace = delimiter != '\t'
	return c
}

// next begins the next row that is not all empty, and returns its cells. Unquoted cells
// are trimmed, and empty ones are nil.
func (r *recordReader) next() ([][]byte, error) {
	f := r.file
	for {
		line, err := f.in.NextNonBlank()
		r.firstLine = f.in.Line
		if err != nil {
			return nil, err
		}
		f.beginRow(line)
		if bytes.IndexByte(line, '"') < 0 {
			r.cells = scan.AppendSplit(r.cells[:0], line, byte(r.delimiter))
		} else if err := r.splitQuoted(line); err != nil {
			return nil, err
		}
		if usedWidth(r.cells) > 0 {
			return r.cells, nil
		}
		f.notes.Skip(model.SkipBlank, 1)
	}
}

// splitQuoted sets the cells of a record that has quotes, and so may have several lines.
func (r *recordReader) splitQuoted(line []byte) error {
	r.cells = r.cells[:0]
	r.length = 0
	if row := &r.file.row; row.Time != nil {
		r.time = append(r.time[:0], row.Time...)
		row.Time = r.time
	}
	if r.delimiter == '\t' {
		return r.splitTabs(line)
	}
	return r.parseCSV(line)
}

// feed makes line the next input of r.csv.
func (r *recordReader) feed(line []byte) error {
	r.length += len(line) + 1
	if r.length > stream.MaxLineBytes+1 {
		return fmt.Errorf("a quote is not closed within %d bytes, which is the limit", stream.MaxLineBytes)
	}
	r.line = append(r.line[:0], line...)
	r.line = append(r.line, '\n')
	r.unread = r.line
	r.file.row.Text = r.line[:len(line)]
	return nil
}

// Read implements [io.Reader] for r.csv. It returns no more than one line.
func (r *recordReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		line, err := r.file.in.NextLine()
		if err != nil {
			return 0, err
		}
		if err := r.feed(line); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *recordReader) parseCSV(line []byte) error {
	if bytes.Count(line, []byte(`"`))%2 == 0 {
		line = bytes.TrimRight(line, " ") // encoding/csv refuses spaces after a closing quote
	}
	if err := r.feed(line); err != nil {
		return err
	}
	reader := r.csv
	record, err := reader.Read()
	isOneLine := r.firstLine == r.file.in.Line
	if errors.Is(err, csv.ErrBareQuote) && isOneLine {
		// A quote inside a cell is ordinary in a log. Being this lenient throughout would
		// let an unclosed quote swallow the lines after it.
		reader = newCSVReader(bytes.NewReader(r.line), r.delimiter)
		reader.LazyQuotes = true
		record, err = reader.Read()
	}
	if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
		return parseErr.Err // without its line number, which counts only the lines it was fed
	}
	if err != nil {
		return err
	}

	r.text = r.text[:0]
	for i, field := range record {
		r.text = append(r.text, field...)
		cell := r.text[len(r.text)-len(field):]
		_, column := reader.FieldPos(i)
		isUnquoted := isOneLine && (column > len(r.line) || r.line[column-1] != '"')
		if len(cell) == 0 || isUnquoted {
			cell = scan.Trim(cell)
		}
		r.cells = append(r.cells, cell)
	}
	return nil
}

// splitTabs sets the cells of a line between tabs. Most programs that write tabs quote
// nothing, so a cell counts as quoted only if its closing quote is where the cell ends.
func (r *recordReader) splitTabs(line []byte) error {
	r.text = append(r.text[:0], line...)
	r.file.row.Text = r.text
	for start := 0; start <= len(r.text); {
		inQuotes, isQuoted, err := r.quotedCellAt(start)
		if err != nil {
			return err
		}
		rest := r.text[start:]
		length := len(rest)
		if tab := bytes.IndexByte(rest[len(inQuotes):], '\t'); tab >= 0 {
			length = len(inQuotes) + tab
		}
		var cell []byte
		if !isQuoted {
			cell = scan.Trim(rest[:length])
		} else if len(inQuotes) > len(`""`) {
			cell = bytes.ReplaceAll(inQuotes[1:len(inQuotes)-1], []byte(`""`), []byte(`"`))
		}
		r.cells = append(r.cells, cell)
		start += length + 1
	}
	return nil
}

// quotedCellAt returns the cell at an index of r.text with its quotes, if it is quoted.
func (r *recordReader) quotedCellAt(start int) (cell []byte, isQuoted bool, err error) {
	if !scan.HasPrefix(r.text[start:], `"`) {
		return nil, false, nil
	}
	end, endsCell := closingCSVQuote(r.text[start+1:])
	if end < 0 {
		if err := r.appendQuotedLines(); err != nil {
			return nil, false, err
		}
		end, endsCell = closingCSVQuote(r.text[start+1:])
	}
	if !endsCell {
		return nil, false, nil
	}
	return r.text[start : start+end+2], true, nil
}

// closingCSVQuote returns the index of the first quote that is not doubled, or -1. It
// also reports whether a tab or the end of the line follows that quote.
func closingCSVQuote(text []byte) (index int, endsCell bool) {
	for {
		i := bytes.IndexByte(text[index:], '"')
		if i < 0 {
			return -1, false
		}
		index += i
		if !scan.HasPrefix(text[index+1:], `"`) {
			after := bytes.TrimLeft(text[index+1:], " \r")
			return index, len(after) == 0 || after[0] == '\t' || after[0] == '\n'
		}
		index += len(`""`)
	}
}

// appendQuotedLines appends the following lines to r.text, if an open quote closes
// properly in one of them.
func (r *recordReader) appendQuotedLines() error {
	in := r.file.in
	ahead := in.Buffered()
	end, endsCell := closingCSVQuote(ahead)
	if end < 0 || end+2 >= len(ahead) {
		ahead = in.Peek(stream.MaxLineBytes)
		end, endsCell = closingCSVQuote(ahead)
	}
	if !endsCell || len(r.text)+end > stream.MaxLineBytes {
		return nil
	}
	for range 1 + bytes.Count(ahead[:end], []byte("\n")) {
		line, err := in.NextLine()
		if err != nil {
			return err
		}
		r.text = append(r.text, '\n')
		r.text = append(r.text, line...)
	}
	return nil
}
