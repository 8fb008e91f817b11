package lesson

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// Verb is a kind of operation.
type Verb string

// The verbs. A Request is a get, followed by an add if the get missed.
const (
	Request Verb = "request"
	Get     Verb = "get"
	Add     Verb = "add"
	Peek    Verb = "peek"
	Remove  Verb = "remove"
)

// keywords are the words that begin an operation. Any other word is a request for that key.
var keywords = map[string]Verb{"get": Get, "add": Add, "put": Add, "peek": Peek, "remove": Remove}

// Op is one operation of a script.
type Op struct {
	Verb  Verb   `json:"verb"`
	Key   string `json:"key"`
	Value string `json:"value"`
}

// maxWordLength is the most characters that a key or a value may have.
const maxWordLength = 64

// normalizer undoes what editors and phone keyboards do to plain text.
var normalizer = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "“", `"`, "”", `"`)

// tokenPattern matches a comment, a separator or equals sign, a quoted word, or a word.
var tokenPattern = regexp.MustCompile(`#[^\n]*|[\n,;=]|"[^"\n]*"?|[^\s\p{Z},;="]+`)

// Parse reads a script of up to maxOps operations. Operations are separated by spaces,
// commas, semicolons or newlines, and # begins a comment. Any text in double quotes is
// a key or value, such as "get" or "a b". Every error is a [*SyntaxError].
func Parse(script string, maxOps int) ([]Op, error) {
	p := newParser(normalizer.Replace(script))
	var ops []Op
	for len(p.tokens) > 0 {
		next := p.peek()
		if next.text != "=" && !next.isWord() {
			p.take() // Skip a separator or a comment.
			continue
		}
		if len(ops) == maxOps {
			return nil, p.errorAt(next, fmt.Sprintf("more than %d operations, which is the limit", maxOps))
		}
		op, err := p.parseOp()
		if err != nil {
			return nil, err
		}
		ops = append(ops, op)
	}
	return ops, nil
}

type token struct {
	text   string // never empty
	offset int    // in bytes from the start of the script
}

// isWord reports whether the token can be a verb, a key or a value.
func (t token) isWord() bool {
	return !strings.ContainsAny(t.text[:1], "#\n,;=")
}

type parser struct {
	script string
	tokens []token // the tokens that are not yet taken
}

func newParser(script string) *parser {
	p := &parser{script: script}
	for _, match := range tokenPattern.FindAllStringIndex(script, -1) {
		start, end := match[0], match[1]
		p.tokens = append(p.tokens, token{text: script[start:end], offset: start})
	}
	return p
}

// peek returns the next token. The end of the script reads as a newline.
func (p *parser) peek() token {
	if len(p.tokens) == 0 {
		return token{text: "\n", offset: len(p.script)}
	}
	return p.tokens[0]
}

func (p *parser) take() token {
	next := p.tokens[0]
	p.tokens = p.tokens[1:]
	return next
}

// parseOp parses "key", "verb key" or "add key=value".
func (p *parser) parseOp() (Op, error) {
	op := Op{Verb: Request}
	first := p.peek()
	name := strings.ToLower(first.text)
	if verb, ok := keywords[name]; ok {
		op.Verb = verb
		p.take()
	}

	keyToken := p.peek()
	if !keyToken.isWord() {
		return Op{}, p.errorAt(first, name+" needs a key")
	}
	var err error
	op.Key, err = p.parseWord()
	if err != nil {
		return Op{}, err
	}

	if p.peek().text != "=" {
		if op.Verb == Add {
			return Op{}, p.errorAt(keyToken, "add needs a value, as in add k=v")
		}
		return op, nil
	}
	equals := p.take()
	if op.Verb != Add {
		return Op{}, p.errorAt(equals, "only add takes a value, as in add k=v")
	}
	if !p.peek().isWord() {
		return Op{}, p.errorAt(equals, "a value must follow the =")
	}
	op.Value, err = p.parseWord()
	return op, err
}

// parseWord takes a key or a value, and returns it without any quotes.
func (p *parser) parseWord() (string, error) {
	word := p.take()
	text, quoted := strings.CutPrefix(word.text, `"`)
	if quoted {
		var closed bool
		text, closed = strings.CutSuffix(text, `"`)
		if !closed {
			return "", p.errorAt(word, "this quote is not closed")
		}
	}
	if length := utf8.RuneCountInString(text); length < 1 || length > maxWordLength {
		return "", p.errorAt(word, fmt.Sprintf("a key or value must have 1 to %d characters", maxWordLength))
	}
	return text, nil
}
