package measure

import (
	"cmp"
	"slices"
	"time"
)

// observe fills in everything but the time per request. It takes four replays or
// more: one that counts and times every request, and three that are weighed, which
// count hits and allocations and time the slowest requests again.
func (s session) observe(e Subject) (Result, error) {
	r, clock := s.resultFor(e), newStopwatch()
	slow, err := s.survey(e, clock, &r)
	if err != nil {
		return r, err
	}
	r.Bytes, err = weigh(3, func() (any, error) { return s.retime(e, clock, slow, &r) })
	sortSlowestFirst(slow)
	r.MaxPause, r.P9999Pause = slow[0].took, slow[r.Requests/10000].took
	return r, err
}

// pause is how long the slower call of one request took.
type pause struct {
	request int
	took    time.Duration
}

func sortSlowestFirst(pauses []pause) {
	slices.SortFunc(pauses, func(a, b pause) int { return cmp.Compare(b.took, a.took) })
}

// survey finds the peak of Len, and returns the slowest requests in their
// order: twenty times as many as the percentile needs, since most of them will
// prove to have been interrupted.
func (s session) survey(e Subject, clock Stopwatch, r *Result) ([]pause, error) {
	c, err := e.New()
	if err != nil {
		return nil, err
	}
	gauge := s.newGauge(c)
	keep := r.Requests/500 + 100
	slow := make([]pause, 0, 2*keep)
	trim := func() {
		sortSlowestFirst(slow)
		slow = slow[:min(keep, len(slow))]
	}
	threshold := time.Duration(-1)
	for i := range s.requests {
		if i%stride == 0 && s.ctx.Err() != nil {
			return nil, s.ctx.Err()
		}
		_, took := timeRequest(c, i, clock)
		gauge.after(i + 1)
		if i < s.Warmup || took <= threshold {
			continue
		}
		if slow = append(slow, pause{i, took}); len(slow) == cap(slow) {
			trim()
			threshold = slow[keep-1].took
		}
	}
	trim()
	r.PeakEntries = gauge.peak
	slices.SortFunc(slow, func(a, b pause) int { return cmp.Compare(a.request, b.request) })
	return slow, nil
}

// retime replays the keys once, and lowers each pause to what it took this time.
func (s session) retime(e Subject, clock Stopwatch, slow []pause, r *Result) (cache any, err error) {
	c, err := s.warm(e)
	if err != nil {
		return nil, err
	}
	mallocs := memStats().Mallocs
	total, next := 0, s.Warmup
	for i, p := range slow {
		hits, err := s.replay(c, next, p.request)
		if err != nil {
			return nil, err
		}
		hit, took := timeRequest(c, p.request, clock)
		if hit {
			hits++
		}
		slow[i].took = min(p.took, took)
		total, next = total+hits, p.request+1
	}
	hits, err := s.replay(c, next, s.requests)
	r.Hits = total + hits
	r.AllocsPerRequest = float64(memStats().Mallocs-mallocs) / float64(r.Requests)
	return c.Cache(), err
}

func timeRequest(p Player, request int, clock Stopwatch) (hit bool, took time.Duration) {
	hit, took = p.Time(request, clock)
	return hit, max(took-clock.overhead, 0)
}

// Stopwatch reads the monotonic clock, and knows what a reading costs.
type Stopwatch struct {
	origin   time.Time
	overhead time.Duration
}

func newStopwatch() Stopwatch {
	w := Stopwatch{origin: time.Now(), overhead: time.Hour}
	for range 100 {
		start := w.Now()
		w.overhead = min(w.overhead, w.Now()-start)
	}
	return w
}

// Now returns a reading.
func (w Stopwatch) Now() time.Duration { return time.Since(w.origin) }
