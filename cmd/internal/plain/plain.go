// Package plain keeps text from users harmless and tidy where it is shown.
package plain

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Text returns s with an escape for each character that a terminal would act on or
// hide: control characters, direction marks and bytes that are not UTF-8.
func Text(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case unicode.IsGraphic(r):
			b.WriteRune(r)
		default:
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
		s = s[size:]
	}
	return b.String()
}

// Wrap breaks text between words into lines of up to width columns. A word that is
// wider than that has a line to itself.
func Wrap(text string, width int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		switch {
		case line == "":
			line = word
		case uniseg.StringWidth(line+" "+word) <= width:
			line += " " + word
		default:
			lines = append(lines, line)
			line = word
		}
	}
	return append(lines, line)
}

// Clip shortens text to width columns by putting an ellipsis in place of its middle.
func Clip(text string, width int) string {
	if uniseg.StringWidth(text) <= width {
		return text
	}
	runes := []rune(text)
	for keep := min(width, len(runes)) / 2; keep > 0; keep-- {
		clipped := string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
		if uniseg.StringWidth(clipped) <= width {
			return clipped
		}
	}
	return "…"
}
