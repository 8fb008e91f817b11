package trace

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/valyala/fastjson"
)

// documentStart matches the first line of a whole JSON document.
var documentStart = regexp.MustCompile(`^\s*(?:[\[{][ \t\r]*(?:\n|$)|\[\s*\{)`)

// isDocument reports whether the text is one JSON value that holds all the requests.
// Read as lines, it would give figures that mean nothing.
func isDocument(sample []byte, opts Options) bool {
	if documentStart.Match(sample) {
		return true
	}
	if sample = bytes.TrimSpace(sample); !hasPrefix(sample, "[") {
		return false
	}
	var items []json.RawMessage
	d := json.NewDecoder(bytes.NewReader(sample))
	if err := d.Decode(&items); err != nil {
		return errors.Is(err, io.ErrUnexpectedEOF) && len(sample) > headBytes/2
	}
	return int(d.InputOffset()) == len(sample) && len(items) > 1 && (opts.KeyColumn == "" || bytes.Contains(sample, []byte("\n")))
}

// valueIn returns the JSON in a line, or nil, and what comes before it. Only an
// object may have a prefix. The parser allows NaN and Inf, but not Infinity, which
// Python writes.
func valueIn(parser *fastjson.Parser, line []byte) (value *fastjson.Value, prefix []byte) {
	if i := bytes.IndexByte(line, '{'); i > 0 && endsPrefix(line[:i]) {
		if value, err := parser.ParseBytes(line[i:]); err == nil {
			return value, line[:i]
		}
	}
	value, err := parser.ParseBytes(line)
	if err != nil && line[0] == '{' && bytes.Contains(line, []byte("Infinity")) {
		value, _ = parser.ParseBytes(infinity.ReplaceAllFunc(line, func(token []byte) []byte { return bytes.TrimSuffix(token, []byte("inity")) }))
	}
	return value, nil
}

// infinity matches strings too, so as to leave them alone.
var infinity = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|Infinity`)

func endsPrefix(prefix []byte) bool {
	prefix = withoutColour(prefix)
	return len(prefix) == 0 || bytes.IndexByte([]byte(" \t|"), prefix[len(prefix)-1]) >= 0
}

// isRecord allows only the prefixes that logs have, since a key may end in JSON.
func isRecord(line []byte) bool {
	if line[len(line)-1] != '}' {
		return false
	}
	value, prefix := valueIn(new(fastjson.Parser), line)
	return value.GetObject() != nil && (len(prefix) == 0 || bytes.Contains(prefix, []byte(" |")) || timeOfDay.Match(prefix))
}

func recordsIn(lines [][]byte) (records []*fastjson.Value) {
	for _, line := range lines {
		if value, _ := valueIn(new(fastjson.Parser), line); value != nil {
			records = append(records, value)
		}
	}
	return records
}

func hasKeyField(lines [][]byte, opts Options) bool {
	objects := slices.DeleteFunc(recordsIn(lines), func(r *fastjson.Value) bool { return r.GetObject() == nil })
	return named(pathsOf(objects), cmp.Or(opts.KeyColumn, "key")) >= 0
}

// parseJSONL settles the fields from the first records, and then finds them by name,
// so that their order may vary.
func parseJSONL(p *parser) error {
	sample := p.sampleOf(MaxLineBytes + len("\r\n"))
	if isDocument(sample, p.opts) {
		return atLine(1, errors.New("one JSON document or array, where a record a line is needed: convert it, as with jq -c '.[]'"))
	}
	f := newJSONFields(recordsIn(linesOf(sample)))
	if err := f.bind(p); err != nil {
		return err
	}
	parser := new(fastjson.Parser)
	return p.eachLine(func(line []byte) error {
		value, _ := valueIn(parser, line)
		if value == nil {
			return p.reject(skipNotJSON)
		}
		cells := f.cellsOf(value)
		if p.noKey = skipNoKey; f.found[p.key[0]] {
			p.noKey = skipEmptyKey
		}
		// Unlike a cell of a table, a field that is missing is not an empty one.
		if len(p.key) > 1 && slices.ContainsFunc(p.key, func(cell int) bool { return !f.found[cell] }) {
			p.note(cells)
			return p.reject(skipNoKey)
		}
		return p.addRow(cells)
	})
}
