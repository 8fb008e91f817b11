package trace

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
)

func parseLines(p *parser) error {
	if lines := linesOf(p.sample()); p.guessed && !p.warnedOfLines {
		if example := looksLikeRows(lines); example != nil {
			p.warnedOfLines = true
			p.warn("These lines look like columns, as in %s, and each was read whole as a key. Give --key-column with the number of the key, "+
				"or a --pattern. If each whole line is a key, give --format lines.", excerpt(example))
		}
	}
	return p.eachLine(func(line []byte) error {
		if string(line) == "*" {
			return p.addMark()
		}
		return p.addText(line)
	})
}

var timeOfDay = regexp.MustCompile(`\b\d\d:\d\d:\d\d|\dT\d\d:\d\d|\b1\d{9}\.\d{3}`)

// looksLikeRows returns one of the lines if they seem to have several fields. A key
// may have spaces and numbers, but it has no clock, and it tends to come again.
func looksLikeRows(lines [][]byte) (example []byte) {
	var rows [][]string
	distinct, timed := map[string]bool{}, 0
	for _, line := range lines {
		row := textOf(bytes.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' || r == '|' || r == ',' || r == ';' }))
		if distinct[string(line)], rows = true, append(rows, row); len(row) > 1 && timeOfDay.Match(line) {
			timed++
		}
	}
	s, novelty := newShape(' ', rows), float64(len(distinct))/float64(len(lines))
	if 2*timed > len(lines) && novelty > 0.5 || s.tabular() && 2*s.regular > len(lines) && s.hasMeasures(novelty) {
		return lines[len(lines)/2]
	}
	return nil
}

// hasMeasures reports whether a column counts up beside one that repeats, or most are
// numbers. novelty is the share of the lines that are distinct.
func (s shape) hasMeasures(novelty float64) bool {
	s.rows = slices.DeleteFunc(s.rows, func(row []string) bool { return len(row) != s.width })
	numbers, clocks, repeating := 0, 0, 0
	for column := range s.width {
		numeric, rising, values := s.survey(column)
		switch {
		case rising && (values > 2 || values == len(s.rows)) && values > 1:
			clocks++
		case values > 1 && values < len(s.rows):
			repeating++
		}
		if numeric {
			numbers++
		}
	}
	return clocks > 0 && (repeating > 0 && novelty > 0.5 || numbers == s.width) || 2*numbers > s.width && novelty > 0.8
}

// survey reports whether a column is all numbers, whether they never fall, and how
// many values it has.
func (s shape) survey(column int) (numeric, rising bool, values int) {
	seen, last, words := map[string]bool{}, 0.0, 0
	rising = true
	for i, row := range s.rows {
		x, err := strconv.ParseFloat(row[column], 64)
		if err != nil && i == 0 && len(s.rows) > 2 {
			continue // a header
		} else if err != nil {
			words++
		}
		seen[row[column]], rising, last = true, rising && x >= last, x
	}
	if words > 0 {
		seen[s.rows[0][column]] = true
	}
	return words == 0, words == 0 && rising, len(seen)
}
