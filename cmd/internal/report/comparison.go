package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/lru/lru/cmd/internal/study"
)

// OfComparison lays out a comparison.
func OfComparison(c *study.Comparison) *Report {
	r := &Report{title: "Which LRU cache, and how big", about: describe(c.Trace), warnings: c.Trace.Warnings, data: c}
	r.about = append(r.about, setting(c)...)
	r.figures = func() ([]figure, error) { return comparisonFigures(c) }
	r.records = [][]string{{
		"strategy", "capacity", "hits", "hit_ratio", "ns_per_request", "ns_spread", "allocs_per_request",
		"bytes", "total_bytes", "peak_entries", "max_pause_ns", "p9999_pause_ns",
	}}
	bySize := len(c.Capacities) == 0
	for i, x := range c.Results {
		r.records = append(r.records, record(x.Strategy, x.Capacity, x.Hits, x.HitRatio, x.NsPerRequest, x.NsSpread, x.AllocsPerRequest,
			x.Bytes, x.TotalBytes, x.PeakEntries, x.MaxPauseNs, x.P9999PauseNs))
		if bySize {
			r.records[1+i] = append(r.records[1+i], fmt.Sprint(x.MaxWeight))
		}
	}
	if bySize {
		r.records[0] = append(r.records[0], "max_weight")
	}
	for _, capacity := range c.Capacities {
		r.sections = append(r.sections, section{Title: "Capacity " + comma(capacity), Tables: []table{resultTable(resultsAt(c, capacity))}})
	}
	for i, heat := range c.EqualMemory {
		at := slices.Index(c.Capacities, heat.Capacity)
		if at < 0 {
			at, r.sections = len(r.sections), append(r.sections, section{Title: "Memory " + study.Bytes(heat.BudgetBytes)})
		}
		if bySize {
			r.sections[at].Tables = []table{resultTable(c.Results)}
		}
		r.sections[at].Tables = append(r.sections[at].Tables, heatTable(heat))
		if len(c.Verdicts) > 0 {
			r.sections[at].setVerdict(c.Verdicts[i].Text)
		}
	}
	r.notes = append(slices.Clone(c.Notes), legend(c))
	return r
}

func setting(c *study.Comparison) (lines []string) {
	wrapper := "concurrent"
	if c.Expires {
		wrapper = "expiring"
	}
	if c.Goroutines > 0 {
		lines = append(lines, fmt.Sprintf("The strategies are in %s.NewSharded, with the requests dealt out among %s. "+
			"Hits vary a little from run to run, and ns/req is wall time over all requests.", wrapper, count(c.Goroutines, "goroutine")))
	} else if c.Expires {
		lines = append(lines, "The strategies are in expiring.New.")
	}
	if c.TTLNs > 0 {
		lines = append(lines, "An entry that states no lifetime lives for "+study.Span(time.Duration(c.TTLNs))+" of the trace's time.")
	}
	return lines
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
		size := comma(r.Capacity)
		if r.MaxWeight > 0 {
			size, t.Head[1] = study.Bytes(r.MaxWeight), "limit"
		}
		t.Rows = append(t.Rows, []string{r.Strategy, size, study.Percent(r.HitRatio), timing(r), study.Bytes(r.TotalBytes), comma(r.PeakEntries)})
	}
	return t
}

func legend(c *study.Comparison) string {
	memory := "the cache's live heap"
	if c.Trace.KeyType == "string" {
		memory += ", and its keys"
	}
	switch {
	case c.TraceSizes:
		memory += ", and the sizes that the trace gives its values"
	case c.ValueSize > 0:
		memory += ", and " + study.Bytes(c.ValueSize) + " for each value"
	default:
		memory += ", with 8-byte values; --value-size counts larger ones"
	}
	text := fmt.Sprintf("A request is a Get, and an Add on a miss. ns/req is the median of %s, ± half the range of their middle half. ", count(c.Rounds, "interleaved round"))
	if c.Trace.Writes+c.Trace.Deletes > 0 {
		text += "It includes the writes and deletes. "
	}
	if c.Expires {
		text += "It leaves out the reading of a real clock. "
	}
	if s := c.Sampling; s != nil {
		text += fmt.Sprintf("Hits are those of the whole trace. The rounds share %s of %s, spread over it on warm caches, and single calls were timed in the first %s. ",
			count(s.Laps, "stretch"), count(s.LapRequests, "request"), comma(s.PauseRequests))
	}
	return text + "allocs are per request. memory is " + memory + ". peak is the most entries held. p99.99 and longest are single calls, growth included."
}
