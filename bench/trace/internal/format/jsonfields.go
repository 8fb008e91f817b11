package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/valyala/fastjson"

	"github.com/lru/lru/bench/trace/internal/phrase"
)

// jsonFields makes rows of JSON records, with a cell for each path that is asked for.
type jsonFields struct {
	records []*fastjson.Value // the first ones
	known   []string          // their paths
	paths   []string          // by cell
	loose   []bool            // by cell: the letter case is not settled
	found   []bool            // by cell: the record has it, if only as null
	cells   [][]byte
	text    []byte

	recorded bool // the records have an eventMember
}

func newJSONFields(records []*fastjson.Value) *jsonFields {
	known := pathsOf(records)
	return &jsonFields{records: records, known: known, recorded: slices.Contains(known, eventMember)}
}

func (f *jsonFields) bind(p *File) error {
	s := Schema{
		Noun: "field", Names: f.known, Open: true, States: f.recorded, find: f.cell, list: f.list,
		Label: func(cell int) string { return f.paths[cell] }, Whole: func(cell int) bool { return f.found[cell] },
	}.withNames()
	if only := f.onlyField(); only != "" && s.Only == "" && p.Asked.Key == "" {
		if s.Only = only; slices.ContainsFunc(f.records, func(r *fastjson.Value) bool { return len(namesOf(r)) > 1 }) {
			p.warn("The key is the field %s, since the first record has no other. Later ones have %s. Give --key-column to choose.", phrase.Excerpt(only), f.list())
		}
	}
	return p.bind(s)
}

// onlyField returns the one field of the first record, if most others have it and
// none has one called "key".
func (f *jsonFields) onlyField() string {
	if len(f.records) > 0 && named(f.known, "key") < 0 {
		if names := namesOf(f.records[0]); len(names) == 1 && f.isCommon(names[0]) {
			return names[0]
		}
	}
	return ""
}

func (f *jsonFields) isCommon(name string) bool {
	n := 0
	for _, r := range f.records {
		if slices.Contains(namesOf(r), name) {
			n++
		}
	}
	return 2*n > len(f.records)
}

// cell returns the cell for a path, or for a place in the usual record.
func (f *jsonFields) cell(name string) int {
	path, loose := name, true
	if i := named(f.known, name); i >= 0 {
		path, loose = f.known[i], false
	} else if i := numbered(name, mostColumns); i >= 0 {
		if usual := f.usual(); i < len(usual) {
			path, loose = usual[i], false
		}
	}
	if !slices.Contains(f.paths, path) {
		f.paths, f.loose = append(f.paths, path), append(f.loose, loose)
		f.found, f.cells = append(f.found, false), append(f.cells, nil)
	}
	return slices.Index(f.paths, path)
}

// usual returns the names of the first record that is not some other event.
func (f *jsonFields) usual() (names []string) {
	for _, r := range slices.Backward(f.records[:min(len(f.records), mostTitles)]) {
		if own := namesOf(r); names == nil || len(own) >= len(names) || len(own) > 0 && f.isCommon(own[len(own)-1]) && !f.isCommon(names[len(names)-1]) {
			names = own
		}
	}
	return names
}

func (f *jsonFields) list() string {
	usual := f.usual()
	others := slices.DeleteFunc(slices.Clone(f.known), func(path string) bool { return slices.Contains(usual, path) })
	if len(others) == 0 {
		return listOf(usual)
	}
	return listOf(usual) + ", " + phrase.QuoteAll(others[:min(len(others), mostListed)])
}

func (f *jsonFields) cellsOf(record *fastjson.Value) [][]byte {
	f.text = f.text[:0]
	for i, path := range f.paths {
		value := follow(record, path, f.loose[i])
		if f.found[i], f.cells[i] = value != nil, nil; value == nil {
			continue
		}
		start := len(f.text)
		f.text = value.MarshalTo(f.text) // numbers stay as they were written
		switch raw := f.text[start:]; {
		case raw[0] == '"':
			f.cells[i] = unquote(raw)
		case string(raw) != "null":
			f.cells[i] = raw
		}
	}
	return f.cells
}

// follow returns what a name, or a path such as "a.b", leads to, or nil.
func follow(record *fastjson.Value, path string, loose bool) (found *fastjson.Value) {
	if object := record.GetObject(); object != nil {
		if found = object.Get(path); found != nil || !loose && !strings.Contains(path, ".") {
			return found
		}
	}
	eachField(record, func(name string, value *fastjson.Value) {
		switch rest, ok := strings.CutPrefix(path, name); {
		case found != nil:
		case name == path, loose && strings.EqualFold(name, path):
			found = value
		case ok && strings.HasPrefix(rest, ".") && (value.GetObject() != nil || value.GetArray() != nil):
			found = follow(value, rest[1:], loose)
		}
	})
	return found
}

// eachField visits the members of an object, and numbers anything else from 1.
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

func namesOf(record *fastjson.Value) (names []string) {
	eachField(record, func(name string, _ *fastjson.Value) { names = append(names, name) })
	return names
}

// pathsOf returns the paths in some records, those within objects included.
func pathsOf(records []*fastjson.Value) (paths []string) {
	const deepest, most = 5, 2000
	seen := map[string]bool{}
	var walk func(prefix string, record *fastjson.Value, depth int)
	walk = func(prefix string, record *fastjson.Value, depth int) {
		eachField(record, func(name string, value *fastjson.Value) {
			if path := prefix + name; !seen[path] && len(paths) < most {
				seen[path], paths = true, append(paths, path)
			}
			if value.GetObject() != nil && depth < deepest {
				walk(prefix+name+".", value, depth+1)
			}
		})
	}
	for _, r := range records {
		walk("", r, 1)
	}
	return paths
}

// unquote decodes a JSON string. It leaves one as it is if it has an escape that is
// no character, since decoding would make different keys equal.
func unquote(raw []byte) []byte {
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	if bytes.Contains(raw, []byte(`\u`)) && loneSurrogate.Match(escapedPair.ReplaceAll(raw, nil)) {
		return raw
	}
	return fastjson.MustParseBytes(raw).GetStringBytes() // it was parsed once already
}

var (
	escapedPair   = regexp.MustCompile(`(?i)\\\\|\\ud[89ab]..\\ud[c-f]..`)
	loneSurrogate = regexp.MustCompile(`(?i)\\ud[89a-f]`)
)
