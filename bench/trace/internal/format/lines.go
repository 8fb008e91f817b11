package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// keyLines is one key a line.
var keyLines = Format{Name: "lines", bare: true, fit: func(*sample) fitness { return anyText }, read: readLines}

func readLines(p *File) error {
	if p.guessed {
		if example := looksLikeRows(p.firstLines()); example != nil {
			p.warn("These lines look like columns, as in %s, and each was read whole as a key. Give --key-column with the number of the key, "+
				"or a --pattern. If each whole line is a key, give --format lines.", phrase.Excerpt(example))
		}
	}
	key, mark := Key{}, Key{Kind: Mark}
	return p.eachLine(func(line []byte) error {
		if key.Text = line; string(line) == "*" {
			return p.Rows.Key(&mark)
		}
		return p.Rows.Key(&key)
	})
}

// looksLikeRows returns one of the lines if they seem to have several fields. A key
// may have spaces and numbers, but it has no clock, no verb and no address beside them.
func looksLikeRows(lines [][]byte) (example []byte) {
	var rows [][]string
	var clocks []string
	distinct := map[string]bool{}
	for _, line := range lines {
		row := textOf(bytes.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' || r == '|' || r == ',' || r == ';' }))
		distinct[string(line)], rows = true, append(rows, row)
		if len(row) > 1 && timeOfDay.Match(line) {
			clocks = append(clocks, string(timeOfDay.Find(line)))
		}
	}
	s, novelty := newShape(' ', rows), float64(len(distinct))/float64(len(lines))
	timed := 2*len(clocks) > len(lines) && (novelty > 0.5 || slices.IsSorted(clocks))
	if timed || s.tabular() && 2*s.regular > len(lines) && s.hasMeasures(novelty) {
		return lines[len(lines)/2]
	}
	return nil
}

// hasMeasures reports whether a column counts up beside one that repeats, most are
// numbers, or one holds addresses or operations. novelty is the share of the lines that are distinct.
func (s shape) hasMeasures(novelty float64) bool {
	s.rows = slices.DeleteFunc(s.rows, func(row []string) bool { return len(row) != s.width })
	numbers, clocks, repeating := 0, 0, 0
	for column := range s.width {
		numeric, rising, values := s.survey(column)
		if s.all(column, address.MatchString) || values > 1 && values <= 4 && 2*values <= len(s.rows) && s.all(column, isOperation) {
			return true
		}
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
	return clocks > 0 && repeating > 0 || numbers == s.width || 2*numbers > s.width && novelty > 0.8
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

var address = regexp.MustCompile(`^0[xX][[:xdigit:]]+$`)

func (s shape) all(column int, is func(string) bool) bool {
	return !slices.ContainsFunc(s.rows, func(row []string) bool { return !is(row[column]) })
}

// isOperation allows a letter, such as the l and s of loads and stores.
func isOperation(word string) bool {
	return len(word) == 1 && scan.IsLetter(word[0]) || slices.Contains(Verbs, strings.ToLower(word))
}

// Verbs are what a column of operations holds.
var Verbs = strings.Fields("get gets read head load set add replace cas append prepend delete del incr decr write put post store")
