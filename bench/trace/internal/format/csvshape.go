package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// shape is what the first lines of a table say about it.
type shape struct {
	delimiter rune
	rows      [][]string // without the empty ones
	width     int        // the commonest number of cells
	regular   int        // how many rows have that many
}

// mostTitles is how many rows may stand above a header.
const mostTitles = 20

// shapeOf takes the delimiter that splits the most rows alike.
func shapeOf(sample []byte) shape {
	best := split(sample, ',')
	for _, delimiter := range []rune{';', '\t'} {
		// On a tie the comma loses: it is the one that turns up inside cells.
		if s := split(sample, delimiter); s.tabular() && (!best.tabular() || s.regular >= best.regular) {
			best = s
		}
	}
	return best
}

func split(sample []byte, delimiter rune) shape {
	r := newCSVReader(bytes.NewReader(sample), delimiter)
	r.LazyQuotes = true
	rows, _ := r.ReadAll() // lazy quotes leave nothing to go wrong
	s := newShape(delimiter, rows)
	if delimiter != '\t' || !bytes.Contains(sample, []byte(`"`)) {
		return s
	}
	// Between tabs, a quote may be text.
	rows = nil
	for line := range strings.Lines(string(sample)) {
		rows = append(rows, strings.Split(strings.ReplaceAll(line, `"`, ""), "\t"))
	}
	if plain := newShape(delimiter, rows); plain.tabular() && plain.regular > s.regular {
		return plain
	}
	return s
}

func newShape(delimiter rune, rows [][]string) shape {
	s := shape{delimiter: delimiter}
	widths := map[int]int{}
	for _, row := range rows {
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		if filled(row) == 0 {
			continue
		}
		s.rows = append(s.rows, row)
		if widths[len(row)]++; widths[len(row)] >= s.regular {
			s.width, s.regular = len(row), widths[len(row)]
		}
	}
	return s
}

func (s shape) tabular() bool { return s.width > 1 }

// looksCSV wants every row but the titles to be split, or a header "key".
func (s shape) looksCSV() bool {
	if !s.tabular() {
		return len(s.rows) > 0 && s.rowNaming("key") == 0
	}
	first := slices.IndexFunc(s.rows, func(row []string) bool { return len(row) == s.width })
	if s.rowNaming("key") >= 0 {
		return true
	}
	return first <= mostTitles && 10*s.regular >= 9*(len(s.rows)-first) && (first == 0 || !s.looksLikeData(first))
}

// findHeader returns the number of rows above the table, and whether the table
// begins with a header.
func (s shape) findHeader(asked Asked) (above int, hasHeader bool) {
	if len(s.rows) == 0 || asked.Header != nil && !*asked.Header {
		return 0, false
	}
	if row := s.rowNamingAny(asked); row >= 0 {
		return row, true
	}
	above = slices.IndexFunc(s.rows, s.full)
	if above < 0 || above > mostTitles || above > 0 && s.looksLikeData(0) {
		above = 0
	}
	if !s.looksLikeData(above) && s.headsNumbers(above+1) {
		above++ // a title as wide as the table
	}
	return above, asked.Header != nil || !s.looksLikeData(above)
}

// full reports whether a row could be a header. A title fills fewer cells, even
// when it is padded to the table's width.
func (s shape) full(row []string) bool { return len(row) >= s.width && filled(row) >= min(s.width, 2) }

// headsNumbers reports whether row i is all words, over a column of numbers.
func (s shape) headsNumbers(i int) bool {
	if i+1 >= len(s.rows) || s.looksLikeData(i) || !s.full(s.rows[i]) || slices.Contains(s.rows[i], "") {
		return false
	}
	for column := range s.width {
		if !slices.ContainsFunc(s.rows[i+1:], func(row []string) bool { return column >= len(row) || !numberLike.MatchString(row[column]) }) {
			return true
		}
	}
	return false
}

// rowNamingAny returns the row that names "key" or a column that was asked for, or -1.
func (s shape) rowNamingAny(asked Asked) int {
	for _, name := range slices.Concat([]string{asked.Key, "key"}, asked.Fields) {
		if row := s.rowNaming(name); row >= 0 {
			return row
		}
	}
	return -1
}

// rowNaming returns the row that has name as a heading, or -1.
func (s shape) rowNaming(name string) int {
	if name == "" || numberLike.MatchString(name) {
		return -1
	}
	for i, row := range s.rows[:min(len(s.rows), mostTitles+1)] {
		column := named(row, name)
		if column >= 0 && len(row) >= s.width && (len(row) > 1 || i == 0 || !s.recurs(i)) {
			return i
		}
		if s.full(row) && s.looksLikeData(i) && (s.recurs(i) || !s.headsNumbers(i+1)) {
			break
		}
	}
	return -1
}

// numberLike matches numbers, dates, times and addresses.
var numberLike = regexp.MustCompile(`^[-+]?\d[-+\d.,:/ TZeE]*$`)

// looksLikeData reports whether a row has what a header would not: a number,
// or a cell that comes again further down its column.
func (s shape) looksLikeData(i int) bool {
	return slices.ContainsFunc(s.rows[i], numberLike.MatchString) || s.recurs(i)
}

func (s shape) recurs(i int) bool {
	row := s.rows[i]
	if len(row) == 1 && s.standsOut(row[0]) {
		return false // it heads each of several files that were joined
	}
	for _, later := range s.rows[i+1:] {
		for column, cell := range row[:min(len(row), len(later))] {
			if cell != "" && cell == later[column] && (len(row) == 1 || !slices.Equal(row, later)) {
				return true
			}
		}
	}
	return false
}

// standsOut reports whether word is rare in a single column of numbers or paths.
func (s shape) standsOut(word string) bool {
	isKey := func(cell string) bool { return numberLike.MatchString(cell) || strings.Contains(cell, "/") }
	same := 0
	for _, row := range s.rows {
		if row[0] == word {
			same++
		} else if !isKey(row[0]) {
			return false
		}
	}
	return !isKey(word) && word != "*" && word != "-" && 2*same <= len(s.rows)
}
