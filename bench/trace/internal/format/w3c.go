package format

import (
	"bytes"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// w3cFormat is the W3C extended log format, which IIS and CloudFront write. A #Fields line
// names the columns of the rows that follow it.
var w3cFormat = Format{Name: "w3c", fit: fitW3C, read: readW3C}

const fieldsDirective = "#Fields:"

func fitW3C(s *sample) fitness {
	// The variant with commas is read as a CSV table.
	isDirective := func(line []byte) bool {
		return scan.HasPrefix(line, fieldsDirective) && !bytes.Contains(line, []byte(","))
	}
	return fitIf(slices.ContainsFunc(s.lines, isDirective), fitCertain)
}

// w3cLog reads the rows under a #Fields line. A column of -1 is one that they lack.
type w3cLog struct {
	accessLog
	names []string
	// columnOf has the column that fills each of the cells of an access log.
	columnOf                           [accessCells]int
	uriColumn, stemColumn, queryColumn int
	// columns has the values of the current row.
	columns [][]byte
}

func readW3C(f *File) error {
	w := &w3cLog{accessLog: accessLog{File: f}}
	return f.eachLine(func(line []byte) error {
		switch {
		case scan.HasPrefix(line, fieldsDirective):
			f.notes.Skip(model.SkipHeader, 1)
			return w.bindFields(toStrings(scan.AppendWords(nil, line[len(fieldsDirective):])))
		case line[0] == '#':
			return f.skip(model.SkipComment)
		case !w.split(line):
			return f.reject(model.RejectNotRequest)
		}
		return w.addColumns()
	})
}

func (w *w3cLog) bindFields(names []string) error {
	firstOf := func(wanted ...string) int {
		for _, name := range wanted {
			if i := model.IndexOfName(names, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	w.names = names
	w.uriColumn = firstOf("cs-uri")
	w.stemColumn = firstOf("cs-uri-stem")
	w.queryColumn = firstOf("cs-uri-query")
	w.columnOf = [...]int{
		methodCell: firstOf("cs-method"),
		targetCell: -1,
		pathCell:   -1,
		statusCell: firstOf("sc-status"),
		bytesCell:  firstOf("sc-bytes", "bytes"),
		hostCell:   firstOf("cs-host", "x-host-header", "cs(Host)"),
		timeCell:   -1,
	}
	own := model.Schema{Names: names}
	own.InferFields()
	return w.bindColumns(names, own.Time, w.cellOf)
}

// cellOf returns the cell of a column, or -1. "cs-method" and "method" are one cell, so
// that a filter on either silences the warning about methods.
func (w *w3cLog) cellOf(field string) int {
	column := model.IndexOfField(w.names, field)
	if column < 0 {
		return -1
	}
	if cell := slices.Index(w.columnOf[:], column); cell >= 0 {
		return cell
	}
	return accessCells + column
}

// split sets w.columns, and reports whether the line has as many as the #Fields line.
// CloudFront separates them with tabs, and the others with spaces.
func (w *w3cLog) split(line []byte) bool {
	if bytes.IndexByte(line, '\t') >= 0 {
		w.columns = scan.AppendSplit(w.columns[:0], line, '\t')
		return len(w.names) > 0 && len(w.columns) >= len(w.names)
	}
	w.columns = scan.AppendSplit(w.columns[:0], line, ' ')
	isEmpty := func(column []byte) bool { return column == nil }
	if len(w.columns) != len(w.names) || slices.ContainsFunc(w.columns, isEmpty) {
		w.splitQuoted(line)
	}
	return len(w.columns) == len(w.names)
}

// splitQuoted is the slow path of split, for runs of spaces and for values in quotes.
func (w *w3cLog) splitQuoted(line []byte) {
	w.columns = w.columns[:0]
	for len(line) > 0 {
		line = bytes.TrimLeft(line, " ")
		column, rest := scan.FirstWord(line)
		if scan.HasPrefix(line, `"`) {
			if end, _ := closingCSVQuote(line[1:]); end >= 0 {
				column, rest = line[:end+2], line[end+2:]
			}
		}
		w.columns = append(w.columns, column)
		line = rest
	}
}

// value returns a column of the current row, or nil if it is empty or "-".
func (w *w3cLog) value(column int) []byte {
	if cell := model.CellAt(w.columns, column); len(cell) > 0 && string(cell) != "-" {
		return cell
	}
	return nil
}

func (w *w3cLog) target() []byte {
	if uri := w.value(w.uriColumn); uri != nil {
		return uri
	}
	stem, query := w.value(w.stemColumn), w.value(w.queryColumn)
	if stem == nil || query == nil {
		return stem
	}
	return w.joinTarget(stem, query)
}

func (w *w3cLog) addColumns() error {
	for i, c := range w.columns {
		if len(c) > 1 && c[0] == '"' && c[len(c)-1] == '"' {
			w.columns[i] = c[1 : len(c)-1]
		}
	}
	w.setRequest(w.value(w.columnOf[methodCell]), w.target())
	w.setHost(w.value(w.columnOf[hostCell]))
	w.cells[statusCell] = w.value(w.columnOf[statusCell])
	w.cells[bytesCell] = model.CellAt(w.columns, w.columnOf[bytesCell])
	if w.binding.Width > accessCells || w.wantsTime() {
		w.cells = append(w.cells, w.columns...)
	}
	return w.addRow(w.cells)
}
