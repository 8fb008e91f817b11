package measure

import (
	"context"
	"time"
)

// Hits need every request, once for each cache. Times, pauses and memory need only
// stretches, so a long trace is measured in little more than one pass.

// Long is the number of requests above which a trace is worth that.
const Long = 1 << 20

const (
	// lapsPerRound are spread over the trace, so that a round has some of each phase.
	lapsPerRound = 4
	// timedShare is the part of a trace that is timed, as a divisor.
	timedShare = 8
)

// Sampling says what [RunLong] timed.
type Sampling struct {
	Laps, LapRequests int // the timed stretches
	PauseRequests     int // pauses are from so many at the start
}

// RunLong is [Run] in one pass of each subject. All go through the trace together, and
// take turns at a timed lap now and then. Pauses come from replays of its start.
func RunLong(ctx context.Context, requests int, subjects []Subject, config Config) ([]Result, Sampling, error) {
	s, err := newSession(ctx, requests, config)
	if err != nil {
		return nil, Sampling{}, err
	}
	// The first fifth is left to warm the caches.
	first := max(s.Warmup, requests/5)
	plan := Sampling{Laps: min(s.Rounds*lapsPerRound, requests-first), PauseRequests: Long / 4}
	plan.LapRequests = min(max(requests/timedShare, Long/2), requests-first) / plan.Laps
	for _, e := range subjects { // enough for a few turnovers, within reason
		plan.PauseRequests = max(plan.PauseRequests, min(min(e.Capacity, Long)*6, requests/20))
	}

	step, start := s.steps(len(subjects)*(plan.Laps+1)), s
	start.requests, start.Warmup = plan.PauseRequests, 0
	runners := make([]longRunner, len(subjects))
	for i, e := range subjects {
		if runners[i].Result, err = start.observe(e); err != nil {
			return nil, plan, err
		}
		step()
	}
	for i, e := range subjects {
		r := &runners[i]
		if r.player, err = e.New(); err != nil {
			return nil, plan, err
		}
		r.Requests, r.Hits, r.gauge, r.spent = requests-s.Warmup, 0, s.newGauge(r.player), make([]time.Duration, min(s.Rounds, plan.Laps))
	}
	from := 0
	for lap := range plan.Laps {
		to := first + int(int64(requests-first)*int64(lap+1)/int64(plan.Laps))
		for turn := range runners {
			if err := runners[(turn+lap)%len(runners)].advance(s, from, to-plan.LapRequests, to, lap); err != nil {
				return nil, plan, err
			}
			step()
		}
		from = to
	}
	results := make([]Result, len(runners))
	for i := range runners {
		results[i] = runners[i].finish(plan)
	}
	return results, plan, nil
}

// longRunner is a subject on its way through a long trace.
type longRunner struct {
	Result
	player  Player
	gauge   gauge
	spent   []time.Duration // by round
	mallocs uint64
}

// advance plays from one request to another, and times the lap that begins at timed.
func (r *longRunner) advance(s session, from, timed, to, lap int) error {
	for ; from < timed; from += stride {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		_, scored := s.playGauged(r.player, &r.gauge, from, min(from+stride, timed))
		r.Hits += scored
	}
	mallocs, start := memStats().Mallocs, time.Now()
	hits, err := s.race(r.player, timed, to)
	r.spent[lap%len(r.spent)] += time.Since(start)
	r.Hits, r.mallocs = r.Hits+hits, r.mallocs+memStats().Mallocs-mallocs
	r.gauge.after(to)
	return err
}

func (r *longRunner) finish(plan Sampling) Result {
	var times []float64
	for round, spent := range r.spent {
		laps := (plan.Laps + len(r.spent) - 1 - round) / len(r.spent)
		times = append(times, float64(spent)/float64(laps*plan.LapRequests))
	}
	r.NsPerRequest, r.Spread = summarize(times)
	r.AllocsPerRequest = float64(r.mallocs) / float64(plan.Laps*plan.LapRequests)
	cache := r.player.Cache()
	r.player, r.gauge.sized = nil, nil
	// The weight from the start of the trace was taken several times, so it is the
	// better one if the cache has not grown since.
	if bytes := drop(&cache); r.gauge.peak > r.PeakEntries || r.gauge.peak == 0 {
		r.Bytes = bytes
	}
	r.PeakEntries = max(r.PeakEntries, r.gauge.peak)
	return r.Result
}

// FootprintLong is [Footprint] with one replay, where that is exact enough.
func FootprintLong(ctx context.Context, requests int, e Subject, config Config) (Result, error) {
	s, err := newSession(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return s.footprint(e, 1, nil)
}

// Size is [Footprint] for only as long as it takes the cache to turn over its capacity
// twice, and to have held so many entries. So its Hits mean nothing.
func Size(ctx context.Context, requests, entries int, e Subject, config Config) (Result, error) {
	s, err := newSession(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return s.footprint(e, 1, func(requests, misses, peak int) bool {
		return requests >= Long/8 && misses/2 >= e.Capacity && peak >= entries
	})
}
