package study

import (
	"context"
	"sync"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/measure"
)

// runner measures candidates on one trace. It hides the type of the trace's keys from
// the rest of the package.
type runner struct {
	*Plan
	ctx       context.Context
	newPlayer func(design) (measure.Player, error)
	// entryBytes is what each entry counts for beyond the measured cache and the size
	// of its value: the text of its key, and any slice header.
	entryBytes int64
	// allValueBytes is the most that the trace's values can come to in any cache.
	allValueBytes int64
}

func newRunner(ctx context.Context, plan *Plan) runner {
	r := runner{Plan: plan, ctx: ctx}
	r.entryBytes, _ = plan.keySizes()
	t := plan.Trace
	ints, texts := t.Keys()
	if t.Numeric() {
		r.newPlayer = playerFactory(t, ints, t.Ints)
	} else {
		r.newPlayer = playerFactory(t, texts, t.Strings)
	}
	return r
}

// playerFactory takes the trace's keys by number, and a function that lists its requests.
func playerFactory[K comparable](t *trace.Trace, keys []K, listRequests func() []K) func(design) (measure.Player, error) {
	requests := sync.OnceValue(listRequests)
	return func(d design) (measure.Player, error) {
		if !t.Plain() || d.needsExpiring() || d.limit > 0 {
			return newEventPlayer(t, keys, d)
		}
		// Get and Add are all it takes, and a list of keys adds the least to their time.
		cache, err := build[K](d, nil)
		if err != nil {
			return nil, err
		}
		return measure.OnKeys(cache, requests()), nil
	}
}

// isLong reports whether the trace is so long that only samples of it are timed.
func (r runner) isLong() bool { return r.Trace.Requests() > measure.Long }

func (r runner) subject(c candidate) measure.Subject {
	return measure.Subject{Name: c.Name, Capacity: c.capacity, New: func() (measure.Player, error) { return r.newPlayer(r.design(c)) }}
}

func (r runner) config() measure.Config {
	return measure.Config{
		Rounds:     r.Rounds,
		Warmup:     r.Warmup,
		Goroutines: r.Goroutines,
		Progress:   func(done, total int) { r.Progress("timing", done, total) },
	}
}

// run takes every measurement of the candidates, in one interleaved run.
func (r runner) run(candidates []candidate) (results []Result, sampling *Sampling, err error) {
	var subjects []measure.Subject
	for _, c := range candidates {
		subjects = append(subjects, r.subject(c))
	}
	var measured []measure.Result
	if r.isLong() {
		var s measure.Sampling
		measured, s, err = measure.RunLong(r.ctx, r.Trace.Requests(), subjects, r.config())
		sampling = (*Sampling)(&s)
	} else {
		measured, err = measure.Run(r.ctx, r.Trace.Requests(), subjects, r.config())
	}
	if err != nil {
		return nil, nil, err
	}
	for i, m := range measured {
		result := r.result(candidates[i], m)
		if r.Refresh > 0 || r.Trace.Capture != nil { // Package measure counts only hits, so this takes one more replay.
			_, extraLoads, err := r.count(r.design(candidates[i]))
			if err != nil {
				return nil, nil, err
			}
			result.Loads += extraLoads
		}
		results = append(results, result)
	}
	return results, sampling, nil
}

// count replays the trace once on a real cache, in one goroutine, and returns the hits
// after the warm-up, and by how much the loads then exceed the misses.
func (r runner) count(d design) (hits, extraLoads int, err error) {
	p, err := r.newPlayer(d)
	if err != nil {
		return 0, 0, err
	}
	play := func(from, to int) (hits, extraLoads int, err error) {
		const goroutines, chunk = 1, 4096
		hits, err = measure.Parallel(r.ctx, goroutines, chunk, from, to, p.Play)
		if counter, ok := p.(loadCounter); ok {
			extraLoads = counter.takeExtraLoads()
		}
		return hits, extraLoads, err
	}
	if _, _, err := play(0, r.Warmup); err != nil {
		return 0, 0, err
	}
	return play(r.Warmup, r.Trace.Requests())
}

// footprint measures only the hits and the memory of c.
func (r runner) footprint(c candidate) (Result, error) {
	footprint := measure.Footprint
	if r.isLong() {
		footprint = measure.FootprintLong
	}
	m, err := footprint(r.ctx, r.Trace.Requests(), r.subject(c), r.config())
	return r.result(c, m), err
}

// memoryOnTrace returns the memory that c takes, for which the start of a long trace is
// enough.
func (r runner) memoryOnTrace(c candidate) (int64, error) {
	if !r.isLong() {
		result, err := r.footprint(c)
		return result.TotalBytes, err
	}
	nearlyFull := c.capacity - c.capacity/10
	if c.limit > 0 {
		nearlyFull = 0 // The limit is reached before the capacity.
	}
	m, err := measure.FootprintOfPrefix(r.ctx, r.Trace.Requests(), nearlyFull, r.subject(c), r.config())
	return r.result(c, m).TotalBytes, err
}

// memoryWhenFull returns the memory that c takes if the traffic fills it.
func (r runner) memoryWhenFull(c candidate) (int64, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	full, err := r.whenFull(r.design(c))
	return r.memory(full), err
}

// memory returns what the contents of a cache count for against a budget.
func (r runner) memory(c contents) int64 {
	return c.cacheBytes + int64(c.entries)*r.entryBytes + c.valueBytes
}

func (r runner) result(c candidate, m measure.Result) Result {
	result := Result{
		Strategy:         m.Name,
		Capacity:         m.Capacity,
		Hits:             m.Hits,
		HitRatio:         bench.Result(m).HitRatio(),
		Loads:            m.Requests - m.Hits,
		NsPerRequest:     m.NsPerRequest,
		NsSpread:         m.Spread,
		AllocsPerRequest: m.AllocsPerRequest,
		Bytes:            m.Bytes,
		PeakEntries:      m.PeakEntries,
		MaxPauseNs:       m.MaxPause.Nanoseconds(),
		P9999PauseNs:     m.P9999Pause.Nanoseconds(),
		candidate:        c,
		peak:             contents{cacheBytes: m.Bytes, entries: m.PeakEntries, valueBytes: int64(m.PeakEntries) * c.valueSize},
	}
	if c.limit > 0 {
		result.MaxWeight = c.limit
		result.Capacity = m.PeakEntries
		result.peak.valueBytes = min(c.limit, r.allValueBytes)
	}
	result.TotalBytes = r.memory(result.peak)
	return result
}
