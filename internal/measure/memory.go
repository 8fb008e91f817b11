package measure

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/exp/stats"
)

// Footprint times nothing, and fills in only Requests, Hits, Bytes and PeakEntries.
func Footprint(ctx context.Context, requests int, s Subject, config Config) (Result, error) {
	e, err := newExperiment(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return e.footprint(s, 2, neverStop)
}

// stopFunc reports whether a replay that has come so far may end early.
type stopFunc func(played, misses, peak int) bool

func neverStop(_, _, _ int) bool { return false }

// footprint measures the heap of a cache after each of at least minReplays replays.
func (e experiment) footprint(s Subject, minReplays int, stop stopFunc) (Result, error) {
	result := e.emptyResult(s)
	bytes, err := LiveHeap(minReplays, func() (any, error) {
		p, err := s.New()
		if err != nil {
			return nil, err
		}
		tracker := e.newPeakTracker(p)
		allHits := 0
		result.Hits = 0
		for from := 0; from < e.requests && !stop(from, from-allHits, tracker.peak); from += cancelInterval {
			if err := e.ctx.Err(); err != nil {
				return nil, err
			}
			hits, scored := e.playTracked(p, &tracker, from, min(from+cancelInterval, e.requests))
			allHits += hits
			result.Hits += scored
		}
		result.PeakEntries = max(result.PeakEntries, tracker.peak)
		return p.Cache(), nil
	})
	result.Bytes = bytes
	return result, err
}

// LiveHeap returns the bytes that the result of build keeps alive.
//
// It counts the bytes that are freed when the result is dropped. The fall in the size
// of the heap would not do, since the runtime may allocate meanwhile: as much as 5 kB
// for a new thread. The runtime's garbage can still add to a reading. So LiveHeap calls
// build at least minReadings times, and up to five, until two readings in a row agree.
// One reading is enough for a result so large that the noise does not matter.
func LiveHeap(minReadings int, build func() (any, error)) (int64, error) {
	const maxReadings, large = 5, 1 << 20
	readings := make([]float64, 0, maxReadings)
	for n := 1; n <= maxReadings; n++ {
		built, err := build()
		if err != nil {
			return 0, err
		}
		bytes := bytesFreedByDropping(&built)
		readings = append(readings, float64(bytes))
		reliable := bytes > large
		if n > 1 {
			reliable = math.Abs(readings[n-1]-readings[n-2]) <= readings[n-1]/1000
		}
		if reliable && n >= minReadings {
			return bytes, nil
		}
	}
	return int64(stats.Median(readings)), nil
}

// bytesFreedByDropping sets *held to nil, and returns the bytes that only it kept alive.
func bytesFreedByDropping(held *any) int64 {
	before := totalFreed()
	runtime.KeepAlive(*held)
	*held = nil
	return totalFreed() - before
}

// totalFreed collects all garbage, and returns the bytes freed since the process began.
func totalFreed() int64 {
	runtime.GC()
	runtime.GC() // What a sync.Pool holds survives one collection.
	m := memStats()
	return int64(m.TotalAlloc - m.HeapAlloc)
}

func memStats() runtime.MemStats {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return m
}
