package trace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// account is what was left out of a trace, and what is doubtful about it.
type account struct {
	skipped  []Skip
	warnings []string

	text     []byte // the line being read
	rejected int    // lines that were skipped as not being requests
	example  string // the first of them, quoted
}

// The reasons for skipping a line that nobody would take for a request.
const (
	skipBlank    = "blank"
	skipHeader   = "header"
	skipTitle    = "above the header"
	skipComment  = "comment"
	skipMark     = "* mark among numeric keys"
	skipNoCount  = "count of 0"
	skipFiltered = "left out by the filter"
)

// The reasons for rejecting one.
const (
	skipEmptyKey  = "empty key"
	skipNoKey     = "no key"
	skipNoTarget  = "no request target"
	skipNoRequest = "not a request"
	skipNotJSON   = "not JSON"
	skipNoMatch   = "no match"
	skipNoRead    = "not a read"
)

func (a *account) skip(reason string, lines int) {
	for i := range a.skipped {
		if a.skipped[i].Reason == reason {
			a.skipped[i].Lines += lines
			return
		}
	}
	a.skipped = append(a.skipped, Skip{reason, lines})
}

// reject skips the line being read as not being a request. It returns nil, for a
// parser to return.
func (a *account) reject(reason string) error {
	if a.rejected++; a.rejected == 1 {
		a.example = excerpt(a.text) + " (" + reason + ")"
	}
	a.skip(reason, 1)
	return nil
}

func (a *account) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(a.warnings, text) {
		a.warnings = append(a.warnings, text)
	}
}

func (a *account) warnOfSkips(read int) {
	if all := read + a.rejected; a.rejected > all/10 {
		a.warn("%s of %s did not count as requests, such as %s. If they should, give another --format or --key-column, or a --pattern.",
			humanize.Comma(int64(a.rejected)), some(all, "line"), a.example)
	}
}

func (a *account) errNoRequests() error {
	message := "there are no requests"
	for _, s := range a.skipped {
		message += fmt.Sprintf("; skipped %d (%s)", s.Lines, s.Reason)
	}
	if a.rejected > 0 {
		message += ", such as " + a.example
	}
	return errors.New(message)
}

func some(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, "")
}
