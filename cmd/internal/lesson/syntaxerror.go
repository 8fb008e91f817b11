package lesson

import (
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/lru/lru/cmd/internal/plain"
)

// SyntaxError is a mistake at one place in a script.
type SyntaxError struct {
	// Message gives the line, the column and the problem.
	Message string `json:"message"`

	// Token is the offending text, and Before and After are its neighbours on the same
	// line. All three are shortened and escaped for display.
	Before string `json:"before"`
	Token  string `json:"token"`
	After  string `json:"after"`
}

// Error returns the message, the excerpt, and a line of carets under the token.
func (e *SyntaxError) Error() string {
	padding := strings.Repeat(" ", uniseg.StringWidth(e.Before))
	carets := strings.Repeat("^", max(uniseg.StringWidth(e.Token), 1))
	return fmt.Sprintf("%s\n  %s%s%s\n  %s%s", e.Message, e.Before, e.Token, e.After, padding, carets)
}

const (
	contextLength = 20 // the characters shown on each side of the token
	excerptWidth  = 24 // the columns for each part of the excerpt, so that all three fit in 80
)

// errorAt returns a [*SyntaxError] that points at t.
func (p *parser) errorAt(t token, problem string) error {
	head := p.script[:t.offset]
	line := strings.Count(head, "\n") + 1
	lineStart := strings.LastIndexByte(head, '\n') + 1
	before := []rune(head[lineStart:])
	column := len(before) + 1
	before = before[max(len(before)-contextLength, 0):]

	restOfLine, _, _ := strings.Cut(p.script[t.offset+len(t.text):], "\n")
	after := []rune(restOfLine)
	after = after[:min(len(after), contextLength)]

	return &SyntaxError{
		Message: fmt.Sprintf("line %d, column %d: %s", line, column, problem),
		Before:  excerpt(string(before)),
		Token:   excerpt(t.text),
		After:   excerpt(string(after)),
	}
}

func excerpt(text string) string {
	return plain.Clip(Escape(strings.ReplaceAll(text, "\t", " ")), excerptWidth)
}
