package trace

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lru/lru/internal/charset"
)

func parseCSV(p *parser) error {
	shape := shapeOf(p.sample())
	above, hasHeader := shape.findHeader(p.opts)
	r := newRecords(p, shape.delimiter)
	var names []string // nil until the header or the first row has been read
	var column int
	for n := 0; ; n++ {
		row, err := r.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case n < above:
			p.skip(skipTitle, 1)
		case names == nil:
			names = append(names, row[:max(filled(row), min(shape.width, len(row)))]...)
			if hasHeader && len(bytes.TrimSpace(p.head())) == 0 && p.headError() == nil {
				p.skip(skipHeader, 1) // and nothing follows it
			} else if column, err = p.settleColumn(names, hasHeader); err == nil && !hasHeader {
				err = p.addCell(row, column, len(names))
			}
		case hasHeader && len(names) > 1 && len(row) > 1 && row[0] == names[0] && row[1] == names[1] && filled(row) == filled(names):
			p.skip(skipHeader, 1) // of files that were joined
		default:
			err = p.addCell(row, column, len(names))
		}
		if err != nil {
			return atLine(r.start, err)
		}
	}
}

func (p *parser) settleColumn(names []string, isHeader bool) (int, error) {
	if isHeader {
		p.skip(skipHeader, 1)
		column, err := chooseColumn(names, p.opts.KeyColumn, "column")
		p.trace.KeyColumn = charset.Readable(names[column])
		return column, err
	}
	// Show the first row, in a form that no name or number matches.
	shown := make([]string, len(names))
	for i, cell := range names {
		shown[i] = "(" + cell + ")"
	}
	column, err := chooseColumn(shown, p.opts.KeyColumn, "column")
	if p.trace.KeyColumn = fmt.Sprint(column + 1); err != nil {
		err = fmt.Errorf("%w; or give the format lines, if each whole line is a key", err)
	}
	return column, err
}

func (p *parser) addCell(row []string, column, width int) error {
	switch {
	case column >= len(row):
		return fmt.Errorf("the key is in column %d, and this row has only %d", column+1, len(row))
	case filled(row) > width:
		return fmt.Errorf("%d columns where the first row has %d: is a quote missing?", filled(row), width)
	case row[column] == "":
		p.skip(skipEmptyKey, 1)
		return nil
	case row[column] == "*" && filled(row) == 1:
		return p.addMark()
	}
	return p.addText([]byte(row[column]))
}

// filled returns the length of row without the empty cells at its end.
func filled(row []string) int {
	n := len(row)
	for n > 0 && row[n-1] == "" {
		n--
	}
	return n
}

// records hands encoding/csv one line at a time, so as to bound the length of
// a record, count blank lines and know the line that the reader is on.
type records struct {
	p         *parser
	delimiter rune
	csv       *csv.Reader
	line      []byte // the last one, with a newline
	unread    []byte
	start     int // the first line of the current record
	length    int // its bytes so far
}

func newRecords(p *parser, delimiter rune) *records {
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

func (r *records) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		line, err := r.p.nextLine()
		if r.length == 0 {
			r.start = r.p.line
			if bytes.Count(line, []byte(`"`))%2 == 0 {
				line = bytes.TrimRight(line, " ")
			}
		}
		if err != nil {
			return 0, err
		}
		if r.length == 0 && len(bytes.TrimSpace(line)) == 0 {
			r.p.skip(skipBlank, 1)
			continue
		}
		if r.length += len(line) + 1; r.length > MaxLineBytes+1 {
			return 0, fmt.Errorf("a quote is not closed within %d bytes, which is the limit", MaxLineBytes)
		}
		r.line = append(append(r.line[:0], line...), '\n')
		r.unread = r.line
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// next returns a row that is not all empty, with its unquoted cells trimmed.
func (r *records) next() ([]string, error) {
	for {
		r.length = 0
		reader := r.csv
		row, err := reader.Read()
		if errors.Is(err, csv.ErrBareQuote) && r.start == r.p.line {
			// A quote inside a cell is ordinary in a log. To be this lenient
			// throughout would let an unclosed quote swallow the lines after it.
			reader = newCSVReader(bytes.NewReader(r.line), r.delimiter)
			reader.LazyQuotes = true
			row, err = reader.Read()
		}
		if syntax := (*csv.ParseError)(nil); errors.As(err, &syntax) {
			return nil, syntax.Err
		} else if err != nil {
			return nil, err
		}
		for i, cell := range row {
			if _, at := reader.FieldPos(i); r.start == r.p.line && (at > len(r.line) || r.line[at-1] != '"') {
				row[i] = strings.TrimSpace(cell)
			}
		}
		if filled(row) > 0 {
			return row, nil
		}
		r.p.skip(skipBlank, 1)
	}
}
