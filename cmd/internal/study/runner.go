package study

import (
	"context"
	"sync"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
)

// runner measures entries on one trace, whatever the type of its keys.
type runner struct {
	*Plan
	ctx       context.Context
	newPlayer func(entry) (measure.Player, error)
	keyBytes  int64 // what an average key keeps alive outside the cache
}

func newRunner(ctx context.Context, plan *Plan) runner {
	r, t := runner{Plan: plan, ctx: ctx}, plan.Trace
	ints, texts := t.Keys()
	if t.Numeric() {
		r.newPlayer = players(plan, ints, t.Ints, func(p *Peer) newFunc[uint64] { return p.Ints })
		return r
	}
	for _, key := range texts {
		r.keyBytes += int64(len(key))
	}
	r.keyBytes /= int64(len(texts))
	r.newPlayer = players(plan, texts, t.Strings, func(p *Peer) newFunc[string] { return p.Strings })
	return r
}

type newFunc[K comparable] = func(int) (bench.Cache[K, uint64], error)

// players is given the different keys, and a way to list the requests.
func players[K comparable](plan *Plan, keys []K, requests func() []K, newOf func(*Peer) newFunc[K]) func(entry) (measure.Player, error) {
	requests = sync.OnceValue(requests)
	return func(e entry) (measure.Player, error) {
		if e.Peer != nil {
			cache, err := newOf(e.Peer)(e.capacity)
			return measure.OnKeys(cache, requests()), err
		}
		on := clock.Manual()
		switch cache, err := build[K](plan.designOf(e), on); {
		case err != nil:
			return nil, err
		case plan.plain() && e.limit == 0:
			return measure.OnKeys(cache, requests()), nil
		default:
			return newOnEvents(plan.Trace, keys, cache, on), nil
		}
	}
}

// long reports whether only parts of the trace are timed and weighed.
func (r runner) long() bool { return r.Trace.Requests() > measure.Long }

func (r runner) subject(e entry) measure.Subject {
	return measure.Subject{Name: e.Name, Capacity: e.capacity, New: func() (measure.Player, error) { return r.newPlayer(e) }}
}

func (r runner) config() measure.Config {
	return measure.Config{
		Rounds: r.Rounds, Warmup: r.Warmup, Goroutines: r.Goroutines,
		Progress: func(done, total int) { r.Progress("timing", done, total) },
	}
}

// run measures everything in one interleaved run.
func (r runner) run(entries []entry) (results []Result, sampling *Sampling, err error) {
	var subjects []measure.Subject
	for _, e := range entries {
		subjects = append(subjects, r.subject(e))
	}
	var measured []measure.Result
	if r.long() {
		var s measure.Sampling
		measured, s, err = measure.RunLong(r.ctx, r.Trace.Requests(), subjects, r.config())
		sampling = (*Sampling)(&s)
	} else {
		measured, err = measure.Run(r.ctx, r.Trace.Requests(), subjects, r.config())
	}
	for i, m := range measured {
		results = append(results, r.result(entries[i], m))
	}
	return results, sampling, err
}

// weigh gives hits and memory.
func (r runner) weigh(e entry) (Result, error) {
	footprint := measure.Footprint
	if r.long() {
		footprint = measure.FootprintLong
	}
	m, err := footprint(r.ctx, r.Trace.Requests(), r.subject(e), r.config())
	return r.result(e, m), err
}

// size gives only memory, and so needs only the start of a long trace.
func (r runner) size(e entry) (bytes int64, err error) {
	if !r.long() {
		result, err := r.weigh(e)
		return result.TotalBytes, err
	}
	full := e.capacity - e.capacity/10
	if e.limit > 0 {
		full = 0
	}
	m, err := measure.FootprintOfPrefix(r.ctx, r.Trace.Requests(), full, r.subject(e), r.config())
	return r.result(e, m).TotalBytes, err
}

func (r runner) result(e entry, m measure.Result) Result {
	total := m.Bytes + int64(m.PeakEntries)*(r.keyBytes+e.valueSize) + e.limit
	if e.limit > 0 {
		m.Capacity = m.PeakEntries
	}
	return Result{
		Strategy: m.Name, Capacity: m.Capacity, MaxWeight: e.limit, Hits: m.Hits, HitRatio: bench.Result(m).HitRatio(),
		NsPerRequest: m.NsPerRequest, NsSpread: m.Spread, AllocsPerRequest: m.AllocsPerRequest,
		Bytes: m.Bytes, TotalBytes: total, PeakEntries: m.PeakEntries,
		MaxPauseNs: m.MaxPause.Nanoseconds(), P9999PauseNs: m.P9999Pause.Nanoseconds(),
	}
}
