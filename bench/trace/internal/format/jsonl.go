package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/valyala/fastjson"

	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// jsonl is one JSON value a line.
var jsonl = Format{Name: "jsonl", extensions: []string{".jsonl", ".ndjson"}, isLine: isRecord, fit: fitJSONL, read: readJSONL}

func fitJSONL(s *sample) fitness {
	if len(s.lines) == 0 {
		return unfit
	}
	if isDocument(s.text, s.asked) || s.lines[0][0] == '{' && len(s.lines[0]) > stream.HeadBytes/2 { // too long to be whole
		return certain
	}
	// Keys may be JSON, so a few lines are not enough.
	n := s.linesOf("jsonl")
	enough := s.logs[0] == "jsonl" || (2*n >= len(s.lines) || n > 0 && hasKeyField(s.lines, s.asked)) && !s.namesColumns()
	return fitIf(enough, likely+fitness(n))
}

// documentStart matches the first line of a whole JSON document.
var documentStart = regexp.MustCompile(`^\s*(?:[\[{][ \t\r]*(?:\n|$)|\[\s*\{)`)

// isDocument reports whether the text is one JSON value that holds all the requests.
// Read as lines, it would give figures that mean nothing.
func isDocument(sample []byte, asked Asked) bool {
	if documentStart.Match(sample) {
		return true
	}
	if sample = bytes.TrimSpace(sample); !scan.HasPrefix(sample, "[") {
		return false
	}
	var items []json.RawMessage
	d := json.NewDecoder(bytes.NewReader(sample))
	if err := d.Decode(&items); err != nil {
		return errors.Is(err, io.ErrUnexpectedEOF) && len(sample) > stream.HeadBytes/2
	}
	return int(d.InputOffset()) == len(sample) && len(items) > 1 && (asked.Key == "" || bytes.Contains(sample, []byte("\n")))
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
	prefix = scan.WithoutColour(prefix)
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

func hasKeyField(lines [][]byte, asked Asked) bool {
	objects := slices.DeleteFunc(recordsIn(lines), func(r *fastjson.Value) bool { return r.GetObject() == nil })
	s := Schema{Names: pathsOf(objects)}.withNames()
	return named(s.Names, cmp.Or(asked.Key, s.Only, "key")) >= 0
}

// readJSONL settles the fields from the first records, and then finds them by name,
// so that their order may vary.
func readJSONL(p *File) error {
	sample := p.SampleOf(stream.MaxLineBytes + len("\r\n"))
	if isDocument(sample, p.Asked) {
		return p.AtLine(1, errors.New("one JSON document or array, where a record a line is needed: convert it, as with jq -c '.[]'"))
	}
	f := newJSONFields(recordsIn(stream.LinesOf(sample)))
	if err := f.bind(p); err != nil {
		return err
	}
	parser, act := new(fastjson.Parser), new(Act)
	return p.eachLine(func(line []byte) error {
		value, _ := valueIn(parser, line)
		if value == nil {
			return p.reject(skipNotJSON)
		}
		cells := f.cellsOf(value)
		if p.NoKey = SkipNoKey; f.found[p.bound.Key[0]] {
			p.NoKey = skipEmptyKey
		}
		if !f.recorded {
			return p.Rows.Row(cells)
		}
		if !readEvent(value, act) {
			return p.reject(skipNoRequest)
		}
		return p.Rows.Command(cells, act)
	})
}

// eventMember marks the lines of a recorder that was asked for events.
const eventMember = "lru_event"

var recordedOps = map[string]Op{"": Get, "read": Get, "write": Set, "delete": Delete, "purge": Flush}

func readEvent(record *fastjson.Value, act *Act) (ok bool) {
	*act = Act{TTL: time.Duration(max(record.GetInt64("ttl_ns"), 0)), Scope: 1}
	act.Op, ok = recordedOps[string(record.GetStringBytes(eventMember))]
	return ok
}
