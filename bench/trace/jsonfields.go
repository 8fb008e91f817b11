package trace

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// jsonFields makes rows of JSON records, with a cell for each path that is asked for.
type jsonFields struct {
	records []gjson.Result // the first ones
	known   []string       // their paths
	paths   []string       // by cell
	loose   []bool         // by cell: the letter case is not settled
	found   []gjson.Result
	cells   [][]byte
	text    []byte // never nil, since an empty string is a key
}

func newJSONFields(records []gjson.Result) *jsonFields {
	return &jsonFields{records: records, known: pathsOf(records), text: []byte{}}
}

func (f *jsonFields) bind(p *parser) error {
	s := schema{noun: "field", names: f.known, open: true, find: f.cell, list: f.list}
	if only := f.onlyField(); only != "" && p.opts.KeyColumn == "" {
		if s.only = only; slices.ContainsFunc(f.records, func(r gjson.Result) bool { return len(namesOf(r)) > 1 }) {
			p.warn("The key is the field %s, since the first record has no other. Later ones have %s. Give --key-column to choose.", excerpt(only), f.list())
		}
	}
	if err := p.bind(s); err != nil {
		return err
	}
	p.nameKey(f.paths)
	return nil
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
		f.found, f.cells = append(f.found, gjson.Result{}), append(f.cells, nil)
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
	return listOf(usual) + ", " + quoteAll(others[:min(len(others), mostListed)])
}

func (f *jsonFields) cellsOf(record gjson.Result) [][]byte {
	clear(f.found)
	for name, value := range fields(record) {
		for i, path := range f.paths {
			if len(path) >= len(name) && !f.found[i].Exists() || name == path && strings.Contains(path, ".") {
				f.found[i] = follow(name, value, path, f.loose[i])
			}
		}
	}
	f.text = f.text[:0]
	for i, value := range f.found {
		text := value.Raw // numbers stay as they were written
		if value.Type == gjson.String && !hasLoneSurrogate(value) {
			text = value.Str
		}
		f.text = append(f.text, text...)
		if f.cells[i] = f.text[len(f.text)-len(text):]; value.Type == gjson.Null {
			f.cells[i] = nil
		}
	}
	return f.cells
}

// follow returns what a path such as "a.b" leads to through one member.
func follow(name string, value gjson.Result, path string, loose bool) (found gjson.Result) {
	switch {
	case name == path, loose && strings.EqualFold(name, path):
		return value
	case value.Type == gjson.JSON && len(path) > len(name) && path[len(name)] == '.' && path[:len(name)] == name:
		for inner, value := range fields(value) {
			if found = follow(inner, value, path[len(name)+1:], loose); found.Exists() {
				break
			}
		}
	}
	return found
}

// fields yields the members of an object, and numbers anything else from 1.
func fields(record gjson.Result) iter.Seq2[string, gjson.Result] {
	return func(yield func(string, gjson.Result) bool) {
		n, isObject := 0, record.IsObject()
		record.ForEach(func(name, value gjson.Result) bool {
			if n++; isObject {
				return yield(name.Str, value)
			}
			return yield(strconv.Itoa(n), value)
		})
	}
}

func namesOf(record gjson.Result) (names []string) {
	for name := range fields(record) {
		names = append(names, name)
	}
	return names
}

// pathsOf returns the paths in some records, those within objects included.
func pathsOf(records []gjson.Result) (paths []string) {
	const deepest, most = 5, 2000
	seen := map[string]bool{}
	var walk func(prefix string, record gjson.Result, depth int)
	walk = func(prefix string, record gjson.Result, depth int) {
		for name, value := range fields(record) {
			if path := prefix + name; !seen[path] && len(paths) < most {
				seen[path], paths = true, append(paths, path)
			}
			if value.IsObject() && depth < deepest {
				walk(prefix+name+".", value, depth+1)
			}
		}
	}
	for _, r := range records {
		walk("", r, 1)
	}
	return paths
}

// hasLoneSurrogate reports whether decoding put U+FFFD in place of an escape
// that is no character, which would make different keys equal.
func hasLoneSurrogate(s gjson.Result) bool {
	const replacement = "\ufffd"
	if !strings.Contains(s.Str, replacement) {
		return false
	}
	written := strings.Count(s.Raw, replacement) + strings.Count(strings.ToLower(s.Raw), `\ufffd`)
	return strings.Count(s.Str, replacement) > written
}
