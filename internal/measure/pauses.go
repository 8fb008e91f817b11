package measure

import (
	"cmp"
	"slices"
	"time"
)

// profile measures everything but the time per request.
//
// A call can be slow because of the cache's own work, or because the machine
// interrupted it. Only the first repeats. So one replay times every request to find the
// slowest, and three or more replays time those again and keep the shortest time. The
// later replays also give the hits, the allocations and the memory.
func (e experiment) profile(s Subject) (Result, error) {
	result := e.emptyResult(s)
	watch := newStopwatch()
	pauses, err := e.findSlowest(s, watch, &result)
	if err != nil {
		return result, err
	}
	result.Bytes, err = LiveHeap(3, func() (any, error) { return e.retime(s, watch, pauses, &result) })
	pauses = keepSlowest(pauses, len(pauses))
	result.MaxPause = pauses[0].took
	result.P9999Pause = pauses[result.Requests/10000].took
	return result, err
}

// pause is how long the slowest call of one request took.
type pause struct {
	request int
	took    time.Duration
}

// keepSlowest sorts the pauses, slowest first, and returns up to n of them.
func keepSlowest(pauses []pause, n int) []pause {
	slices.SortFunc(pauses, func(a, b pause) int { return cmp.Compare(b.took, a.took) })
	return pauses[:min(n, len(pauses))]
}

// findSlowest times every request, and returns the slowest in the order of the trace.
// It also sets the result's PeakEntries.
func (e experiment) findSlowest(s Subject, watch Stopwatch, result *Result) ([]pause, error) {
	p, err := s.New()
	if err != nil {
		return nil, err
	}
	tracker := e.newPeakTracker(p)
	// Keep twenty times as many as the 99.99th percentile needs, since most will
	// prove to have been interrupted.
	keep := result.Requests/500 + 100
	pauses := make([]pause, 0, 2*keep)
	threshold := time.Duration(-1)
	for i := range e.requests {
		if i%cancelInterval == 0 && e.ctx.Err() != nil {
			return nil, e.ctx.Err()
		}
		_, took := watch.timeRequest(p, i)
		tracker.sample(i + 1)
		if i < e.Warmup || took <= threshold {
			continue
		}
		pauses = append(pauses, pause{request: i, took: took})
		if len(pauses) == cap(pauses) {
			pauses = keepSlowest(pauses, keep)
			threshold = pauses[keep-1].took
		}
	}
	result.PeakEntries = tracker.peak
	pauses = keepSlowest(pauses, keep)
	slices.SortFunc(pauses, func(a, b pause) int { return cmp.Compare(a.request, b.request) })
	return pauses, nil
}

// retime replays the requests, and lowers each pause that is shorter this time. It
// sets the result's Hits and AllocsPerRequest, and returns the cache.
func (e experiment) retime(s Subject, watch Stopwatch, pauses []pause, result *Result) (cache any, err error) {
	p, err := e.warmPlayer(s)
	if err != nil {
		return nil, err
	}
	mallocsBefore := memStats().Mallocs
	totalHits := 0
	next := e.Warmup
	for i, slow := range pauses {
		hits, err := e.play(p, next, slow.request)
		if err != nil {
			return nil, err
		}
		totalHits += hits
		hit, took := watch.timeRequest(p, slow.request)
		if hit {
			totalHits++
		}
		pauses[i].took = min(slow.took, took)
		next = slow.request + 1
	}
	hits, err := e.play(p, next, e.requests)
	result.Hits = totalHits + hits
	result.AllocsPerRequest = float64(memStats().Mallocs-mallocsBefore) / float64(result.Requests)
	return p.Cache(), err
}
