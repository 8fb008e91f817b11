package lesson

import (
	"regexp"
	"strings"

	"github.com/lru/lru/cmd/internal/plain"
)

// spellingPattern finds the invisible characters that are part of ordinary spelling: a
// zero-width joiner or non-joiner after a non-ASCII character, as in Persian words and
// in emoji, and the tag letters of a regional flag. Each match is one visible character
// and the invisible ones after it. static/text.js in package serve has the same rule.
var spellingPattern = regexp.MustCompile(
	`[^\x00-\x7f\pC\pZ\x{fffd}][\x{200c}\x{200d}]|\x{1f3f4}[\x{e0061}-\x{e007a}]{1,6}\x{e007f}`)

// Escape makes a key or value safe to show. Like [plain.Text], it escapes control
// characters and other invisible ones, but it keeps those that a word needs in order
// to look as it was typed.
func Escape(text string) string {
	var b strings.Builder
	done := 0
	for _, match := range spellingPattern.FindAllStringIndex(text, -1) {
		start, end := match[0], match[1]
		b.WriteString(plain.Text(text[done:start]))
		b.WriteString(text[start:end])
		done = end
	}
	b.WriteString(plain.Text(text[done:]))
	return b.String()
}
