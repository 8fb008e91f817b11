package trace

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/lru/lru/internal/charset"
)

// document matches the first line of a whole JSON document. Read as lines, it
// would give figures that mean nothing.
var document = regexp.MustCompile(`^[\[{]$|^\[\s*\{`)

func looksJSONL(sample []byte) bool {
	line := firstLine(sample)
	cut := len(line) > headBytes/2 // too long to be whole in the sample
	return document.Match(line) || bytes.HasPrefix(line, []byte("{")) && (cut || gjson.ValidBytes(line))
}

// parseJSONL settles the field on the first line, and then finds it by name, so
// that the order of the fields may vary.
func parseJSONL(p *parser) error {
	var field string
	settled := false
	return p.eachLine(func(line []byte) error {
		if !settled && document.Match(line) {
			return errors.New("one JSON document, where a record a line is needed: convert it, as with jq -c '.[]'")
		}
		if !gjson.ValidBytes(line) {
			return fmt.Errorf("not one whole JSON value: %s", excerpt(line))
		}
		record := gjson.ParseBytes(line)
		if !settled {
			var err error
			if field, err = chooseField(record, p.opts.KeyColumn); err != nil {
				return err
			}
			p.trace.KeyColumn, settled = charset.Readable(field), true
		}
		switch key := lookUp(record, field); {
		case !key.Exists():
			return fmt.Errorf("there is no field %s: %s", excerpt(field), excerpt(line))
		case key.Type == gjson.Null:
			p.skip(skipEmptyKey, 1)
			return nil
		case key.Type == gjson.String && !hasLoneSurrogate(key):
			return p.addText([]byte(key.Str))
		default: // numbers stay as they were written
			return p.addText([]byte(key.Raw))
		}
	})
}

func chooseField(record gjson.Result, want string) (string, error) {
	if strings.Contains(want, ".") && lookUp(record, want).Exists() {
		return want, nil
	}
	var names []string
	for name := range fields(record) {
		names = append(names, name)
	}
	if len(names) == 0 {
		return "", fmt.Errorf("there are no fields: %s", excerpt(record.Raw))
	}
	if record.IsArray() && len(names) > 100 && want == "" {
		return "", fmt.Errorf("a JSON array of %d items, and not one record a line", len(names))
	}
	i, err := chooseColumn(names, want, "field")
	return names[i], err
}

// fields yields the members of an object, and numbers anything else from 1.
func fields(record gjson.Result) func(yield func(string, gjson.Result) bool) {
	return func(yield func(string, gjson.Result) bool) {
		n := 0
		record.ForEach(func(name, value gjson.Result) bool {
			if n++; record.IsObject() {
				return yield(name.Str, value)
			}
			return yield(strconv.Itoa(n), value)
		})
	}
}

// lookUp finds a field by its name, or a nested one by a path such as "a.b".
func lookUp(record gjson.Result, path string) (found gjson.Result) {
	for name, value := range fields(record) {
		if name == path {
			return value
		}
		if rest, ok := strings.CutPrefix(path, name+"."); ok && value.Type == gjson.JSON && !found.Exists() {
			found = lookUp(value, rest)
		}
	}
	return found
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
