package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// linesFormat is one key a line. It fits any text, so most of this file is about noticing
// that the lines are really rows of some log.
var linesFormat = Format{Name: "lines", keysOnly: true, fit: func(*sample) fitness { return fitAnyText }, read: readLines}

func readLines(f *File) error {
	if f.guessed {
		if example := findRowOfFields(f.firstLines()); example != nil {
			f.warnf("These lines look like columns, as in %s, and each was read whole as a key. "+
				"Give --key-column with the number of the key, or a --pattern. If each whole line is a key, give --format lines.",
				phrase.Excerpt(example))
		}
	}
	key := &f.row.Key
	return f.eachLine(func(line []byte) error {
		key.Kind, key.Text = model.TextKey, line
		if string(line) == "*" {
			key.Kind = model.StarKey
		}
		return f.addKey()
	})
}

// findRowOfFields returns one of the lines if they seem to have several fields, and
// otherwise nil. A key may contain spaces and numbers, but it has no time, counter,
// operation or memory address beside them.
func findRowOfFields(lines [][]byte) []byte {
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t|,;", r) }
	var rows [][]string
	var clocks []string
	repeats := map[string]int{}
	for _, line := range lines {
		row := toStrings(bytes.FieldsFunc(line, isSeparator))
		rows = append(rows, row)
		repeats[string(line)]++
		if len(row) > 1 && timeOfDay.Match(line) {
			clocks = append(clocks, string(timeOfDay.Find(line)))
		}
	}
	distinctShare := float64(len(repeats)) / float64(len(lines))
	hasTimes := 2*len(clocks) > len(lines) && (distinctShare > 0.5 || slices.IsSorted(clocks))
	s := newShape(' ', rows)
	if hasTimes || s.isTable() && 2*s.regularRows > len(lines) && s.hasLogColumns(distinctShare) {
		return lines[len(lines)/2]
	}
	return findNumberedMessage(lines, rows, repeats)
}

// findNumberedMessage looks for a common kind of line that never repeats, among others
// that do. That is a log in which one message has a counter or an ID. rows has the words
// of each line, and repeats says how often each line occurs.
func findNumberedMessage(lines [][]byte, rows [][]string, repeats map[string]int) []byte {
	const minWords, minLines = 3, 3
	// Lines are of one kind if they have as many words, and begin alike apart from digits.
	type kind struct {
		words int
		start string
	}
	kindOf := func(row []string) kind {
		return kind{words: len(row), start: digits.ReplaceAllString(row[0], "")}
	}
	counts := map[kind]int{}
	isRuledOut := map[kind]bool{}
	for i, row := range rows {
		if len(row) < minWords {
			continue
		}
		k := kindOf(row)
		counts[k]++
		if repeats[string(lines[i])] > 1 || !digits.Match(lines[i]) {
			isRuledOut[k] = true
		}
	}
	repeated := countLines(lines, func(line []byte) bool { return repeats[string(line)] > 1 })
	for i, row := range rows {
		if len(row) < minWords {
			continue
		}
		k := kindOf(row)
		isCommon := counts[k] >= minLines && 10*counts[k] >= len(lines)
		othersRepeat := repeated > 0 && 2*repeated >= len(lines)-counts[k]
		if isCommon && othersRepeat && !isRuledOut[k] {
			return lines[i]
		}
	}
	return nil
}

var (
	digits        = regexp.MustCompile(`\d+`)
	memoryAddress = regexp.MustCompile(`^0[xX][[:xdigit:]]+$`)
)

// hasLogColumns reports whether the columns are those of a log: one holds addresses or
// operations, one counts up beside another that repeats, or most are numbers.
// distinctShare is the fraction of the lines that are distinct.
func (s shape) hasLogColumns(distinctShare float64) bool {
	const maxOperations = 4
	s.rows = slices.DeleteFunc(s.rows, func(row []string) bool { return len(row) != s.width })
	var numeric, counters, repeating int
	for column := range s.width {
		c := s.summarise(column)
		hasFewValues := c.values > 1 && c.values <= maxOperations && 2*c.values <= len(s.rows)
		if s.allCells(column, memoryAddress.MatchString) || hasFewValues && s.allCells(column, isOperation) {
			return true
		}
		switch {
		case c.rising && c.values > 1 && (c.values > 2 || c.values == len(s.rows)):
			counters++
		case c.values > 1 && c.values < len(s.rows):
			repeating++
		}
		if c.numeric {
			numeric++
		}
	}
	return counters > 0 && repeating > 0 || numeric == s.width || 2*numeric > s.width && distinctShare > 0.8
}

// columnSummary describes the values of a column.
type columnSummary struct {
	numeric bool // all are numbers, apart from a header
	rising  bool // they are numbers that never decrease
	values  int  // the number of distinct ones
}

func (s shape) summarise(column int) columnSummary {
	summary := columnSummary{numeric: true, rising: true}
	seen := map[string]bool{}
	previous := 0.0
	for i, row := range s.rows {
		x, err := strconv.ParseFloat(row[column], 64)
		if err != nil && i == 0 && len(s.rows) > 2 {
			continue // it may be a header
		}
		seen[row[column]] = true
		summary.numeric = summary.numeric && err == nil
		summary.rising = summary.rising && err == nil && x >= previous
		previous = x
	}
	if !summary.numeric {
		seen[s.rows[0][column]] = true // among words, the first is no header
	}
	summary.values = len(seen)
	return summary
}

func (s shape) allCells(column int, test func(string) bool) bool {
	return !slices.ContainsFunc(s.rows, func(row []string) bool { return !test(row[column]) })
}

// isOperation also accepts a single letter, such as the l and s of loads and stores.
func isOperation(word string) bool {
	return len(word) == 1 && scan.IsLetter(word[0]) || model.IsVerb(strings.ToLower(word))
}
