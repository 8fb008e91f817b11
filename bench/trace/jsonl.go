package trace

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/tidwall/gjson"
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

// valueIn returns the JSON in a line, or nil. An object may follow a prefix.
func valueIn(line []byte) []byte {
	if isJSON(line) {
		return line
	}
	if i := bytes.IndexByte(line, '{'); i > 0 && endsPrefix(line[:i]) && isJSON(line[i:]) {
		return line[i:]
	}
	return nil
}

func endsPrefix(prefix []byte) bool {
	prefix = withoutColour(prefix)
	return len(prefix) == 0 || bytes.IndexByte([]byte(" \t|"), prefix[len(prefix)-1]) >= 0
}

// isJSON allows NaN and Infinity, which Python writes.
func isJSON(text []byte) bool {
	if gjson.ValidBytes(text) {
		return true
	}
	return text[0] == '{' && gjson.ValidBytes(bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("NaN"), []byte("0")), []byte("Infinity"), []byte("0")))
}

// isRecord allows only the prefixes that logs have, since a key may end in JSON.
func isRecord(line []byte) bool {
	value := valueIn(line)
	prefix := line[:len(line)-len(value)]
	return hasPrefix(value, "{") && (len(prefix) == 0 || bytes.Contains(prefix, []byte(" |")) || timeOfDay.Match(prefix))
}

func recordsIn(lines [][]byte) (records []gjson.Result) {
	for _, line := range lines {
		if value := valueIn(line); value != nil {
			records = append(records, gjson.ParseBytes(value))
		}
	}
	return records
}

func hasKeyField(lines [][]byte, opts Options) bool {
	objects := slices.DeleteFunc(recordsIn(lines), func(r gjson.Result) bool { return !r.IsObject() })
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
	return p.eachLine(func(line []byte) error {
		value := valueIn(line)
		if value == nil {
			return p.reject(skipNotJSON)
		}
		cells := f.cellsOf(gjson.ParseBytes(value))
		if p.noKey = skipNoKey; f.found[p.key[0]].Exists() {
			p.noKey = skipEmptyKey
		}
		// Unlike a cell of a table, a field that is missing is not an empty one.
		if len(p.key) > 1 && slices.ContainsFunc(p.key, func(cell int) bool { return !f.found[cell].Exists() }) {
			p.note(cells)
			return p.reject(skipNoKey)
		}
		return p.addRow(cells)
	})
}
