// Package study answers the questions of lrulab compare and curve. Its result
// types are the command's JSON, so their field names are a promise.
package study

import (
	"fmt"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/strategies"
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
	KeyColumn    string   `json:"key_column,omitempty"`
	KeyType      string   `json:"key_type"`
	Requests     int      `json:"requests"`
	Warmup       int      `json:"warmup"`
	Scored       int      `json:"scored_requests"`
	DistinctKeys int      `json:"distinct_keys"`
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
		Warnings: t.Warnings,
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

// Contender is a kind of cache that can be compared.
type Contender struct {
	Name, Import string
	// Practical is the largest capacity at which it is run unless it was named.
	Practical int
	// Advised is the largest at which it can win, unless nothing else ran.
	Advised int
	// Build returns the Go expression that makes it. Only a shared one has this.
	Build   func(keyType string, capacity int) string
	Ints    func(capacity int) (bench.Cache[uint64, uint64], error)
	Strings func(capacity int) (bench.Cache[string, uint64], error)
}

// Strategies returns the library's own contenders, the default choice first.
func Strategies() (list []Contender) {
	forStrings := strategies.All[string, uint64]()
	for i, s := range strategies.All[uint64, uint64]() {
		list = append(list, Contender{
			Name: s.Name, Import: strategies.Module + "/" + s.Name, Practical: s.Practical, Advised: s.Advised,
			Ints:    bench.Enter(s.Name, s.New, 0).New,
			Strings: bench.Enter(s.Name, forStrings[i].New, 0).New,
		})
	}
	return list
}

// Sharded returns the same as a server would hold them.
func Sharded() []Contender {
	list, forInts, forStrings := Strategies(), strategies.All[uint64, uint64](), strategies.All[string, uint64]()
	for i, c := range list {
		list[i].Ints, list[i].Strings = sharded(forInts[i]), sharded(forStrings[i])
		list[i].Build = func(keyType string, capacity int) string {
			return fmt.Sprintf("concurrent.NewSharded[%s, []byte](%s.New, %d, 0)", keyType, c.Name, capacity)
		}
	}
	return list
}

func sharded[K comparable](s strategies.Strategy[K, uint64]) newFunc[K] {
	return func(capacity int) (bench.Cache[K, uint64], error) { return concurrent.NewSharded(s.New, capacity, 0) }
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
