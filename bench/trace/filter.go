package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/internal/charset"
)

// Filter is a list of conditions that a row must all meet.
type Filter struct{ conditions []condition }

type condition struct {
	text, field string
	values      [][]byte
	negated     bool
}

// ParseFilter reads conditions such as "op=get,gets" and "status!=404". A field is
// given by name or number, and values ignore letter case.
func ParseFilter(conditions ...string) (*Filter, error) {
	f := new(Filter)
	for _, text := range conditions {
		field, values, ok := strings.Cut(text, "=")
		field, negated := strings.CutSuffix(field, "!")
		if field = strings.TrimSpace(field); !ok || field == "" || strings.HasSuffix(field, "<") || strings.HasSuffix(field, ">") {
			return nil, fmt.Errorf("invalid condition %q: must be FIELD=VALUE or FIELD!=VALUE, with commas between several values (see --where)", text)
		}
		c := condition{text, field, appendSplit(nil, []byte(values), ','), negated}
		if len(c.values) > 1 { // it may be one value that has a comma
			c.values = append(c.values, []byte(values))
		}
		f.conditions = append(f.conditions, c)
	}
	return f, nil
}

func (f *Filter) list() []condition {
	if f == nil {
		return nil
	}
	return f.conditions
}

// test is a condition at work.
type test struct {
	condition
	cell    int
	anyPort bool    // a host matches with or without its port
	seen    samples // of what it left out
}

func (t *test) keeps(value []byte) bool {
	match := t.matches(value)
	if port := bytes.LastIndexByte(value, ':'); !match && t.anyPort && port > 0 {
		match = t.matches(value[:port])
	}
	if match == t.negated {
		t.seen.add(value)
	}
	return match != t.negated
}

func (t *test) matches(value []byte) bool {
	if value = trim(value); !utf8.Valid(value) {
		value = []byte(charset.Readable(string(value)))
	}
	return slices.ContainsFunc(t.values, func(want []byte) bool { return bytes.EqualFold(value, want) })
}

// samples is the first few distinct values of a field.
type samples struct {
	values []string
	more   bool
}

func (s *samples) add(value []byte) {
	const most = 8
	if s.more {
		return
	}
	for _, v := range s.values {
		if v == string(value) {
			return
		}
	}
	if s.more = len(s.values) == most; !s.more {
		s.values = append(s.values, string(value))
	}
}

func (s *samples) String() string {
	if s.more {
		return quoteAll(s.values) + " and more"
	}
	return quoteAll(s.values)
}
