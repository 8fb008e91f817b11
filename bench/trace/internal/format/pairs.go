package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// pairs is a log whose lines name their own fields, as those of logfmt and LTSV do.
type pairs struct {
	// split appends the fields of a line.
	split func(fields []pair, line []byte) []pair
	// decode, if not nil, turns a value as it was written into its text.
	decode func(value []byte) []byte
	// adjust, if not nil, corrects what the names seem to say.
	adjust func(*Schema)
}

type pair struct{ name, value []byte }

// fieldsOf is split, with a method and a target for a field that has a whole request.
func (k pairs) fieldsOf(fields []pair, line []byte) []pair {
	fields = k.split(fields[:0], scan.WithoutColour(line))
	for _, f := range fields {
		if string(f.name) == "req" || string(f.name) == "request" {
			if method, rest := scan.FirstWord(k.text(f.value)); isMethod(method) && len(rest) > 1 {
				return append(fields, pair{[]byte("method"), method}, pair{[]byte("uri"), withoutVersion(rest[1:])})
			}
		}
	}
	return fields
}

func (k pairs) text(value []byte) []byte {
	switch {
	case len(value) == 0:
		return nil
	case k.decode != nil:
		return k.decode(value)
	}
	return value
}

func (k pairs) namesIn(lines [][]byte) (names []string) {
	seen := map[string]bool{}
	for _, line := range lines {
		for _, f := range k.fieldsOf(nil, line) {
			if name := string(f.name); !seen[name] && len(names) < mostColumns {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names
}

// fit counts the lines that have a key. Lines of pairs may be keys themselves, or
// columns that are asked for by number.
func (k pairs) fit(s *sample) fitness {
	if slices.ContainsFunc(s.asked.Fields, isNumbered) || s.asked.Header != nil || s.namesColumns() {
		return unfit
	}
	var lines [][]byte
	for i, line := range s.lines {
		if s.logs[i] == "" || s.logs[i] == "http" {
			if n := len(k.fieldsOf(nil, line)); n > 1 || n == 1 && bytes.IndexByte(line, '=') > 0 && hasClock(prefixOf(line)) {
				lines = append(lines, line)
			}
		}
	}
	schema := Schema{Names: k.namesIn(lines)}.withNames()
	key, _, _ := strings.Cut(s.asked.Key, "+")
	lead := fitness(1) // over http, which reads less of such a line
	if key == "" {
		if key = schema.Only; key == "" {
			key, lead = "key", 0
		}
	}
	n := count(lines, func(line []byte) bool { return named(k.namesIn([][]byte{line}), key) >= 0 })
	switch isLog := 2*len(lines) > len(s.lines) && (schema.Time != "" || named(schema.Names, "level") >= 0); {
	case n > 0 && (isLog || 10*n >= len(s.lines)):
		return likely + fitness(n) + lead
	case isLog:
		return keyless
	}
	return unfit
}

func (k pairs) read(p *File) error {
	lines := p.firstLines()
	known := k.namesIn(lines)
	var wanted []string // by cell
	var loose []bool    // by cell: the letter case is not settled
	var found []bool
	s := Schema{Noun: "field", Names: known, Open: true, Label: func(cell int) string { return wanted[cell] }, Whole: func(cell int) bool { return found[cell] }}.withNames()
	s.find = func(name string) int {
		i := namedOrNumbered(known, name)
		if i >= 0 {
			name = known[i]
		}
		if !slices.Contains(wanted, name) {
			wanted, loose, found = append(wanted, name), append(loose, i < 0), append(found, false)
		}
		return slices.Index(wanted, name)
	}
	if k.adjust != nil {
		k.adjust(&s)
	}
	// slog's default logger and Heroku put the time before the fields.
	inPrefix := s.Time == "" && 2*count(lines, func(line []byte) bool { return timeIn(prefixOf(line), nil) != nil }) > len(lines)
	if inPrefix {
		s.Time = "time"
	}
	if err := p.bind(s); err != nil {
		return err
	}
	timeCell := -1
	if inPrefix {
		timeCell = slices.Index(wanted, "time")
	}
	var fields []pair
	cells, key := make([][]byte, len(wanted)), p.bound.Key[0]
	followed := false // the last key was not the end of its line
	return p.eachLine(func(line []byte) error {
		fields = k.fieldsOf(fields, line)
		last := false
		for cell, name := range wanted {
			i := indexOf(fields, name, loose[cell])
			if cells[cell], found[cell] = nil, i >= 0; i >= 0 {
				cells[cell], last = k.text(fields[i].value), last || cell == key && i == len(fields)-1
			}
		}
		if timeCell >= 0 {
			cells[timeCell] = timeIn(prefixOf(line), nil)
		}
		if p.Unended && followed && last {
			return p.reject(skipNoRequest)
		}
		if p.NoKey = SkipNoKey; found[key] {
			p.NoKey, followed = skipEmptyKey, !last
		}
		return p.Rows.Row(cells)
	})
}

// indexOf returns the first field of that name, or -1.
func indexOf(fields []pair, name string, loose bool) int {
	for i := range fields {
		if string(fields[i].name) == name || loose && strings.EqualFold(string(fields[i].name), name) {
			return i
		}
	}
	return -1
}

func prefixOf(line []byte) []byte {
	prefix, _, _ := bytes.Cut(line, []byte("="))
	return prefix
}
