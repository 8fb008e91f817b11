package choose

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/internal/charset"
)

// Condition is one of --where, --writes or --deletes.
type Condition struct {
	text, field string
	values      [][]byte
	negated     bool
}

// ParseCondition reads one such as "op=get,gets" or "status!=404".
func ParseCondition(text string) (Condition, error) {
	field, values, ok := strings.Cut(text, "=")
	field, negated := strings.CutSuffix(field, "!")
	if field = strings.TrimSpace(field); !ok || field == "" || strings.HasSuffix(field, "<") || strings.HasSuffix(field, ">") {
		return Condition{}, fmt.Errorf("invalid condition %q: must be FIELD=VALUE or FIELD!=VALUE, with commas between several values", text)
	}
	c := Condition{text, field, scan.AppendSplit(nil, []byte(values), ','), negated}
	if len(c.values) > 1 { // it may be one value that has a comma
		c.values = append(c.values, []byte(values))
	}
	return c, nil
}

func testsOf(conditions []Condition) (tests []test) {
	for _, c := range conditions {
		tests = append(tests, test{Condition: c, anyPort: strings.EqualFold(c.field, "host")})
	}
	return tests
}

func allHold(tests []test, cells [][]byte) bool {
	for i := range tests {
		if t := &tests[i]; !t.keeps(format.CellAt(cells, t.cell)) {
			return false
		}
	}
	return true
}

// test is a condition at work.
type test struct {
	Condition
	cell    int
	anyPort bool           // a host matches with or without its port
	seen    phrase.Samples // of what it left out
}

func (t *test) keeps(value []byte) bool {
	match := t.matches(value)
	if port := bytes.LastIndexByte(value, ':'); !match && t.anyPort && port > 0 {
		match = t.matches(value[:port])
	}
	if match == t.negated {
		t.seen.Add(value)
	}
	return match != t.negated
}

func (t *test) matches(value []byte) bool {
	if value = scan.Trim(value); !utf8.Valid(value) {
		value = []byte(charset.Readable(string(value)))
	}
	return slices.ContainsFunc(t.values, func(want []byte) bool { return bytes.EqualFold(value, want) })
}
