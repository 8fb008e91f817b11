package measure

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/exp/stats"
)

// Footprint times nothing, and fills in only Requests, Hits, Bytes and PeakEntries.
func Footprint(ctx context.Context, requests int, e Subject, config Config) (Result, error) {
	s, err := newSession(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return s.footprint(e, 2, nil)
}

// footprint weighs at least so many replays, which end early if there is an enough,
// once it says so of what has happened so far.
func (s session) footprint(e Subject, least int, enough func(requests, misses, peak int) bool) (r Result, err error) {
	r = s.resultFor(e)
	r.Bytes, err = weigh(least, func() (any, error) {
		p, err := e.New()
		if err != nil {
			return nil, err
		}
		gauge, allHits := s.newGauge(p), 0
		r.Hits = 0
		for from := 0; from < s.requests && (enough == nil || !enough(from, from-allHits, gauge.peak)); from += stride {
			if err := s.ctx.Err(); err != nil {
				return nil, err
			}
			hits, scored := s.playGauged(p, &gauge, from, min(from+stride, s.requests))
			allHits, r.Hits = allHits+hits, r.Hits+scored
		}
		r.PeakEntries = max(r.PeakEntries, gauge.peak)
		return p.Cache(), nil
	})
	return r, err
}

// weigh returns what the result of fill keeps alive: the bytes that are freed
// when it is dropped. The fall in the heap's size would not do, since the runtime
// may allocate meanwhile, as much as 5 kB for a new thread. Its garbage can still
// add to a reading, so weigh takes at least the given number, and up to five
// until the last two agree or the cache is too large for that to matter.
func weigh(least int, fill func() (any, error)) (int64, error) {
	readings := make([]float64, 0, 5)
	for n := 1; n <= cap(readings); n++ {
		c, err := fill()
		if err != nil {
			return 0, err
		}
		bytes := drop(&c)
		readings = append(readings, float64(bytes))
		if n >= least && (n == 1 && bytes > 1<<20 || n > 1 && math.Abs(readings[n-1]-readings[n-2]) <= readings[n-1]/1000) {
			return bytes, nil
		}
	}
	return int64(stats.Median(readings)), nil
}

// drop returns the bytes that only *held kept alive.
func drop(held *any) int64 {
	before := freedSoFar()
	runtime.KeepAlive(*held)
	*held = nil
	return freedSoFar() - before
}

// freedSoFar collects all garbage, and returns the bytes that were ever freed.
func freedSoFar() int64 {
	runtime.GC()
	runtime.GC() // what a sync.Pool holds survives one collection
	m := memStats()
	return int64(m.TotalAlloc - m.HeapAlloc)
}

func memStats() (m runtime.MemStats) {
	runtime.ReadMemStats(&m)
	return m
}
