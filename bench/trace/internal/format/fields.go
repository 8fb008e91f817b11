package format

import (
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// fieldsFormat is columns between runs of spaces. It is guessed only if a field was asked for.
var fieldsFormat = Format{Name: "fields", fit: fitFields, read: readFields}

func fitFields(s *sample) fitness {
	if len(s.opts.Fields) == 0 || s.table.rowNaming(s.opts.KeyColumn) >= 0 {
		return unfit
	}
	return fitIf(spacedShape(s.lines).hasAskedFields(s.opts), fitSpaced)
}

// spacedShape returns the shape of lines that have spaces between their columns.
func spacedShape(lines [][]byte) shape {
	var rows [][]string
	for _, line := range lines {
		if line[0] != '#' {
			rows = append(rows, toStrings(scan.AppendWords(nil, line)))
		}
	}
	// The last line may be cut short, so it must not settle a tie between widths.
	if last := len(rows) - 1; last > 0 && len(rows[last]) < len(rows[last-1]) {
		rows = rows[:last]
	}
	return newShape(' ', rows)
}

// hasAskedFields reports whether the fields that were asked for are columns of s.
func (s shape) hasAskedFields(opts Options) bool {
	if !s.isTable() {
		return false
	}
	isLaterColumn := func(field string) bool { return model.IndexOfNumber(field, s.width) > 0 }
	if slices.ContainsFunc(opts.Fields, isLaterColumn) || s.rowNamingAny(opts) >= 0 {
		return true
	}
	// Only column 1 was asked for. In a list of names that would be the whole line, so
	// there must be regular rows with a number in them.
	lastRow := s.rows[len(s.rows)-1]
	return s.firstRegularRow() >= 0 && 2*s.regularRows > len(s.rows) && slices.ContainsFunc(lastRow, numberLike.MatchString)
}

func readFields(f *File) error {
	s := spacedShape(f.firstLines())
	titleRows, hasHeader := s.findSpacedHeader(f.opts)
	isRegular := s.firstRegularRow() >= 0
	var first []string // the header or the first row of data
	var cells [][]byte
	return f.eachLine(func(line []byte) error {
		cells = scan.AppendWords(cells[:0], line)
		switch {
		case line[0] == '#':
			return f.skip(model.SkipComment)
		case titleRows > 0:
			titleRows--
			return f.reject(model.RejectNotRequest)
		case first == nil:
			first = toStrings(cells)
			for len(first) < s.width {
				first = append(first, "")
			}
			if err := f.bindTable(s, first, hasHeader); err != nil || hasHeader {
				return err
			}
		case hasHeader && isHeaderAgain(cells, first):
			return f.skip(model.SkipHeader)
		}
		isCutShort := len(cells) < s.width && isRegular && f.in.MayBeLastLine()
		if len(cells) < f.binding.Width || isCutShort {
			return f.reject(model.RejectNotRequest)
		}
		return f.addRow(cells)
	})
}

// findSpacedHeader is like findHeader, but wants more evidence: such a file seldom has one.
func (s shape) findSpacedHeader(opts Options) (titleRows int, hasHeader bool) {
	titleRows = max(s.firstRegularRow(), 0)
	if opts.Header != nil {
		return titleRows, *opts.Header
	}
	if row := s.rowNamingAny(opts); row >= 0 {
		return row, true
	}
	return titleRows, s.headsNumbers(titleRows)
}
