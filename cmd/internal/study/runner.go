package study

import (
	"context"

	"github.com/lru/lru/bench"
)

// entry is a contender at a capacity.
type entry struct {
	*Contender
	capacity int
}

// runner measures entries on one trace, whatever the type of its keys.
type runner struct {
	run       func(entries []entry, config bench.Config) ([]bench.Result, error)
	footprint func(e entry) (bench.Result, error)
	// extra is what an entry keeps alive outside the cache: its value, and the
	// bytes of an average string key.
	extra int64
}

func newRunner(ctx context.Context, s Plan) runner {
	if s.Trace.Numeric() {
		return runnerOf(ctx, s, s.Trace.Ints(), s.ValueSize, func(c *Contender) newFunc[uint64] { return c.Ints })
	}
	keys, keyBytes, seen := s.Trace.Strings(), int64(0), make([]bool, s.Trace.Distinct())
	for i, id := range s.Trace.IDs() {
		if !seen[id] {
			seen[id], keyBytes = true, keyBytes+int64(len(keys[i]))
		}
	}
	return runnerOf(ctx, s, keys, s.ValueSize+keyBytes/int64(len(seen)), func(c *Contender) newFunc[string] { return c.Strings })
}

type newFunc[K comparable] = func(int) (bench.Cache[K, uint64], error)

func runnerOf[K comparable](ctx context.Context, s Plan, keys []K, extra int64, newOf func(*Contender) newFunc[K]) runner {
	enter := func(e entry) bench.Entrant[K, uint64] {
		return bench.Entrant[K, uint64]{Name: e.Name, Capacity: e.capacity, New: newOf(e.Contender)}
	}
	return runner{
		extra: extra,
		run: func(entries []entry, config bench.Config) ([]bench.Result, error) {
			var entrants []bench.Entrant[K, uint64]
			for _, e := range entries {
				entrants = append(entrants, enter(e))
			}
			config.Warmup, config.Goroutines = s.Warmup, s.Goroutines
			return bench.Run(ctx, keys, entrants, config)
		},
		footprint: func(e entry) (bench.Result, error) {
			return bench.Footprint(ctx, keys, enter(e), bench.Config{Warmup: s.Warmup, Goroutines: s.Goroutines})
		},
	}
}

// Result is what was measured for one strategy at one capacity.
type Result struct {
	Strategy         string  `json:"strategy"`
	Capacity         int     `json:"capacity"`
	Hits             int     `json:"hits"`
	HitRatio         float64 `json:"hit_ratio"`
	NsPerRequest     float64 `json:"ns_per_request"`
	NsSpread         float64 `json:"ns_spread"`
	AllocsPerRequest float64 `json:"allocs_per_request"`
	Bytes            int64   `json:"bytes"`
	TotalBytes       int64   `json:"total_bytes"`
	PeakEntries      int     `json:"peak_entries"`
	MaxPauseNs       int64   `json:"max_pause_ns"`
	P9999PauseNs     int64   `json:"p9999_pause_ns"`
}

func (r runner) result(b bench.Result) Result {
	return Result{
		Strategy: b.Name, Capacity: b.Capacity, Hits: b.Hits, HitRatio: b.HitRatio(),
		NsPerRequest: b.NsPerRequest, NsSpread: b.Spread, AllocsPerRequest: b.AllocsPerRequest,
		Bytes: b.Bytes, TotalBytes: b.Bytes + int64(b.PeakEntries)*r.extra, PeakEntries: b.PeakEntries,
		MaxPauseNs: b.MaxPause.Nanoseconds(), P9999PauseNs: b.P9999Pause.Nanoseconds(),
	}
}

func (r runner) weigh(e entry) (Result, error) {
	b, err := r.footprint(e)
	return r.result(b), err
}
