package bench

import (
	"cmp"
	"slices"
	"time"
)

// observe fills in everything of r but the time per request. It takes four
// replays or more: one that counts and times every request, and three that are weighed,
// which count hits and allocations and time the slowest requests again.
func (s session[K, V]) observe(e Entrant[K, V], r *Result) error {
	clock := newStopwatch()
	slow, err := s.survey(e, clock, r)
	if err != nil {
		return err
	}
	r.Bytes, err = weigh(3, func() (Cache[K, V], error) { return s.retime(e, clock, slow, r) })
	if err != nil {
		return err
	}
	sortSlowestFirst(slow)
	r.MaxPause, r.P9999Pause = slow[0].took, slow[r.Requests/10000].took
	return nil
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
func (s session[K, V]) survey(e Entrant[K, V], clock stopwatch, r *Result) ([]pause, error) {
	c, err := e.build()
	if err != nil {
		return nil, err
	}
	gauge := newPeakGauge(c, len(s.keys), s.goroutines)
	keep := r.Requests/500 + 100
	slow := make([]pause, 0, 2*keep)
	trim := func() {
		sortSlowestFirst(slow)
		slow = slow[:min(keep, len(slow))]
	}
	threshold := time.Duration(-1)
	for i, key := range s.keys {
		if i%stride == 0 && s.ctx.Err() != nil {
			return nil, s.ctx.Err()
		}
		_, took := timeRequest(c, key, clock)
		gauge.after(i)
		if i < s.warmup || took <= threshold {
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
func (s session[K, V]) retime(e Entrant[K, V], clock stopwatch, slow []pause, r *Result) (Cache[K, V], error) {
	c, err := s.warm(e)
	if err != nil {
		return nil, err
	}
	mallocs := memStats().Mallocs
	total, next := 0, s.warmup
	for i, p := range slow {
		hits, err := s.replay(c, s.keys[next:p.request])
		if err != nil {
			return nil, err
		}
		hit, took := timeRequest(c, s.keys[p.request], clock)
		if hit {
			hits++
		}
		slow[i].took = min(p.took, took)
		total, next = total+hits, p.request+1
	}
	hits, err := s.replay(c, s.keys[next:])
	r.Hits = total + hits
	r.AllocsPerRequest = float64(memStats().Mallocs-mallocs) / float64(r.Requests)
	return c, err
}

func timeRequest[K comparable, V any](c Cache[K, V], key K, clock stopwatch) (hit bool, took time.Duration) {
	var value V
	start := clock.now()
	_, hit = c.Get(key)
	got := clock.now()
	took = got - start
	if !hit {
		c.Add(key, value)
		took = max(took, clock.now()-got)
	}
	return hit, max(took-clock.overhead, 0)
}

// stopwatch reads the monotonic clock, and knows what a reading costs.
type stopwatch struct {
	origin   time.Time
	overhead time.Duration
}

func newStopwatch() stopwatch {
	w := stopwatch{origin: time.Now(), overhead: time.Hour}
	for range 100 {
		start := w.now()
		w.overhead = min(w.overhead, w.now()-start)
	}
	return w
}

func (w stopwatch) now() time.Duration { return time.Since(w.origin) }
