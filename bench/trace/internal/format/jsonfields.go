package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/valyala/fastjson"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// jsonFields turns JSON records into rows. A field is a path such as "request.url".
type jsonFields struct {
	// lines and records are the sample, and paths lists the fields that it has.
	lines   [][]byte
	records []*fastjson.Value
	paths   []string
	// hasEvents says that package recorder wrote the file, with its operations.
	hasEvents bool

	named namedCells
	text  []byte // holds the cells of the current row
}

func newJSONFields(lines [][]byte) *jsonFields {
	j := &jsonFields{lines: lines, records: parseJSONLines(lines)}
	j.paths = pathsOf(j.records)
	j.hasEvents = slices.Contains(j.paths, eventMember)
	return j
}

func (j *jsonFields) bind(f *File) error {
	schema := model.Schema{Names: j.paths, StatesTTLs: j.hasEvents, Find: j.cellOf, List: j.listFields}
	schema.InferFields()
	if only := j.onlyField(); only != "" && schema.FallbackKey == "" && f.opts.KeyColumn == "" {
		schema.FallbackKey = only
		hasSeveral := func(record *fastjson.Value) bool { return len(namesOf(record)) > 1 }
		if slices.ContainsFunc(j.records, hasSeveral) {
			f.warnf("The key is the field %s, since the first record has no other. Later ones have %s. Give --key-column to choose.",
				phrase.Excerpt(only), j.listFields())
		}
	}
	beforeObject := func(line []byte) []byte { return line[:max(bytes.IndexByte(line, '{'), 0)] }
	return j.named.bind(f, schema, func() bool { return mostBeginWithTime(j.lines, beforeObject) })
}

// onlyField returns the only field of the first record, if most records have it and none
// has a field called "key". Otherwise it returns "".
func (j *jsonFields) onlyField() string {
	if len(j.records) == 0 || model.IndexOfName(j.paths, "key") >= 0 {
		return ""
	}
	if names := namesOf(j.records[0]); len(names) == 1 && j.isCommon(names[0]) {
		return names[0]
	}
	return ""
}

// isCommon reports whether most records have a field.
func (j *jsonFields) isCommon(name string) bool {
	n := 0
	for _, record := range j.records {
		if slices.Contains(namesOf(record), name) {
			n++
		}
	}
	return 2*n > len(j.records)
}

// cellOf returns the cell for a path, or for a field's number in the typical record.
func (j *jsonFields) cellOf(field string) int {
	if i := model.IndexOfName(j.paths, field); i >= 0 {
		return j.named.cellFor(j.paths[i], false)
	}
	if i := model.IndexOfNumber(field, maxColumns); i >= 0 {
		if typical := j.typicalNames(); i < len(typical) {
			return j.named.cellFor(typical[i], false)
		}
	}
	return j.named.cellFor(field, true)
}

// typicalNames returns the names in the first record that looks like a request. A log may
// begin with other events, which have fewer fields or uncommon ones.
func (j *jsonFields) typicalNames() []string {
	endsInCommon := func(names []string) bool { return len(names) > 0 && j.isCommon(names[len(names)-1]) }
	var best []string
	for _, record := range slices.Backward(j.records[:min(len(j.records), maxTitleRows)]) {
		names := namesOf(record)
		if len(names) >= len(best) || endsInCommon(names) && !endsInCommon(best) {
			best = names
		}
	}
	return best
}

// listFields lists the typical record's fields with their numbers, and then the others.
func (j *jsonFields) listFields() string {
	typical := j.typicalNames()
	others := slices.DeleteFunc(slices.Clone(j.paths), func(path string) bool { return slices.Contains(typical, path) })
	if len(others) == 0 {
		return model.ListNames(typical)
	}
	return model.ListNames(typical) + ", " + phrase.QuoteAll(others[:min(len(others), model.MaxListed)])
}

