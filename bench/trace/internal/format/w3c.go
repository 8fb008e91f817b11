package format

import (
	"bytes"
	"slices"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// w3c is the W3C extended format, as of IIS and CloudFront.
var w3c = Format{Name: "w3c", fit: func(s *sample) fitness { return fitIf(slices.ContainsFunc(s.lines, isFieldsDirective), certain) }, read: readW3C}

const fieldsDirective = "#Fields:"

// isFieldsDirective leaves out the variant with commas, which is a table.
func isFieldsDirective(line []byte) bool {
	return scan.HasPrefix(line, fieldsDirective) && !bytes.Contains(line, []byte(","))
}

// w3cLog reads the rows under one directive.
type w3cLog struct {
	accessLog
	names            []string
	from             [accessCells]int // the column of each of those cells, or -1
	uri, stem, query int
	columns          [][]byte
}

func readW3C(p *File) error {
	w := &w3cLog{accessLog: accessLog{File: p}}
	return p.eachLine(func(line []byte) error {
		switch {
		case scan.HasPrefix(line, fieldsDirective):
			p.Notes.Skip(skipHeader, 1)
			return w.setFields(textOf(scan.AppendWords(nil, line[len(fieldsDirective):])))
		case line[0] == '#':
			return p.skip(skipComment)
		case !w.split(line):
			return p.reject(skipNoRequest)
		}
		return w.addColumns()
	})
}

func (w *w3cLog) setFields(names []string) error {
	first := func(wanted ...string) int {
		for _, name := range wanted {
			if i := named(names, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	w.names, w.uri, w.stem, w.query = names, first("cs-uri"), first("cs-uri-stem"), first("cs-uri-query")
	w.from = [...]int{
		methodCell: first("cs-method"), targetCell: -1, pathCell: -1, statusCell: first("sc-status"),
		bytesCell: first("sc-bytes", "bytes"), hostCell: first("cs-host", "x-host-header", "cs(Host)"), timeCell: -1,
	}
	return w.bindLog(names, Schema{Names: names}.withNames().Time, func(name string) int {
		i := namedOrNumbered(names, name)
		if i < 0 {
			return -1
		} else if cell := slices.Index(w.from[:], i); cell >= 0 {
			return cell
		}
		return accessCells + i
	})
}

// split reports whether line has the columns of the directive. CloudFront puts tabs
// between them, and the others spaces, with quotes round a value that has some.
func (w *w3cLog) split(line []byte) bool {
	if bytes.IndexByte(line, '\t') >= 0 {
		w.columns = scan.AppendSplit(w.columns[:0], line, '\t')
		return len(w.names) > 0 && len(w.columns) >= len(w.names)
	}
	if w.columns = scan.AppendSplit(w.columns[:0], line, ' '); len(w.columns) == len(w.names) && !slices.ContainsFunc(w.columns, func(c []byte) bool { return c == nil }) {
		return true
	}
	for w.columns = w.columns[:0]; len(line) > 0; {
		column, rest := scan.FirstWord(line)
		if column[0] == '"' {
			line = line[len(line)-len(rest)-len(column):]
			if end, _ := closes(line[1:]); end >= 0 {
				column, rest = line[:end+2], line[end+2:]
			}
		}
		w.columns, line = append(w.columns, column), rest
	}
	return len(w.columns) == len(w.names)
}

func (w *w3cLog) addColumns() error {
	for i, c := range w.columns {
		if len(c) > 1 && c[0] == '"' && c[len(c)-1] == '"' {
			w.columns[i] = c[1 : len(c)-1]
		}
	}
	given := func(column int) []byte {
		if cell := CellAt(w.columns, column); len(cell) > 0 && string(cell) != "-" {
			return cell
		}
		return nil
	}
	target := given(w.uri)
	if target == nil {
		if target = given(w.stem); target != nil && given(w.query) != nil {
			w.target = append(append(append(w.target[:0], target...), '?'), given(w.query)...)
			target = w.target
		}
	}
	w.start(given(w.from[methodCell]), target)
	w.setHost(given(w.from[hostCell]))
	w.cells[statusCell], w.cells[bytesCell] = given(w.from[statusCell]), CellAt(w.columns, w.from[bytesCell])
	if w.bound.Reach > accessCells {
		w.cells = append(w.cells, w.columns...)
	}
	return w.Rows.Row(w.cells)
}
