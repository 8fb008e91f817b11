package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
)

// shape is what the first lines of a table show about its layout.
type shape struct {
	delimiter   rune
	rows        [][]string // without the empty ones
	width       int        // the commonest number of cells in a row
	regularRows int        // the number of rows that have that many
}

// maxTitleRows is the number of rows that may stand above a header.
const maxTitleRows = 20

// delimitedShape returns the shape for the delimiter that gives the most regular rows.
func delimitedShape(sample []byte) shape {
	best := splitSample(sample, ',')
	for _, delimiter := range []rune{';', '\t'} {
		// The comma loses a tie, because it is the one that turns up inside cells.
		s := splitSample(sample, delimiter)
		if s.isTable() && (!best.isTable() || s.regularRows >= best.regularRows) {
			best = s
		}
	}
	return best
}

func splitSample(sample []byte, delimiter rune) shape {
	r := newCSVReader(bytes.NewReader(sample), delimiter)
	r.LazyQuotes = true
	rows, _ := r.ReadAll() // with lazy quotes, nothing can fail
	quoted := newShape(delimiter, rows)
	if delimiter != '\t' || !bytes.Contains(sample, []byte(`"`)) {
		return quoted
	}
	// Between tabs, a quote may be ordinary text.
	rows = nil
	for line := range strings.Lines(string(sample)) {
		rows = append(rows, strings.Split(strings.ReplaceAll(line, `"`, ""), "\t"))
	}
	unquoted := newShape(delimiter, rows)
	if unquoted.isTable() && unquoted.regularRows > quoted.regularRows {
		return unquoted
	}
	return quoted
}

func newShape(delimiter rune, rows [][]string) shape {
	s := shape{delimiter: delimiter}
	rowsOfWidth := map[int]int{}
	for _, row := range rows {
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		if usedWidth(row) == 0 {
			continue
		}
		s.rows = append(s.rows, row)
		rowsOfWidth[len(row)]++
		if n := rowsOfWidth[len(row)]; n >= s.regularRows {
			s.width, s.regularRows = len(row), n
		}
	}
	return s
}

func (s shape) isTable() bool { return s.width > 1 }

// firstRegularRow returns the first row of the commonest width, if nine in ten from there
// on have that width and few rows are above it. Otherwise it returns -1.
func (s shape) firstRegularRow() int {
	first := slices.IndexFunc(s.rows, func(row []string) bool { return len(row) == s.width })
	if first < 0 || first > maxTitleRows || 10*s.regularRows < 9*(len(s.rows)-first) {
		return -1
	}
	return first
}

// looksLikeCSV reports whether there is a header "key", or nearly all rows but the titles
// are split alike.
func (s shape) looksLikeCSV() bool {
	if !s.isTable() {
		return len(s.rows) > 0 && s.rowNaming("key") == 0
	}
	if s.rowNaming("key") >= 0 {
		return true
	}
	first := s.firstRegularRow()
	return first == 0 || first > 0 && !s.looksLikeData(first)
}

// findHeader returns the number of rows above the table, and whether the table begins
// with a header.
func (s shape) findHeader(opts Options) (titleRows int, hasHeader bool) {
	if len(s.rows) == 0 || opts.Header != nil && !*opts.Header {
		return 0, false
	}
	if row := s.rowNamingAny(opts); row >= 0 {
		return row, true
	}
	titleRows = slices.IndexFunc(s.rows, s.isFull)
	if titleRows < 0 || titleRows > maxTitleRows || titleRows > 0 && s.looksLikeData(0) {
		titleRows = 0
	}
	if !s.looksLikeData(titleRows) && s.headsNumbers(titleRows+1) {
		titleRows++ // a title that is as wide as the table
	}
	return titleRows, opts.Header != nil || !s.looksLikeData(titleRows)
}

// isFull reports whether a row could be a header. A title fills fewer cells, even when it
// is padded to the table's width.
func (s shape) isFull(row []string) bool {
	return len(row) >= s.width && usedWidth(row) >= min(s.width, 2)
}

// headsNumbers reports whether row i is all words, and stands above a column of numbers.
func (s shape) headsNumbers(i int) bool {
	if i+1 >= len(s.rows) || s.looksLikeData(i) || !s.isFull(s.rows[i]) || slices.Contains(s.rows[i], "") {
		return false
	}
	for column := range s.width {
		lacksNumber := func(row []string) bool { return column >= len(row) || !numberLike.MatchString(row[column]) }
		if !slices.ContainsFunc(s.rows[i+1:], lacksNumber) {
			return true
		}
	}
	return false
}

// rowNamingAny returns the header that names "key" or a field that was asked for, or -1.
func (s shape) rowNamingAny(opts Options) int {
	for _, name := range slices.Concat([]string{opts.KeyColumn, "key"}, opts.Fields) {
		if row := s.rowNaming(name); row >= 0 {
			return row
		}
	}
	return -1
}

// rowNaming returns the row that has name as a heading, or -1. It stops looking at the
// first row of data, where the name would be a value.
func (s shape) rowNaming(name string) int {
	if name == "" || numberLike.MatchString(name) {
		return -1
	}
	for i, row := range s.rows[:min(len(s.rows), maxTitleRows+1)] {
		hasName := model.IndexOfName(row, name) >= 0 && len(row) >= s.width
		if hasName && (len(row) > 1 || i == 0 || !s.recurs(i)) {
			return i
		}
		if s.isFull(row) && s.looksLikeData(i) && (s.recurs(i) || !s.headsNumbers(i+1)) {
			break
		}
	}
	return -1
}

// numberLike matches numbers, dates, times and IPv4 addresses.
var numberLike = regexp.MustCompile(`^[-+]?\d[-+\d.,:/ TZeE]*$`)

// looksLikeData reports whether row i has what a header would not: a number, or a cell
// that comes again further down its column.
func (s shape) looksLikeData(i int) bool {
	return slices.ContainsFunc(s.rows[i], numberLike.MatchString) || s.recurs(i)
}

// recurs reports whether a cell of row i comes again further down its column. A repeat of
// the whole row does not count, since each of several joined files has the header.
func (s shape) recurs(i int) bool {
	row := s.rows[i]
	if len(row) == 1 && s.standsOut(row[0]) {
		return false
	}
	for _, later := range s.rows[i+1:] {
		if len(row) > 1 && slices.Equal(row, later) {
			continue
		}
		for column, cell := range row[:min(len(row), len(later))] {
			if cell != "" && cell == later[column] {
				return true
			}
		}
	}
	return false
}

// standsOut reports whether word is a rare exception in a single column of numbers or paths.
func (s shape) standsOut(word string) bool {
	isKey := func(cell string) bool { return numberLike.MatchString(cell) || strings.Contains(cell, "/") }
	occurrences := 0
	for _, row := range s.rows {
		if row[0] == word {
			occurrences++
		} else if !isKey(row[0]) {
			return false
		}
	}
	return !isKey(word) && word != "*" && word != "-" && 2*occurrences <= len(s.rows)
}
