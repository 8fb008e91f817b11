package report

import (
	"fmt"
	"slices"

	"github.com/lru/lru/cmd/internal/study"
)

// OfComparison lays out a comparison.
func OfComparison(c *study.Comparison) *Report {
	r := &Report{
		title:    "Which LRU cache, and how big",
		about:    describeTrace(c.Trace),
		answers:  capturedAnswers(c.Recorded),
		warnings: c.Trace.Warnings,
		notes:    append(slices.Clone(c.Notes), manualNote),
		data:     c,
		records:  comparisonRecords(c),
		figures:  func() ([]figure, error) { return comparisonFigures(c) },
	}
	for _, v := range c.Verdicts {
		title := ""
		if v.Capacity > 0 {
			title = "In the memory that linkedlist takes at capacity " + study.Comma(v.Capacity)
		}
		r.answers = append(r.answers, newAnswer(title, v.Text))
	}
	// The verdicts rest on these tables, so they come first.
	for _, budget := range c.EqualMemory {
		r.tables = append(r.tables, budgetTable(c, budget))
	}
	for _, capacity := range c.Capacities {
		results := slices.DeleteFunc(slices.Clone(c.Results), func(r study.Result) bool { return r.Capacity != capacity })
		r.tables = append(r.tables, resultTable(c, "Capacity "+study.Comma(capacity), results))
	}
	if len(c.Capacities) == 0 {
		r.tables = append(r.tables, resultTable(c, "The same caches in detail", c.Results))
	}
	return r
}

func timeWithSpread(r study.Result) string {
	return fmt.Sprintf("%.1f ±%.1f", r.NsPerRequest, r.NsSpread)
}

// sizeOf returns what limits the cache that gave r: its limit in bytes, or its capacity.
func sizeOf(r study.Result) string {
	if r.MaxWeight > 0 {
		return study.Bytes(r.MaxWeight)
	}
	return study.Comma(r.Capacity)
}

func budgetTable(c *study.Comparison, budget study.Budget) table {
	t := table{
		Caption: "At equal memory (" + study.Bytes(budget.BudgetBytes) + ")",
		Head:    []string{"strategy", "capacity", "ratio", "ns/req", "memory", "peak"},
	}
	if c.Refresh > 0 {
		t.Head = append(t.Head, "loads")
	}
	for _, r := range budget.Results {
		if r.MaxWeight > 0 {
			t.Head[1] = "limit"
		}
		row := []string{r.Strategy, sizeOf(r), study.Percent(r.HitRatio), timeWithSpread(r), study.Bytes(r.TotalBytes), study.Comma(r.PeakEntries)}
		if c.Refresh > 0 {
			row = append(row, study.Comma(r.Loads))
		}
		t.addRow(row...)
	}
	return t
}

func resultTable(c *study.Comparison, caption string, results []study.Result) table {
	t := table{Caption: caption, Head: []string{"strategy", "hits", "ratio", "ns/req", "allocs", "memory", "peak"}}
	if c.HasPauses {
		t.Head = append(t.Head, "p99.99", "longest")
	}
	if c.Refresh > 0 {
		t.Head = append(t.Head, "loads")
	}
	for _, r := range results {
		row := []string{
			r.Strategy, study.Comma(r.Hits), study.Percent(r.HitRatio), timeWithSpread(r),
			fmt.Sprintf("%.2f", r.AllocsPerRequest), study.Bytes(r.TotalBytes), study.Comma(r.PeakEntries),
		}
		if c.HasPauses {
			row = append(row, study.Nanos(float64(r.P9999PauseNs)), study.Nanos(float64(r.MaxPauseNs)))
		}
		if c.Refresh > 0 {
			row = append(row, study.Comma(r.Loads))
		}
		t.addRow(row...)
	}
	return t
}

func comparisonRecords(c *study.Comparison) [][]string {
	b := csvBuilder{header: []string{
		"strategy", "capacity", "hits", "hit_ratio", "ns_per_request", "ns_spread", "allocs_per_request",
		"bytes", "total_bytes", "peak_entries", "max_pause_ns", "p9999_pause_ns",
	}}
	for _, r := range c.Results {
		fields := []field{
			{"strategy", r.Strategy},
			{"capacity", r.Capacity},
			{"hits", r.Hits},
			{"hit_ratio", r.HitRatio},
			{"ns_per_request", r.NsPerRequest},
			{"ns_spread", r.NsSpread},
			{"allocs_per_request", r.AllocsPerRequest},
			{"bytes", r.Bytes},
			{"total_bytes", r.TotalBytes},
			{"peak_entries", r.PeakEntries},
			{"max_pause_ns", r.MaxPauseNs},
			{"p9999_pause_ns", r.P9999PauseNs},
		}
		if len(c.Capacities) == 0 {
			fields = append(fields, field{"max_weight", r.MaxWeight})
		}
		if c.Refresh > 0 {
			fields = append(fields, field{"loads", r.Loads})
		}
		b.addRow(fields...)
	}
	return b.records()
}
