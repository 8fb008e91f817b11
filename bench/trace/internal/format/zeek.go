package format

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// zeek is the log of the Zeek network monitor. Lines that begin with # describe the
// rows that follow:
//
//	#separator \x09
//	#unset_field	-
//	#fields	ts	method	host	uri
//	1772528410.000000	GET	a.test	/a
var zeek = Format{Name: "zeek", fit: fitZeek, read: readZeek}

func fitZeek(s *sample) fitness {
	return fitIf(slices.ContainsFunc(s.lines, func(line []byte) bool {
		return scan.HasPrefix(line, `#separator \x`) || scan.HasPrefix(line, "#fields\t")
	}), certain)
}

// zeekLog is what the # lines have said so far.
type zeekLog struct {
	*File
	separator    byte
	unset, empty string
	width        int
}

func readZeek(p *File) error {
	z := zeekLog{File: p, separator: '\t', unset: "-", empty: "(empty)"}
	var cells [][]byte
	return p.eachLine(func(line []byte) error {
		cells = scan.AppendSplit(cells[:0], line, z.separator)
		if line[0] == '#' {
			p.Notes.Skip(skipHeader, 1)
			return z.describe(line, textOf(cells))
		}
		if len(cells) != z.width {
			return p.reject(skipNoRequest)
		}
		for i, cell := range cells {
			if string(cell) == z.unset || string(cell) == z.empty {
				cells[i] = nil
			}
		}
		return p.Rows.Row(cells)
	})
}

func (z *zeekLog) describe(line []byte, words []string) error {
	if escaped, ok := bytes.CutPrefix(line, []byte("#separator ")); ok {
		if separator, err := strconv.Unquote(`"` + string(escaped) + `"`); err == nil && len(separator) == 1 {
			z.separator = separator[0]
		}
		return nil
	}
	switch last := words[len(words)-1]; words[0] {
	case "#unset_field":
		z.unset = last
	case "#empty_field":
		z.empty = last
	case "#fields":
		// The schema names the cells. The next stage finds the key, the filters, the
		// size and the time among them, and says what is missing.
		names := words[1:]
		s := Schema{Noun: "field", Names: names, Key: "uri", Label: labels(names)}.withNames()
		s.Size, z.width = s.Web.Size, len(names)
		return z.bind(s)
	}
	return nil
}