// setCells sets the cells of a row from a record and the prefix before it.
func (j *jsonFields) setCells(row *model.Row, record *fastjson.Value, prefix []byte) {
	j.text = j.text[:0]
	for cell := range j.named.fields {
		field := &j.named.fields[cell]
		if field.onlySampled && !row.Sampled || cell == j.named.prefixTime {
			continue
		}
		value := lookUpPath(record, field.name, field.anyCase)
		row.Present[cell] = value != nil
		row.Cells[cell] = nil
		if value == nil {
			continue
		}
		start := len(j.text)
		j.text = value.MarshalTo(j.text) // this keeps a number as it was written
		switch raw := j.text[start:]; {
		case raw[0] == '"':
			row.Cells[cell] = unquoteJSON(raw)
		case string(raw) != "null":
			row.Cells[cell] = raw
		}
	}
	if j.named.needsPrefixTime(row) {
		time := findTime(prefix)
		row.Cells[j.named.prefixTime] = time
		row.Present[j.named.prefixTime] = time != nil
	}
}

// lookUpPath returns the value at a path, or nil. A member's own name may contain dots.
func lookUpPath(record *fastjson.Value, path string, anyCase bool) *fastjson.Value {
	if object := record.GetObject(); object != nil {
		value := object.Get(path)
		if value != nil || !anyCase && !strings.Contains(path, ".") {
			return value
		}
	}
	var found *fastjson.Value
	eachField(record, func(name string, value *fastjson.Value) {
		if found != nil {
			return
		}
		rest, isParent := strings.CutPrefix(path, name)
		switch {
		case name == path, anyCase && strings.EqualFold(name, path):
			found = value
		case isParent && strings.HasPrefix(rest, ".") && (value.GetObject() != nil || value.GetArray() != nil):
			found = lookUpPath(value, rest[1:], anyCase)
		}
	})
	return found
}

// eachField visits the members of an object, or the items of an array under their numbers
// from 1. Any other value is its own field 1.
func eachField(record *fastjson.Value, visit func(name string, value *fastjson.Value)) {
	if object := record.GetObject(); object != nil {
		object.Visit(func(name []byte, value *fastjson.Value) { visit(string(name), value) })
		return
	}
	items := record.GetArray()
	if items == nil {
		visit("1", record)
	}
	for i, item := range items {
		visit(strconv.Itoa(i+1), item)
	}
}

func namesOf(record *fastjson.Value) []string {
	var names []string
	eachField(record, func(name string, _ *fastjson.Value) { names = append(names, name) })
	return names
}

// pathsOf returns the paths in some records, including those within nested objects.
func pathsOf(records []*fastjson.Value) []string {
	const maxDepth, maxPaths = 5, 2000
	var paths []string
	seen := map[string]bool{}
	var walk func(parent string, record *fastjson.Value, depth int)
	walk = func(parent string, record *fastjson.Value, depth int) {
		eachField(record, func(name string, value *fastjson.Value) {
			path := parent + name
			if !seen[path] && len(paths) < maxPaths {
				seen[path] = true
				paths = append(paths, path)
			}
			if value.GetObject() != nil && depth < maxDepth {
				walk(path+".", value, depth+1)
			}
		})
	}
	for _, record := range records {
		walk("", record, 1)
	}
	return paths
}

// unquoteJSON decodes a JSON string. It leaves one with a lone surrogate as it is, since
// decoding would make different keys equal.
func unquoteJSON(raw []byte) []byte {
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	if bytes.Contains(raw, []byte(`\u`)) && surrogate.Match(backslashOrSurrogatePair.ReplaceAll(raw, nil)) {
		return raw
	}
	return fastjson.MustParseBytes(raw).GetStringBytes() // it has been parsed once already
}

var (
	backslashOrSurrogatePair = regexp.MustCompile(`(?i)\\\\|\\ud[89ab]..\\ud[c-f]..`)
	surrogate                = regexp.MustCompile(`(?i)\\ud[89a-f]`)
)
