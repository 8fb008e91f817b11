package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/phrase"
)

// csvTable is columns between commas, semicolons or tabs.
var csvTable = Format{Name: "csv", extensions: []string{".csv", ".tsv"}, fit: fitCSV, read: readCSV}

func fitCSV(s *sample) fitness {
	return max(fitIf(s.table.looksCSV(), delimited), fitIf(len(s.asked.Fields) > 0 || s.asked.Header != nil, anyTable))
}

func readCSV(p *File) error {
	shape := shapeOf(p.Sample())
	if !shape.tabular() && strings.Contains(strings.ToLower(p.Asked.Name), ".tsv") {
		shape.delimiter = '\t'
	}
	above, hasHeader := shape.findHeader(p.Asked)
	r := newRecords(p, shape.delimiter)
	var names []string // nil until the header or the first row has been read
	for n := 0; ; n++ {
		row, err := r.next()
		switch {
		case err != nil && errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case n < above:
			p.Notes.Skip(skipTitle, 1)
		case names == nil:
			names = textOf(row[:max(filled(row), min(shape.width, len(row)))])
			if hasHeader && len(bytes.TrimSpace(p.Head())) == 0 && p.HeadError() == nil {
				p.Notes.Skip(skipHeader, 1) // and nothing follows it
			} else if err = p.bindTable(shape, names, hasHeader); err == nil && !hasHeader {
				err = p.addRecord(r, row, len(names))
			}
		case hasHeader && repeats(row, names):
			p.Notes.Skip(skipHeader, 1)
		default:
			err = p.addRecord(r, row, len(names))
		}
		if err != nil {
			return p.AtLine(r.start, err)
		}
	}
}

func (p *File) addRecord(r *records, row [][]byte, width int) error {
	switch column := slices.Max(p.bound.Key); {
	case column >= len(row):
		return fmt.Errorf("the key is in column %d, and this row has only %d", column+1, len(row))
	case filled(row) > width:
		return fmt.Errorf("%d columns where the first row has %d: is a quote missing?", filled(row), width)
	case string(row[column]) == "*" && filled(row) == 1 && p.bound.Reach == 1:
		return p.Rows.Key(&Key{Kind: Mark})
	}
	if p.Line > r.start && !r.warned {
		for i, cell := range row {
			if bytes.Contains(cell, []byte("\n")) && (slices.Contains(p.bound.Key, i) || bytes.IndexByte(cell, '\t') >= 0) {
				r.warned = true
				p.warn("The quoted cell %s spans lines %d to %d, which count as one row. If its quotes are only text, read the file with --pattern.", phrase.Excerpt(cell), r.start, p.Line)
			}
		}
	}
	return p.Rows.Row(row)
}
