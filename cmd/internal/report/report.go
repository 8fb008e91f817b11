// Package report lays out the answers of package study for a terminal, a
// program, a spreadsheet, Markdown or a browser.
package report

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/cmd/internal/study"
)

// Report is an answer, in the pieces that every layout draws on.
type Report struct {
	title    string
	about    []string // the trace, and how it was read
	warnings []string
	sections []section
	notes    []string
	data     any        // for JSON
	records  [][]string // for CSV; they hold no text from the user
	figures  func() ([]figure, error)
}

type section struct {
	Title   string
	Tables  []table
	Verdict string
	Code    string // a line of Go that ends the verdict
}

func (s *section) setVerdict(text string) { s.Verdict, s.Code, _ = strings.Cut(text, "\n") }

type table struct {
	Caption string
	Head    []string
	Rows    [][]string
	aside   bool // it is not in the CSV
}

func comma(n int) string { return humanize.Comma(int64(n)) }

func count(n int, noun string) string { return comma(n) + " " + english.PluralWord(n, noun, "") }

func describe(t study.TraceInfo) []string {
	how := "Read as " + t.Format
	if t.Format == "workload" {
		how = "Generated"
	}
	if t.Wrapper != "" {
		how += " inside " + t.Wrapper + "'s JSON"
	}
	if t.Compression != "" {
		how += " (" + t.Compression + ")"
	}
	if t.KeyColumn != "" {
		how += fmt.Sprintf(", keyed by %q", t.KeyColumn)
	}
	var changes string
	for i, n := range []int{t.Writes, t.Deletes} {
		if n > 0 {
			changes += ", and " + count(n, []string{"write", "delete"}[i])
		}
	}
	lines := []string{
		fmt.Sprintf("%s: %s for %s%s.", plain.Text(t.Name), count(t.Requests, "request"), count(t.DistinctKeys, "distinct key"), changes),
		fmt.Sprintf("%s, with %s keys.", how, t.KeyType),
	}
	var skips []string
	for _, s := range t.Skipped {
		skips = append(skips, fmt.Sprintf("%s (%s)", count(s.Lines, "line"), s.Reason))
	}
	if len(skips) > 0 {
		lines = append(lines, "Skipped "+strings.Join(skips, ", ")+".")
	}
	for _, stray := range t.Strays {
		lines = append(lines, fmt.Sprintf("%.40q counts as a key, among integers. If it is a title or a unit, delete its line.", stray))
	}
	if t.Warmup > 0 {
		lines = append(lines, fmt.Sprintf("A warm-up of %s is not scored.", count(t.Warmup, "request")))
	}
	return lines
}

func record(values ...any) (cells []string) {
	for _, v := range values {
		if x, ok := v.(float64); ok {
			v = humanize.Ftoa(x) // never with an exponent
		}
		cells = append(cells, fmt.Sprint(v))
	}
	return cells
}
