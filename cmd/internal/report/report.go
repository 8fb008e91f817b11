// Package report lays out the answers of package study for a terminal, a program, a
// spreadsheet, Markdown or a browser.
//
// Every layout has the same order: what was read, the answers, the warnings that could
// change them, the tables, and notes on what was left out. How the figures are measured
// is the same in every report, and so is left to docs/choosing.md.
package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/cmd/internal/study"
)

// Report holds the parts that every layout draws on.
type Report struct {
	title    string
	about    []string // the trace, and how it was read
	answers  []answer
	warnings []string
	tables   []table
	notes    []string

	data    any                      // for JSON
	records [][]string               // for CSV, with a header; they hold no text from the user
	figures func() ([]figure, error) // for HTML
}

// answer is a paragraph of advice. Like those of table, its fields are exported for the
// HTML template.
type answer struct {
	Title string // may be empty
	Text  string
	Code  string // a line of Go, or empty
}

// newAnswer takes text as package study gives it, with any Go on a second line.
func newAnswer(title, text string) answer {
	text, code, _ := strings.Cut(text, "\n")
	return answer{Title: title, Text: text, Code: code}
}

type table struct {
	Caption string // may be empty
	Head    []string
	Rows    [][]string
	// besideCSV has the table shown with CSV output, which does not hold its figures.
	besideCSV bool
}

func (t *table) addRow(cells ...string) { t.Rows = append(t.Rows, cells) }

const manualNote = "For the columns and the method, see docs/choosing.md."

// describeTrace returns the first lines of a report.
func describeTrace(t study.TraceInfo) []string {
	contents := fmt.Sprintf("%s: %s for %s", plain.Text(t.Name), study.Count(t.Requests, "request"), study.Count(t.DistinctKeys, "distinct key"))
	if t.Writes > 0 {
		contents += ", and " + study.Count(t.Writes, "write")
	}
	if t.Deletes > 0 {
		contents += ", and " + study.Count(t.Deletes, "delete")
	}
	lines := []string{contents + "."}
	if t.Span > 0 {
		lines = append(lines, "It spans "+roundSpan(t.Span).String()+".")
	}
	lines = append(lines, fmt.Sprintf("%s, with %s keys.", describeFormat(t), t.KeyType))

	var skips []string
	for _, s := range t.Skipped {
		skips = append(skips, fmt.Sprintf("%s (%s)", study.Count(s.Lines, "line"), s.Reason))
	}
	if len(skips) > 0 {
		lines = append(lines, "Skipped "+strings.Join(skips, ", ")+".")
	}
	for _, stray := range t.Strays {
		lines = append(lines, fmt.Sprintf("%.40q counts as a key, among integers. If it is a title or a unit, delete its line.", stray))
	}
	if t.Warmup > 0 {
		lines = append(lines, fmt.Sprintf("A warm-up of %s is not scored.", study.Count(t.Warmup, "request")))
	}
	return lines
}

// roundSpan drops the digits of a trace's span that nobody needs.
func roundSpan(d time.Duration) time.Duration {
	switch {
	case d >= 10*time.Second:
		return d.Round(time.Second)
	case d >= 10*time.Millisecond:
		return d.Round(time.Millisecond)
	}
	return d
}

func describeFormat(t study.TraceInfo) string {
	if t.Format == "workload" {
		return "Generated"
	}
	text := "Read as " + t.Format
	if t.Wrapper != "" {
		text += " inside " + t.Wrapper + " records"
	}
	if t.Compression != "" {
		text += " (" + t.Compression + ")"
	}
	if t.KeyColumn != "" {
		text += fmt.Sprintf(", keyed by %q", t.KeyColumn)
	}
	return text
}
