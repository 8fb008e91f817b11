// Package phrase has the wording that the reader's messages share.
package phrase

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/lru/lru/internal/charset"
)

// UseLimit is the advice for input that is past a limit.
const UseLimit = "take the first part with a limit (see --limit)"

// Excerpt quotes the start of a user's text, so that it is harmless in a terminal.
func Excerpt[T string | []byte](text T) string {
	return fmt.Sprintf("%.60q", charset.Readable(string(text)))
}

// QuoteAll lists an [Excerpt] of each text.
func QuoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = Excerpt(text)
	}
	return strings.Join(quoted, ", ")
}

// Count returns a number with its noun, as in "1,200 rows".
func Count(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, "")
}

// Share returns a part of a whole, as in "3 of 1,200 rows".
func Share(part, whole int, noun string) string {
	return humanize.Comma(int64(part)) + " of " + Count(whole, noun)
}

// Samples collects the first few distinct values of a field, to show in a message.
type Samples struct {
	Values []string
	more   bool // there were other values too
}

// Add records a value.
func (s *Samples) Add(value []byte) {
	const maxValues = 8
	if s.more {
		return
	}
	for _, v := range s.Values {
		if v == string(value) {
			return
		}
	}
	if len(s.Values) == maxValues {
		s.more = true
		return
	}
	s.Values = append(s.Values, string(value))
}

// String lists the values in quotes.
func (s *Samples) String() string {
	if s.more {
		return QuoteAll(s.Values) + " and more"
	}
	return QuoteAll(s.Values)
}
