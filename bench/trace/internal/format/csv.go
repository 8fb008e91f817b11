package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// csvFormat is columns between commas, semicolons or tabs.
var csvFormat = Format{Name: "csv", extensions: []string{".csv", ".tsv"}, fit: fitCSV, read: readCSV}

func fitCSV(s *sample) fitness {
	if s.table.looksLikeCSV() {
		return fitDelimited
	}
	return fitIf(len(s.opts.Fields) > 0 || s.opts.Header != nil, fitAnyTable)
}

// csvTable reads the rows of a CSV file.
type csvTable struct {
	*File
	shape     shape
	records   *recordReader
	titleRows int // those that are still to be skipped
	hasHeader bool

	// first is the header or the first row of data, and nil until that has been read.
	first []string
	// lastKeyCell is the highest of the key's cells.
	lastKeyCell int
	// warned says that the warning about a cell that spans lines has been given.
	warned bool
}

func readCSV(f *File) error {
	t := &csvTable{File: f, shape: delimitedShape(f.in.Sample())}
	if !t.shape.isTable() && strings.Contains(strings.ToLower(f.opts.FileName), ".tsv") {
		t.shape.delimiter = '\t'
	}
	t.titleRows, t.hasHeader = t.shape.findHeader(f.opts)
	t.records = newRecordReader(f, t.shape.delimiter)
	for {
		row, err := t.records.next()
		if err == nil {
			err = t.readRow(row)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return f.errorAt(t.records.firstLine, err)
		}
	}
}

func (t *csvTable) readRow(row [][]byte) error {
	switch {
	case t.titleRows > 0:
		t.titleRows--
		return t.skip(model.SkipTitle)
	case t.first == nil:
		return t.readFirstRow(row)
	case t.hasHeader && isHeaderAgain(row, t.first):
		return t.skip(model.SkipHeader)
	}
	return t.addData(row)
}

func (t *csvTable) readFirstRow(row [][]byte) error {
	width := max(usedWidth(row), min(t.shape.width, len(row)))
	t.first = toStrings(row[:width])
	if t.hasHeader && len(bytes.TrimSpace(t.in.Head())) == 0 && t.in.HeadError() == nil {
		// The table is empty, which is a clearer error than one about its columns.
		return t.skip(model.SkipHeader)
	}
	if err := t.bindTable(t.shape, t.first, t.hasHeader); err != nil {
		return err
	}
	t.lastKeyCell = slices.Max(t.binding.Key)
	if t.hasHeader {
		return nil
	}
	return t.addData(row)
}

func (t *csvTable) addData(row [][]byte) error {
	switch {
	case t.lastKeyCell >= len(row):
		return fmt.Errorf("the key is in column %d, and this row has only %d", t.lastKeyCell+1, len(row))
	case usedWidth(row) > len(t.first):
		return fmt.Errorf("%d columns where the first row has %d: is a quote missing?", usedWidth(row), len(t.first))
	case string(row[t.lastKeyCell]) == "*" && usedWidth(row) == 1 && t.binding.Width == 1:
		t.row.Key.Kind = model.StarKey
		return t.addKey()
	}
	if t.in.Line > t.records.firstLine && !t.warned {
		t.warnOfSpanningCell(row)
	}
	return t.addRow(row)
}

// warnOfSpanningCell warns if a stray quote seems to have joined rows: a cell with a line
// break is the key, or contains tabs.
func (t *csvTable) warnOfSpanningCell(row [][]byte) {
	for i, cell := range row {
		if bytes.Contains(cell, []byte("\n")) && (slices.Contains(t.binding.Key, i) || bytes.Contains(cell, []byte("\t"))) {
			t.warned = true
			t.warnf("The quoted cell %s spans lines %d to %d, which count as one row. If its quotes are only text, read the file with --pattern.",
				phrase.Excerpt(cell), t.records.firstLine, t.in.Line)
		}
	}
}
