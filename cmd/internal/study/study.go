// Package study answers the questions of lrulab curve and lrulab compare. Its result
// types are the command's JSON, so their field names are a compatibility promise.
//
// [ComputeCurve] asks package curve's model what exact LRU scores at each size
// (curve.go), and which size reaches a target (target.go). [Compare] replays the trace
// on the real caches (compare.go), gives each the size that fits one budget of memory
// (budget.go), and names a winner (verdict.go).
//
// Both end in advice, often with a line of Go (design.go). The replay is exact, but
// advice assumes things that a trace does not show. So each piece of it states the
// heap to expect (heap.go) and what the trace leaves open (outlook.go).
package study

import (
	"time"

	"github.com/lru/lru/bench/trace"
)

// Source is a trace, with how much of it is scored.
type Source struct {
	Trace  *trace.Trace
	Name   string
	Warmup int // requests at the start that are replayed but not scored
}

// TraceInfo describes a [Source].
type TraceInfo struct {
	Name         string        `json:"name"`
	Format       string        `json:"format"`
	Compression  string        `json:"compression,omitempty"`
	Wrapper      string        `json:"wrapper,omitempty"`
	KeyColumn    string        `json:"key_column,omitempty"`
	KeyType      string        `json:"key_type"`
	Requests     int           `json:"requests"`
	Warmup       int           `json:"warmup"`
	Scored       int           `json:"scored_requests"`
	DistinctKeys int           `json:"distinct_keys"`
	Writes       int           `json:"writes"`
	Deletes      int           `json:"deletes"`
	Span         time.Duration `json:"span_ns,omitempty"` // 0 if it is not known
	Skipped      []Skip        `json:"skipped"`
	Strays       []string      `json:"strays,omitempty"`
	Warnings     []string      `json:"warnings,omitempty"`
}

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string `json:"reason"`
	Lines  int    `json:"lines"`
}

// Info describes s.
func (s Source) Info() TraceInfo {
	t := s.Trace
	info := TraceInfo{
		Name:         s.Name,
		Format:       string(t.Format),
		Compression:  t.Compression,
		Wrapper:      t.Wrapper,
		KeyColumn:    t.KeyColumn,
		KeyType:      "string",
		Requests:     t.Requests(),
		Warmup:       s.Warmup,
		Scored:       s.scored(),
		DistinctKeys: t.Distinct(),
		Writes:       t.Writes,
		Deletes:      t.Deletes,
		Span:         t.Span(),
		Skipped:      []Skip{},
		Strays:       t.Strays,
		Warnings:     t.Warnings,
	}
	if t.Format == "" {
		info.Format = "workload"
	}
	if s.goKeyType() != "string" {
		info.KeyType = "integer"
	}
	for _, skip := range t.Skipped {
		info.Skipped = append(info.Skipped, Skip(skip))
	}
	return info
}

// scored returns the number of requests after the warm-up.
func (s Source) scored() int { return s.Trace.Requests() - s.Warmup }

// ratio returns a number of requests as a fraction of those that are scored.
func (s Source) ratio(requests int) float64 { return float64(requests) / float64(s.scored()) }

// goKeyType returns the type of the keys in a printed line of Go.
func (s Source) goKeyType() string {
	if s.Trace.Numeric() && s.capturedKeyBytes() == 0 {
		return "uint64"
	}
	return "string"
}

// unusedTimesNote returns a note if the log has times and nothing asked for them.
func (s Source) unusedTimesNote(exampleTTL string) []string {
	if !s.Trace.HasTimes || s.Trace.Timed() {
		return nil
	}
	return []string{"Nothing expires here. The log has times, so --ttl " + exampleTTL + " would show what that changes."}
}

// describeNoTTL names a cache that has no TTL of its own. The TTLs that a trace states
// still hold in it.
func (s Source) describeNoTTL() string {
	if s.Trace.HasLifetimes() {
		return "no default TTL"
	}
	return "no TTL"
}

// Expiry holds the settings of package expiring that a replay follows.
type Expiry struct {
	TTL     time.Duration // of an entry whose event states none; 0 is no TTL
	Refresh time.Duration // the argument of RefreshAfter, or 0
	Sliding bool
}

// describe returns a phrase such as "a sliding TTL of 1h and a refresh after 1m", or ""
// if there is nothing to say.
func (x Expiry) describe() string {
	var text string
	switch {
	case x.TTL > 0 && x.Sliding:
		text = "a sliding TTL of " + FormatDuration(x.TTL)
	case x.TTL > 0:
		text = "a TTL of " + FormatDuration(x.TTL)
	case x.Sliding:
		text = "sliding TTLs"
	}
	if x.Refresh == 0 {
		return text
	}
	if text != "" {
		text += " and "
	}
	return text + "a refresh after " + FormatDuration(x.Refresh)
}

// Progress is called at each step of a stage of the work. A total of 0 is unknown.
type Progress func(stage string, done, total int)

// roundNumbers returns those of 1, 2, 5, 10, 20 and so on that lie from first up to but
// not including end.
func roundNumbers(first, end int) []int {
	var list []int
	for decade := 1; decade < end; decade *= 10 {
		for _, n := range []int{decade, 2 * decade, 5 * decade} {
			if n >= first && n < end {
				list = append(list, n)
			}
		}
	}
	return list
}
