package bench

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/exp/stats"
)

// Footprint is the quick part of [Run], for one entrant. It times nothing, and
// fills in only Requests, Hits, Bytes and PeakEntries.
func Footprint[K comparable, V any](ctx context.Context, keys []K, e Entrant[K, V], config Config) (Result, error) {
	if err := config.complete(len(keys)); err != nil {
		return Result{}, err
	}
	r := Result{Name: e.Name, Capacity: e.Capacity, Requests: len(keys) - config.Warmup}
	var err error
	r.Bytes, err = weigh(2, func() (Cache[K, V], error) {
		c, err := e.build()
		if err != nil {
			return nil, err
		}
		gauge := newPeakGauge(c, len(keys), config.Goroutines)
		r.Hits = 0
		for i := range keys {
			if i%stride == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if Replay(c, keys[i:i+1]) == 1 && i >= config.Warmup {
				r.Hits++
			}
			gauge.after(i)
		}
		r.PeakEntries = max(r.PeakEntries, gauge.peak)
		return c, nil
	})
	return r, err
}

// weigh returns what the result of fill keeps alive: the bytes that are freed
// when it is dropped. The fall in the heap's size would not do, since the runtime
// may allocate meanwhile, as much as 5 kB for a new thread. Its garbage can still
// add to a reading, so weigh takes at least the given number, and up to five
// until the last two agree.
func weigh[T any](least int, fill func() (T, error)) (int64, error) {
	readings := make([]float64, 0, 5)
	for n := 1; n <= cap(readings); n++ {
		c, err := fill()
		if err != nil {
			return 0, err
		}
		before := freedSoFar()
		runtime.KeepAlive(c)
		bytes := freedSoFar() - before
		readings = append(readings, float64(bytes))
		if n >= least && math.Abs(readings[n-1]-readings[n-2]) <= readings[n-1]/1000 {
			return bytes, nil
		}
	}
	return int64(stats.Median(readings)), nil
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
