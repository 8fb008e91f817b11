// Package study answers the questions of lrulab compare and curve. Its result
// types are the command's JSON, so their field names are a promise.
package study

import (
	"github.com/lru/lru/bench/trace"
)

// Source is a trace and how much of it is scored.
type Source struct {
	Trace  *trace.Trace
	Name   string
	Warmup int
}

// TraceInfo describes a Source.
type TraceInfo struct {
	Name         string   `json:"name"`
	Format       string   `json:"format"`
	Compression  string   `json:"compression,omitempty"`
	Wrapper      string   `json:"wrapper,omitempty"`
	KeyColumn    string   `json:"key_column,omitempty"`
	KeyType      string   `json:"key_type"`
	Requests     int      `json:"requests"`
	Warmup       int      `json:"warmup"`
	Scored       int      `json:"scored_requests"`
	DistinctKeys int      `json:"distinct_keys"`
	Writes       int      `json:"writes"`
	Deletes      int      `json:"deletes"`
	Skipped      []Skip   `json:"skipped"`
	Strays       []string `json:"strays,omitempty"`
	Warnings     []string `json:"warnings,omitempty"`
}

// Skip counts the lines left out for one reason.
type Skip struct {
	Reason string `json:"reason"`
	Lines  int    `json:"lines"`
}

// Info describes s.
func (s Source) Info() TraceInfo {
	t := s.Trace
	info := TraceInfo{
		Name: s.Name, Format: string(t.Format), Compression: t.Compression, KeyColumn: t.KeyColumn, KeyType: "string",
		Requests: t.Requests(), Warmup: s.Warmup, Scored: t.Requests() - s.Warmup, DistinctKeys: t.Distinct(), Skipped: []Skip{}, Strays: t.Strays,
		Wrapper: t.Wrapper, Writes: t.Writes, Deletes: t.Deletes, Warnings: t.Warnings,
	}
	if t.Format == "" {
		info.Format = "workload"
	}
	if t.Numeric() {
		info.KeyType = "integer"
	}
	for _, skip := range t.Skipped {
		info.Skipped = append(info.Skipped, Skip(skip))
	}
	return info
}

// goKeyType returns the type that the caches are given keys in.
func (s Source) goKeyType() string {
	if s.Trace.Numeric() {
		return "uint64"
	}
	return "string"
}

// hints returns a note for a log whose times could have been used, and were not.
func (s Source) hints(example string) []string {
	if t := s.Trace; !t.HasTimes || t.Timed() {
		return nil
	}
	return []string{"Nothing expires here. The log has times, so --ttl " + example + " would show what that changes."}
}

// Progress is told of each step of a stage of the work. A total of 0 is unknown.
type Progress func(stage string, done, total int)

// series returns 1, 2, 5, 10, 20 and so on, from first up to but not including end.
func series(first, end int) (list []int) {
	for decade := 1; decade < end; decade *= 10 {
		for _, n := range []int{decade, 2 * decade, 5 * decade} {
			if n >= first && n < end {
				list = append(list, n)
			}
		}
	}
	return list
}
