// Package phrase has the turns of phrase that the reader's messages share.
package phrase

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/lru/lru/internal/charset"
)

// TakeLess is the advice for input past a limit.
const TakeLess = "take the first part with a limit (see --limit)"

// Excerpt quotes the start of a user's text.
func Excerpt[T string | []byte](text T) string {
	return fmt.Sprintf("%.60q", charset.Readable(string(text)))
}

// QuoteAll lists an Excerpt of each text.
func QuoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = Excerpt(text)
	}
	return strings.Join(quoted, ", ")
}

// Some counts a noun.
func Some(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, "")
}

// Samples is the first few distinct values of a field.
type Samples struct {
	Values []string
	more   bool
}

// Add notes a value.
func (s *Samples) Add(value []byte) {
	const most = 8
	if s.more {
		return
	}
	for _, v := range s.Values {
		if v == string(value) {
			return
		}
	}
	if s.more = len(s.Values) == most; !s.more {
		s.Values = append(s.Values, string(value))
	}
}

func (s *Samples) String() string {
	if s.more {
		return QuoteAll(s.Values) + " and more"
	}
	return QuoteAll(s.Values)
}
