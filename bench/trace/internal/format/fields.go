package format

import (
	"slices"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// fields is columns between runs of spaces.
var fields = Format{Name: "fields", fit: fitFields, read: readFields}

func fitFields(s *sample) fitness {
	return fitIf(len(s.asked.Fields) > 0 && s.table.rowNaming(s.asked.Key) < 0 && looksFields(s.lines, s.asked), spaced)
}

// spacedShape returns the shape of lines with spaces between their columns.
func spacedShape(lines [][]byte) shape {
	var rows [][]string
	for _, line := range lines {
		if line[0] != '#' {
			rows = append(rows, textOf(scan.AppendWords(nil, line)))
		}
	}
	// The last line may be cut short, so it settles no tie.
	if last := len(rows) - 1; last > 0 && len(rows[last]) < len(rows[last-1]) {
		rows = rows[:last]
	}
	return newShape(' ', rows)
}

// firstRegular returns the first row of the commonest width, if nearly all after it
// have that too, and otherwise -1.
func (s shape) firstRegular() int {
	first := slices.IndexFunc(s.rows, func(row []string) bool { return len(row) == s.width })
	if first < 0 || first > mostTitles || 10*s.regular < 9*(len(s.rows)-first) {
		return -1
	}
	return first
}

// looksFields reports whether the columns that are asked for lie between spaces.
func looksFields(lines [][]byte, asked Asked) bool {
	s := spacedShape(lines)
	pastFirst := slices.ContainsFunc(asked.Fields, func(name string) bool { return numbered(name, s.width) > 0 })
	if !s.tabular() || pastFirst || s.rowNamingAny(asked) >= 0 {
		return s.tabular()
	}
	// The first column of a list of names is the whole line.
	return s.firstRegular() >= 0 && 2*s.regular > len(s.rows) && slices.ContainsFunc(s.rows[len(s.rows)-1], numberLike.MatchString)
}

func readFields(p *File) error {
	s := spacedShape(p.firstLines())
	above, hasHeader := s.fieldsHeader(p.Asked)
	var names []string
	var cells [][]byte
	return p.eachLine(func(line []byte) error {
		cells = scan.AppendWords(cells[:0], line)
		switch {
		case line[0] == '#':
			return p.skip(skipComment)
		case above > 0:
			above--
			return p.reject(skipNoRequest)
		case names == nil:
			names = textOf(cells)
			for len(names) < s.width {
				names = append(names, "")
			}
			if err := p.bindTable(s, names, hasHeader); err != nil || hasHeader {
				return err
			}
		case hasHeader && repeats(cells, names):
			return p.skip(skipHeader)
		}
		if len(cells) < p.bound.Reach || len(cells) < s.width && p.IsLast() && s.firstRegular() >= 0 {
			return p.reject(skipNoRequest)
		}
		return p.Rows.Row(cells)
	})
}

// fieldsHeader is findHeader for a format that seldom has one.
func (s shape) fieldsHeader(asked Asked) (above int, hasHeader bool) {
	above = max(s.firstRegular(), 0)
	if asked.Header != nil {
		return above, *asked.Header
	}
	if row := s.rowNamingAny(asked); row >= 0 {
		return row, true
	}
	return above, s.headsNumbers(above)
}
