package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

func parseCSV(p *parser) error {
	shape := shapeOf(p.sample())
	if !shape.tabular() && strings.Contains(strings.ToLower(p.opts.Name), ".tsv") {
		shape.delimiter = '\t'
	}
	above, hasHeader := shape.findHeader(p.opts)
	r := newRecords(p, shape.delimiter)
	var names []string // nil until the header or the first row has been read
	for n := 0; ; n++ {
		row, err := r.next()
		switch {
		case err != nil && errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case n < above:
			p.skip(skipTitle, 1)
		case names == nil:
			names = textOf(row[:max(filled(row), min(shape.width, len(row)))])
			if hasHeader && len(bytes.TrimSpace(p.head())) == 0 && p.headError() == nil {
				p.skip(skipHeader, 1) // and nothing follows it
			} else if err = p.bindTable(shape, names, hasHeader); err == nil && !hasHeader {
				err = p.addRecord(r, row, len(names))
			}
		case hasHeader && repeats(row, names):
			p.skip(skipHeader, 1)
		default:
			err = p.addRecord(r, row, len(names))
		}
		if err != nil {
			return atLine(r.start, err)
		}
	}
}

func (p *parser) addRecord(r *records, row [][]byte, width int) error {
	switch column := slices.Max(p.key); {
	case column >= len(row):
		return fmt.Errorf("the key is in column %d, and this row has only %d", column+1, len(row))
	case filled(row) > width:
		return fmt.Errorf("%d columns where the first row has %d: is a quote missing?", filled(row), width)
	case string(row[column]) == "*" && filled(row) == 1 && p.reach == 1:
		return p.addMark()
	}
	if p.line > r.start && !r.warned {
		for i, cell := range row {
			if bytes.Contains(cell, []byte("\n")) && (slices.Contains(p.key, i) || bytes.IndexByte(cell, '\t') >= 0) {
				r.warned = true
				p.warn("The quoted cell %s spans lines %d to %d, which count as one row. If its quotes are only text, read the file with --pattern.", excerpt(cell), r.start, p.line)
			}
		}
	}
	return p.addRow(row)
}
