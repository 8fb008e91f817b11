package format

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// zeekFormat is the log of the Zeek network monitor. Lines that begin with # describe the
// rows that follow:
//
//	#separator \x09
//	#unset_field	-
//	#fields	ts	method	host	uri
//	1772528410.000000	GET	a.test	/a
var zeekFormat = Format{Name: "zeek", fit: fitZeek, read: readZeek}

func fitZeek(s *sample) fitness {
	isDirective := func(line []byte) bool {
		return scan.HasPrefix(line, `#separator \x`) || scan.HasPrefix(line, "#fields\t")
	}
	return fitIf(slices.ContainsFunc(s.lines, isDirective), fitCertain)
}

// zeekLog is what the # lines have said so far.
type zeekLog struct {
	*File
	separator    byte
	unset, empty string // the values that stand for no value
	width        int
}

func readZeek(f *File) error {
	z := zeekLog{File: f, separator: '\t', unset: "-", empty: "(empty)"}
	var cells [][]byte
	return f.eachLine(func(line []byte) error {
		cells = scan.AppendSplit(cells[:0], line, z.separator)
		if line[0] == '#' {
			f.notes.Skip(model.SkipHeader, 1)
			return z.readDirective(line, toStrings(cells))
		}
		if len(cells) != z.width {
			return f.reject(model.RejectNotRequest)
		}
		for i, cell := range cells {
			if string(cell) == z.unset || string(cell) == z.empty {
				cells[i] = nil
			}
		}
		return f.addRow(cells)
	})
}

func (z *zeekLog) readDirective(line []byte, words []string) error {
	if escaped, ok := bytes.CutPrefix(line, []byte("#separator ")); ok {
		separator, err := strconv.Unquote(`"` + string(escaped) + `"`)
		if err == nil && len(separator) == 1 {
			z.separator = separator[0]
		}
		return nil
	}
	switch words[0] {
	case "#unset_field":
		z.unset = words[len(words)-1]
	case "#empty_field":
		z.empty = words[len(words)-1]
	case "#fields":
		// The schema only names the cells. The next stage finds the key, the filters, the
		// size and the time among them, and reports what is missing.
		names := words[1:]
		z.width = len(names)
		schema := model.Schema{Noun: "field", Names: names, Key: "uri", Label: labelsFrom(names)}
		schema.InferFields()
		schema.Size = schema.HTTP.Size
		return z.bind(schema)
	}
	return nil
}
