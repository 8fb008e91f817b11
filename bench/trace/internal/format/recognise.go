package format

import (
	"strings"

	"github.com/lru/lru/bench/trace/internal/stream"
)

// fitness says how well a sample suits a format. The format with the highest is chosen.
type fitness int

// The levels of fitness, from the weakest evidence to the strongest.
const (
	unfit         fitness = iota
	fitAnyText            // any text is one key a line
	fitAnyTable           // a field was asked for, so the text has to be some table
	fitSpaced             // the lines have columns between spaces
	fitDelimited          // the lines have columns between delimiters
	fitNumeric            // the lines are all numbers, in one particular layout
	fitKeylessLog         // it is a log, although no field could be the key
	fitLog                // it is a log; the number of its lines is added to this

	fitCertain fitness = 1 << 30 // the text has a mark that only this format has
)

func fitIf(suits bool, fit fitness) fitness {
	if suits {
		return fit
	}
	return unfit
}

// sample is the start of a text.
type sample struct {
	text  []byte
	lines [][]byte
	// claimedBy has, for each line, the name of the format whose isLine claims it, or "".
	claimedBy []string
	table     shape
	opts      Options
}

// recognise guesses the format of a text from its start.
func recognise(text []byte, opts Options) *Format {
	s := &sample{text: text, lines: stream.LinesOf(text), table: delimitedShape(text), opts: opts}
	s.claimedBy = make([]string, len(s.lines))
	for i, line := range s.lines {
		claims := func(f *Format) bool { return f.isLine != nil && f.isLine(line) }
		if f := findFormat(claims); f != nil {
			s.claimedBy[i] = f.Name
		}
	}
	var best *Format
	bestFit := unfit
	for _, f := range All {
		if f.fit == nil {
			continue
		}
		if fit := f.fit(s); fit > bestFit {
			best, bestFit = f, fit
		}
	}
	return best
}

// linesClaimedBy counts the lines that the named format has claimed.
func (s *sample) linesClaimedBy(format string) int {
	n := 0
	for _, name := range s.claimedBy {
		if name == format {
			n++
		}
	}
	return n
}

// hasWantedHeader reports whether the text is a table whose header names a field that is
// wanted. Such a table may quote a log in one of its columns.
func (s *sample) hasWantedHeader() bool {
	return s.table.looksLikeCSV() && s.table.rowNamingAny(s.opts) >= 0
}

// fitOfLog is the fitness of a log whose lines no key resembles, so that 1% of the lines
// are enough.
func (s *sample) fitOfLog(format string) fitness {
	n := s.linesClaimedBy(format)
	if n == 0 || 100*n < len(s.lines) || s.claimedBy[0] != format && s.hasWantedHeader() {
		return unfit
	}
	return fitLog + fitness(n)
}

// isColumnNumber reports whether a field is given by number, as "2" and "1+3" are.
func isColumnNumber(field string) bool {
	return field != "" && strings.Trim(field, "0123456789+ ") == ""
}
