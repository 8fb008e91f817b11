package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/valyala/fastjson"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// jsonlFormat is JSON Lines: one value a line, perhaps after a prefix.
var jsonlFormat = Format{Name: "jsonl", extensions: []string{".jsonl", ".ndjson"}, isLine: isJSONRecord, fit: fitJSONL, read: readJSONL}

func fitJSONL(s *sample) fitness {
	if len(s.lines) == 0 {
		return unfit
	}
	// A long first record does not parse, because the sample cuts it.
	startsWithLongRecord := s.lines[0][0] == '{' && len(s.lines[0]) > stream.HeadBytes/2
	if startsWithLongRecord || isJSONDocument(s.text, s.opts) {
		return fitCertain
	}
	// Keys may be JSON too, so a few such lines are not enough.
	records := s.linesClaimedBy("jsonl")
	if s.claimedBy[0] == "jsonl" {
		return fitLog + fitness(records)
	}
	isLog := 2*records >= len(s.lines) || records > 0 && hasKeyField(s.lines, s.opts)
	return fitIf(isLog && !s.hasWantedHeader(), fitLog+fitness(records))
}

// documentStart matches the start of an indented JSON document, or of an array of objects.
var documentStart = regexp.MustCompile(`^\s*(?:[\[{][ \t\r]*(?:\n|$)|\[\s*\{)`)

// isJSONDocument reports whether the text is one JSON value that holds all the requests.
// Read as lines, it would give figures that mean nothing.
func isJSONDocument(sample []byte, opts Options) bool {
	if documentStart.Match(sample) {
		return true
	}
	sample = bytes.TrimSpace(sample)
	if !scan.HasPrefix(sample, "[") {
		return false
	}
	var items []json.RawMessage
	decoder := json.NewDecoder(bytes.NewReader(sample))
	if err := decoder.Decode(&items); err != nil {
		return errors.Is(err, io.ErrUnexpectedEOF) && len(sample) > stream.HeadBytes/2
	}
	// An array on one line is a row if the user asks for one of its columns.
	isRow := opts.KeyColumn != "" && !bytes.Contains(sample, []byte("\n"))
	return int(decoder.InputOffset()) == len(sample) && len(items) > 1 && !isRow
}

// parseJSONLine returns the JSON value in a line, or nil, and the prefix before it. Only
// an object may have a prefix.
func parseJSONLine(parser *fastjson.Parser, line []byte) (value *fastjson.Value, prefix []byte) {
	if brace := bytes.IndexByte(line, '{'); brace > 0 && isWholePrefix(line[:brace]) {
		if value, err := parser.ParseBytes(line[brace:]); err == nil {
			return value, line[:brace]
		}
	}
	value, err := parser.ParseBytes(line)
	if err != nil && line[0] == '{' && bytes.Contains(line, []byte("Infinity")) {
		// Python writes Infinity, and the parser knows only Inf.
		shorten := func(token []byte) []byte { return bytes.TrimSuffix(token, []byte("inity")) }
		value, _ = parser.ParseBytes(stringOrInfinity.ReplaceAllFunc(line, shorten))
	}
	return value, nil
}

// stringOrInfinity matches strings too, so that an Infinity within one is left alone.
var stringOrInfinity = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|Infinity`)

// isWholePrefix reports whether text ends in a separator, and not in the middle of a word.
func isWholePrefix(text []byte) bool {
	text = scan.WithoutColour(text)
	return len(text) == 0 || strings.IndexByte(" \t|", text[len(text)-1]) >= 0
}

// isJSONRecord allows only the prefixes that logs have, since a key may end in JSON.
func isJSONRecord(line []byte) bool {
	if line[len(line)-1] != '}' {
		return false
	}
	value, prefix := parseJSONLine(new(fastjson.Parser), line)
	return value.GetObject() != nil && (len(prefix) == 0 || bytes.Contains(prefix, []byte(" |")) || timeOfDay.Match(prefix))
}

// parseJSONLines returns the values of those lines that have one.
func parseJSONLines(lines [][]byte) []*fastjson.Value {
	var records []*fastjson.Value
	for _, line := range lines {
		if value, _ := parseJSONLine(new(fastjson.Parser), line); value != nil {
			records = append(records, value)
		}
	}
	return records
}

// hasKeyField reports whether the objects among some lines have a field for the key.
func hasKeyField(lines [][]byte, opts Options) bool {
	objects := slices.DeleteFunc(parseJSONLines(lines), func(v *fastjson.Value) bool { return v.GetObject() == nil })
	schema := model.Schema{Names: pathsOf(objects)}
	schema.InferFields()
	return model.IndexOfName(schema.Names, cmp.Or(opts.KeyColumn, schema.FallbackKey, "key")) >= 0
}

// readJSONL learns the fields from the first records. It then finds them by name, so
// their order may vary.
func readJSONL(f *File) error {
	sample := f.in.SampleOf(stream.MaxLineBytes + len("\r\n"))
	if isJSONDocument(sample, f.opts) {
		return f.errorAt(1, errors.New("one JSON document or array, where a record a line is needed: convert it, as with jq -c '.[]'"))
	}
	fields := newJSONFields(stream.LinesOf(sample))
	if err := fields.bind(f); err != nil {
		return err
	}
	if fields.hasEvents {
		f.row.Action = new(model.Action)
	}
	var parser fastjson.Parser
	return f.eachLine(func(line []byte) error {
		record, prefix := parseJSONLine(&parser, line)
		if record == nil {
			return f.reject(model.RejectNotJSON)
		}
		if fields.hasEvents && !readRecordedEvent(record, f.row.Action) {
			return f.reject(model.RejectNotRequest)
		}
		fields.setCells(&f.row, record, prefix)
		return f.addRow(f.row.Cells)
	})
}

// eventMember is the member in which package recorder writes an event's operation.
const eventMember = "lru_event"

var recordedOps = map[string]model.Op{
	"":       model.Get,
	"read":   model.Get,
	"write":  model.Set,
	"delete": model.Delete,
	"purge":  model.Flush,
}

// readRecordedEvent sets the action of a recorder's line, and reports whether it is known.
func readRecordedEvent(record *fastjson.Value, action *model.Action) bool {
	op, ok := recordedOps[string(record.GetStringBytes(eventMember))]
	action.Op = op
	action.TTL = time.Duration(max(record.GetInt64("ttl_ns"), 0))
	action.Scope = 1
	return ok
}
