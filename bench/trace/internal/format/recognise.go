package format

import (
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/stream"
)

// fitness is how well a sample suits a format. The highest wins.
type fitness int

const (
	unfit    fitness = iota
	anyText          // one key a line
	anyTable         // a field was asked for, so it has to have some
	spaced           // the rest are by the evidence that they take
	delimited
	numeric
	keyless // a log, although it has no field that could be the key
	likely  // a log; add the number of its lines

	certain fitness = 1 << 30 // it has a mark of its own
)

// sample is the start of a text.
type sample struct {
	text  []byte
	lines [][]byte
	logs  []string // by line: the format whose isLine claims it, or ""
	table shape
	asked Asked
}

// recognise judges the format of a text from its start.
func recognise(text []byte, asked Asked) (best *Format) {
	s := &sample{text: text, lines: stream.LinesOf(text), table: shapeOf(text), asked: asked}
	s.logs = make([]string, len(s.lines))
	for i, line := range s.lines {
		if f := slices.IndexFunc(All, func(f *Format) bool { return f.isLine != nil && f.isLine(line) }); f >= 0 {
			s.logs[i] = All[f].Name
		}
	}
	most := unfit
	for _, f := range All {
		if f.fit != nil {
			if fit := f.fit(s); fit > most {
				best, most = f, fit
			}
		}
	}
	return best
}

// linesOf counts the lines that a log has claimed.
func (s *sample) linesOf(log string) (n int) {
	for _, name := range s.logs {
		if name == log {
			n++
		}
	}
	return n
}

// namesColumns reports whether the text is a table with a heading that is wanted.
// Such a table may quote a log in one of its columns.
func (s *sample) namesColumns() bool { return s.table.looksCSV() && s.table.rowNamingAny(s.asked) >= 0 }

// fitOfLog is for a log that no key looks like, so that a few lines are enough.
func (s *sample) fitOfLog(log string) fitness {
	n := s.linesOf(log)
	if n == 0 || 100*n < len(s.lines) || s.logs[0] != log && s.namesColumns() {
		return unfit
	}
	return likely + fitness(n)
}

func fitIf(suits bool, fit fitness) fitness {
	if suits {
		return fit
	}
	return unfit
}

func isNumbered(name string) bool { return name != "" && strings.Trim(name, "0123456789+ ") == "" }
