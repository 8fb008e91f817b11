package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// pairSyntax describes a log whose lines are pairs of names and values: logfmt or LTSV.
type pairSyntax struct {
	// split appends the pairs of a line.
	split func(pairs []pair, line []byte) []pair
	// unquote, if not nil, turns a value as it was written into its text.
	unquote func(value []byte) []byte
}

type pair struct{ name, value []byte }

// pairsOf returns the pairs of a line, reusing the buffer. If one holds a whole HTTP
// request, it adds pairs for the method and the target.
func (p pairSyntax) pairsOf(buffer []pair, line []byte) []pair {
	pairs := p.split(buffer[:0], scan.WithoutColour(line))
	for i := range pairs {
		if string(pairs[i].name) != "req" && string(pairs[i].name) != "request" {
			continue
		}
		method, rest := scan.FirstWord(p.text(pairs[i].value))
		if isMethod(method) && len(rest) > 1 {
			return append(pairs,
				pair{name: []byte("method"), value: method},
				pair{name: []byte("uri"), value: withoutVersion(rest[1:])})
		}
	}
	return pairs
}

// text returns the cell for a value.
func (p pairSyntax) text(value []byte) []byte {
	switch {
	case len(value) == 0:
		return nil
	case p.unquote != nil:
		return p.unquote(value)
	}
	return value
}

// namesIn returns the names in some lines, in order of appearance.
func (p pairSyntax) namesIn(lines ...[]byte) []string {
	var names []string
	var pairs []pair
	seen := map[string]bool{}
	for _, line := range lines {
		pairs = p.pairsOf(pairs, line)
		for _, pair := range pairs {
			if !seen[string(pair.name)] && len(names) < maxColumns {
				seen[string(pair.name)] = true
				names = append(names, string(pair.name))
			}
		}
	}
	return names
}

// fit counts the lines that have a key. It is wary, because lines of pairs may also be
// keys themselves, or columns that are asked for by number.
func (p pairSyntax) fit(s *sample) fitness {
	if slices.ContainsFunc(s.opts.Fields, isColumnNumber) || s.opts.Header != nil || s.hasWantedHeader() {
		return unfit
	}
	lines := p.linesOfPairs(s)
	schema := model.Schema{Names: p.namesIn(lines...)}
	schema.InferFields()

	key, _, _ := strings.Cut(s.opts.KeyColumn, "+")
	if key == "" {
		key = schema.FallbackKey
	}
	// With a key that was named or is a request's target, this format wins a tie with
	// http, which reads less of such a line.
	tieBreak := fitness(1)
	if key == "" {
		key = "key"
		tieBreak = 0
	}

	withKey := countLines(lines, func(line []byte) bool { return model.IndexOfName(p.namesIn(line), key) >= 0 })
	isLog := 2*len(lines) > len(s.lines) && (schema.Time != "" || model.IndexOfName(schema.Names, "level") >= 0)
	switch {
	case withKey > 0 && (isLog || 10*withKey >= len(s.lines)):
		return fitLog + fitness(withKey) + tieBreak
	case isLog:
		return fitKeylessLog
	}
	return unfit
}

// linesOfPairs returns the lines that have several pairs, or one after a time, and that no
// stricter format has claimed.
func (p pairSyntax) linesOfPairs(s *sample) [][]byte {
	var lines [][]byte
	var pairs []pair
	for i, line := range s.lines {
		if s.claimedBy[i] != "" && s.claimedBy[i] != "http" {
			continue
		}
		pairs = p.pairsOf(pairs, line)
		if len(pairs) > 1 || len(pairs) == 1 && bytes.IndexByte(line, '=') > 0 && hasClock(beforePairs(line)) {
			lines = append(lines, line)
		}
	}
	return lines
}

// beforePairs returns the prefix of a line, with the first name.
func beforePairs(line []byte) []byte {
	prefix, _, _ := bytes.Cut(line, []byte("="))
	return prefix
}

// pairReader turns lines of pairs into rows.
type pairReader struct {
	*File
	syntax pairSyntax
	// schema may be changed until bindSchema is called.
	schema model.Schema
	named  namedCells
	// pairs are those of the current line.
	pairs []pair
	// expectsMore says that other pairs followed the key in the last line that had one.
	expectsMore bool
}

func newPairReader(f *File, syntax pairSyntax) *pairReader {
	r := &pairReader{File: f, syntax: syntax}
	names := syntax.namesIn(f.firstLines()...)
	r.schema.Names = names
	r.schema.InferFields()
	r.schema.Find = func(field string) int {
		if i := model.IndexOfField(names, field); i >= 0 {
			return r.named.cellFor(names[i], false)
		}
		return r.named.cellFor(field, true)
	}
	return r
}

func (r *pairReader) bindSchema() error {
	hasPrefixTime := func() bool { return mostBeginWithTime(r.firstLines(), beforePairs) }
	return r.named.bind(r.File, r.schema, hasPrefixTime)
}

// readAll reads the whole file.
func (r *pairReader) readAll() error {
	if err := r.bindSchema(); err != nil {
		return err
	}
	return r.eachLine(func(line []byte) error {
		if !r.setCells(&r.row, line) {
			return r.reject(model.RejectNotRequest)
		}
		return r.addRow(r.row.Cells)
	})
}

// setCells sets the cells of a row from the last line read. It reports false if the line
// seems to have been cut within its key.
func (r *pairReader) setCells(row *model.Row, line []byte) bool {
	r.pairs = r.syntax.pairsOf(r.pairs, line)
	keyCell := r.binding.Key[0]
	keyIsLast := false
	for cell := range r.named.fields {
		field := &r.named.fields[cell]
		if field.onlySampled && !row.Sampled {
			continue
		}
		i := indexOfPair(r.pairs, field.name, field.anyCase)
		row.Present[cell] = i >= 0
		row.Cells[cell] = nil
		if i >= 0 {
			row.Cells[cell] = r.syntax.text(r.pairs[i].value)
			keyIsLast = keyIsLast || cell == keyCell && i == len(r.pairs)-1
		}
	}
	if r.named.needsPrefixTime(row) {
		row.Cells[r.named.prefixTime] = findTime(beforePairs(line))
	}
	if r.in.Unterminated && r.expectsMore && keyIsLast {
		return false
	}
	if row.Present[keyCell] {
		r.expectsMore = !keyIsLast
	}
	return true
}

// indexOfPair returns the index of the first pair with that name, or -1.
func indexOfPair(pairs []pair, name string, anyCase bool) int {
	for i := range pairs {
		if string(pairs[i].name) == name || anyCase && strings.EqualFold(string(pairs[i].name), name) {
			return i
		}
	}
	return -1
}
