package trace

import (
	"bytes"
	"slices"
)

// spaced returns the shape of lines with spaces between their columns.
func spaced(lines [][]byte) shape {
	var rows [][]string
	for _, line := range lines {
		if line[0] != '#' {
			rows = append(rows, textOf(appendWords(nil, line)))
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
func looksFields(lines [][]byte, opts Options) bool {
	s := spaced(lines)
	pastFirst := slices.ContainsFunc(opts.fieldNames(), func(name string) bool { return numbered(name, s.width) > 0 })
	if !s.tabular() || pastFirst || s.rowNamingAny(opts) >= 0 {
		return s.tabular()
	}
	// The first column of a list of names is the whole line.
	return s.firstRegular() >= 0 && 2*s.regular > len(s.rows) && slices.ContainsFunc(s.rows[len(s.rows)-1], numberLike.MatchString)
}

func parseFields(p *parser) error {
	s := spaced(linesOf(p.sample()))
	above, hasHeader := s.fieldsHeader(p.opts)
	var names []string
	var cells [][]byte
	return p.eachLine(func(line []byte) error {
		cells = appendWords(cells[:0], line)
		switch {
		case line[0] == '#':
			p.skip(skipComment, 1)
			return nil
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
			p.skip(skipHeader, 1)
			return nil
		}
		if len(cells) < p.reach || len(cells) < s.width && p.isLast() && s.firstRegular() >= 0 {
			return p.reject(skipNoRequest)
		}
		return p.addRow(cells)
	})
}

// isLast reports whether only blank lines follow this one.
func (in *input) isLast() bool {
	ahead, _ := in.data.Peek(min(in.data.Buffered(), 100))
	return len(ahead) < 100 && len(bytes.TrimSpace(ahead)) == 0 && (in.unended || len(ahead) == in.data.Buffered())
}

// fieldsHeader is findHeader for a format that seldom has one.
func (s shape) fieldsHeader(opts Options) (above int, hasHeader bool) {
	above = max(s.firstRegular(), 0)
	if opts.Header != nil {
		return above, *opts.Header
	}
	if row := s.rowNamingAny(opts); row >= 0 {
		return row, true
	}
	return above, s.headsNumbers(above)
}
