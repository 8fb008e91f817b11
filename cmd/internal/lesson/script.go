package lesson

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/lru/lru/cmd/internal/plain"
)

// Verb is a kind of operation.
type Verb string

// The verbs. A Request is a get, and then an add if that missed.
const (
	Request Verb = "request"
	Get     Verb = "get"
	Add     Verb = "add"
	Peek    Verb = "peek"
	Remove  Verb = "remove"
)

var verbs = map[string]Verb{"get": Get, "add": Add, "put": Add, "peek": Peek, "remove": Remove}

// Op is one operation of a script.
type Op struct {
	Verb  Verb   `json:"verb"`
	Key   string `json:"key"`
	Value string `json:"value"`
}

// longestWord is the most characters in a key or a value.
const longestWord = 64

// Mistake is an error at one place in a script.
type Mistake struct {
	script     string
	start, end int
	problem    string
}

// Error shows the line, with marks under the mistake.
func (m *Mistake) Error() string {
	const context = 20 // characters on each side
	lineStart := strings.LastIndexByte(m.script[:m.start], '\n') + 1
	rest, _, _ := strings.Cut(m.script[m.end:], "\n")
	before := []rune(m.script[lineStart:m.start])
	show := func(text string) string {
		return plain.Clip(plain.Text(strings.ReplaceAll(text, "\t", " ")), context+4)
	}
	lead, culprit := show(string(before[max(len(before)-context, 0):])), show(m.script[m.start:m.end])
	return fmt.Sprintf("line %d, column %d: %s\n  %s%s%s\n  %s%s",
		strings.Count(m.script[:m.start], "\n")+1, len(before)+1, m.problem,
		lead, culprit, show(fmt.Sprintf("%.*s", context, rest)),
		strings.Repeat(" ", uniseg.StringWidth(lead)), strings.Repeat("^", max(uniseg.StringWidth(culprit), 1)))
}

// A token is a comment, a separator, an equals sign, a quoted word or a word.
var tokenPattern = regexp.MustCompile(`#[^\n]*|[\n,;=]|"[^"\n]*"?|[^\s\p{Z},;="]+`)

type scanner struct {
	script string
	tokens [][]int // the start and end of those not yet taken
}

func (s *scanner) peek() string {
	if len(s.tokens) == 0 {
		return "\n"
	}
	return s.script[s.tokens[0][0]:s.tokens[0][1]]
}

func (s *scanner) take() (at []int) {
	at, s.tokens = s.tokens[0], s.tokens[1:]
	return at
}

func (s *scanner) mistake(at []int, format string, args ...any) error {
	return &Mistake{s.script, at[0], at[1], fmt.Sprintf(format, args...)}
}

func isWord(token string) bool { return !strings.ContainsAny(token[:1], "#\n,;=") }

// word takes a key or a value. If there is none, it blames the token before.
func (s *scanner) word(before []int, missing string) (string, []int, error) {
	text := s.peek()
	if !isWord(text) {
		return "", nil, s.mistake(before, "%s", missing)
	}
	at := s.take()
	if text[0] == '"' {
		if len(text) < 2 || !strings.HasSuffix(text, `"`) {
			return "", nil, s.mistake(at, "this quote is not closed")
		}
		text = text[1 : len(text)-1]
	}
	if n := utf8.RuneCountInString(text); n < 1 || n > longestWord {
		return "", nil, s.mistake(at, "a key or value must have 1 to %d characters", longestWord)
	}
	return text, at, nil
}

func (s *scanner) op() (op Op, err error) {
	at, name := s.tokens[0], strings.ToLower(s.peek())
	if op.Verb = verbs[name]; op.Verb == "" {
		op.Verb = Request
	} else {
		s.take()
	}
	if op.Key, at, err = s.word(at, fmt.Sprintf("%s needs a key", name)); err != nil {
		return op, err
	}
	switch equals := s.peek() == "="; {
	case equals && op.Verb == Add:
		op.Value, _, err = s.word(s.take(), "a value must follow the =")
	case equals:
		err = s.mistake(s.take(), "only add takes a value, as in add k=v")
	case op.Verb == Add:
		err = s.mistake(at, "add needs a value, as in add k=v")
	}
	return op, err
}

// Parse reads a script of up to most operations. They are separated by spaces,
// commas, semicolons or lines, and # begins a comment. Quotes make a key of
// anything, such as "get" or "a b". An error is a [*Mistake].
func Parse(script string, most int) (ops []Op, err error) {
	script = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "“", `"`, "”", `"`).Replace(script)
	s := &scanner{script, tokenPattern.FindAllStringIndex(script, -1)}
	for len(s.tokens) > 0 {
		if token := s.peek(); token != "=" && !isWord(token) {
			s.take()
			continue
		}
		if len(ops) == most {
			return nil, s.mistake(s.tokens[0], "more than %d operations, which is the limit", most)
		}
		op, err := s.op()
		if err != nil {
			return nil, err
		}
		ops = append(ops, op)
	}
	return ops, nil
}
