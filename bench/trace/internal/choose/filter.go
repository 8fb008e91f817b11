package choose

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/internal/charset"
)

// Condition is one argument of --where, --writes or --deletes.
type Condition struct {
	text    string // as the user wrote it
	field   string
	values  [][]byte
	negated bool
}

// ParseCondition parses a condition such as "op=get,gets" or "status!=404".
func ParseCondition(text string) (Condition, error) {
	field, values, ok := strings.Cut(text, "=")
	field, negated := strings.CutSuffix(field, "!")
	field = strings.TrimSpace(field)
	if !ok || field == "" || strings.HasSuffix(field, "<") || strings.HasSuffix(field, ">") {
		return Condition{}, fmt.Errorf("invalid condition %q: must be FIELD=VALUE or FIELD!=VALUE, with commas between several values", text)
	}
	c := Condition{text: text, field: field, negated: negated}
	c.values = scan.AppendSplit(nil, []byte(values), ',')
	if len(c.values) > 1 {
		// It may also be one value that contains commas.
		c.values = append(c.values, []byte(values))
	}
	return c, nil
}

// matcher tests the rows of a trace against a condition.
type matcher struct {
	Condition
	cell int
	// ignoresPort says that the field is a host, which matches with or without its port.
	ignoresPort bool
	// leftOut has values that failed, for the message about a filter that keeps nothing.
	leftOut phrase.Samples
	// unescaped is a buffer for matches.
	unescaped []byte
}

func newMatchers(conditions []Condition) []matcher {
	var matchers []matcher
	for _, c := range conditions {
		matchers = append(matchers, matcher{Condition: c, ignoresPort: strings.EqualFold(c.field, "host")})
	}
	return matchers
}

// allHold reports whether a row meets every condition.
func allHold(matchers []matcher, row *model.Row) bool {
	for i := range matchers {
		m := &matchers[i]
		value := row.Cell(m.cell)
		if !m.holds(value) {
			m.leftOut.Add(value)
			return false
		}
	}
	return true
}

// holds reports whether the condition is true of a cell.
func (m *matcher) holds(value []byte) bool { return m.matches(value) != m.negated }

// matches reports whether a cell is one of the condition's values. Zeek, nginx and Apache
// write "é" as \xc3\xa9, and such a cell matches in either spelling.
func (m *matcher) matches(value []byte) bool {
	if m.equalsAny(value) {
		return true
	}
	if m.ignoresPort {
		colon := bytes.LastIndexByte(value, ':')
		if colon > 0 && m.equalsAny(value[:colon]) {
			return true
		}
	}
	if !bytes.Contains(value, []byte(`\x`)) {
		return false
	}
	m.unescaped = scan.AppendUnescaped(m.unescaped[:0], value)
	return m.equalsAny(m.unescaped)
}

func (m *matcher) equalsAny(value []byte) bool {
	value = scan.Trim(value)
	if !utf8.Valid(value) {
		value = []byte(charset.Readable(string(value)))
	}
	return slices.ContainsFunc(m.values, func(want []byte) bool { return bytes.EqualFold(value, want) })
}
