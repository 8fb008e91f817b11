// Package report lays out the answers of package study for a terminal, a
// program, a spreadsheet, Markdown or a browser.
package report

import (
	"fmt"
	"slices"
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
	if t.Compression != "" {
		how += " (" + t.Compression + ")"
	}
	if t.KeyColumn != "" {
		how += fmt.Sprintf(", keyed by %q", t.KeyColumn)
	}
	lines := []string{
		fmt.Sprintf("%s: %s for %s.", plain.Text(t.Name), count(t.Requests, "request"), count(t.DistinctKeys, "distinct key")),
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

// OfComparison lays out a comparison.
func OfComparison(c *study.Comparison) *Report {
	r := &Report{title: "Which LRU cache, and how big", about: describe(c.Trace), warnings: c.Trace.Warnings, data: c}
	if c.Goroutines > 0 {
		r.about = append(r.about, fmt.Sprintf("The strategies are in concurrent.NewSharded, with the requests dealt out among %s. "+
			"Hits vary a little from run to run, and ns/req is wall time over all requests.", count(c.Goroutines, "goroutine")))
	}
	r.figures = func() ([]figure, error) { return comparisonFigures(c) }
	r.records = [][]string{{
		"strategy", "capacity", "hits", "hit_ratio", "ns_per_request", "ns_spread", "allocs_per_request",
		"bytes", "total_bytes", "peak_entries", "max_pause_ns", "p9999_pause_ns",
	}}
	for _, x := range c.Results {
		r.records = append(r.records, record(x.Strategy, x.Capacity, x.Hits, x.HitRatio, x.NsPerRequest, x.NsSpread, x.AllocsPerRequest,
			x.Bytes, x.TotalBytes, x.PeakEntries, x.MaxPauseNs, x.P9999PauseNs))
	}
	for _, capacity := range c.Capacities {
		r.sections = append(r.sections, section{Title: "Capacity " + comma(capacity), Tables: []table{resultTable(resultsAt(c, capacity))}})
	}
	for i, heat := range c.EqualMemory {
		at := slices.Index(c.Capacities, heat.Capacity)
		if at < 0 {
			at, r.sections = len(r.sections), append(r.sections, section{Title: "Memory " + study.Bytes(heat.BudgetBytes)})
		}
		r.sections[at].Tables = append(r.sections[at].Tables, heatTable(heat))
		if len(c.Verdicts) > 0 {
			r.sections[at].setVerdict(c.Verdicts[i].Text)
		}
	}
	r.notes = append(slices.Clone(c.Notes), legend(c))
	return r
}

func resultsAt(c *study.Comparison, capacity int) []study.Result {
	return slices.DeleteFunc(slices.Clone(c.Results), func(r study.Result) bool { return r.Capacity != capacity })
}

func timing(r study.Result) string { return fmt.Sprintf("%.1f ±%.1f", r.NsPerRequest, r.NsSpread) }

func resultTable(results []study.Result) table {
	t := table{Head: []string{"strategy", "hits", "ratio", "ns/req", "allocs", "memory", "peak", "p99.99", "longest"}}
	for _, r := range results {
		t.Rows = append(t.Rows, []string{
			r.Strategy, comma(r.Hits), study.Percent(r.HitRatio), timing(r), fmt.Sprintf("%.2f", r.AllocsPerRequest),
			study.Bytes(r.TotalBytes), comma(r.PeakEntries), study.Nanos(float64(r.P9999PauseNs)), study.Nanos(float64(r.MaxPauseNs)),
		})
	}
	return t
}

func heatTable(heat study.Heat) table {
	t := table{Caption: "At equal memory", Head: []string{"strategy", "capacity", "ratio", "ns/req", "memory", "peak"}}
	for _, r := range heat.Results {
		t.Rows = append(t.Rows, []string{r.Strategy, comma(r.Capacity), study.Percent(r.HitRatio), timing(r), study.Bytes(r.TotalBytes), comma(r.PeakEntries)})
	}
	return t
}

func legend(c *study.Comparison) string {
	memory := "the cache's live heap"
	if c.Trace.KeyType == "string" {
		memory += ", and its keys"
	}
	if c.ValueSize > 0 {
		memory += ", and " + study.Bytes(c.ValueSize) + " for each value"
	} else {
		memory += ", with 8-byte values; --value-size counts larger ones"
	}
	return fmt.Sprintf("A request is a Get, and an Add on a miss. ns/req is the median of %s, ± half the range of their middle half. "+
		"allocs are per request. memory is %s. peak is the most entries held. p99.99 and longest are single calls, growth included.",
		count(c.Rounds, "interleaved round"), memory)
}
