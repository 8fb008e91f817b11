package measure

import (
	"context"
	"time"
)

// Counting hits takes every request, once for each cache. Times, pauses and memory
// can be had from samples, so a long trace is measured in little more than one replay.

// Long is the number of requests above which a trace is worth sampling.
const Long = 1 << 20

const (
	// lapsPerRound is how many timed stretches make up a round. They are spread over
	// the trace, so that each round sees every phase of the traffic.
	lapsPerRound = 4
	// timedDivisor says that one request in so many is timed.
	timedDivisor = 8
)

// Sampling says which requests [RunLong] timed.
type Sampling struct {
	Stretches       int // the number of timed stretches
	StretchRequests int // the length of each
	PauseRequests   int // single calls were timed in this many requests at the start
}

// RunLong is like [Run], but replays the whole trace only once for each subject. The
// subjects advance through it together, and take turns at each timed stretch. Pauses come
// from separate replays of the start of the trace.
func RunLong(ctx context.Context, requests int, subjects []Subject, config Config) ([]Result, Sampling, error) {
	e, err := newExperiment(ctx, requests, config)
	if err != nil {
		return nil, Sampling{}, err
	}
	untimed := max(e.Warmup, requests/5) // to warm the caches
	sampling := e.planSampling(subjects, requests-untimed)
	stepDone := e.progressCounter(len(subjects) * (sampling.Stretches + 1))

	prefix := e
	prefix.requests = sampling.PauseRequests
	prefix.Warmup = 0
	replays := make([]longReplay, len(subjects))
	for i, s := range subjects {
		replays[i].result, err = prefix.profile(s)
		if err != nil {
			return nil, sampling, err
		}
		stepDone()
	}
	for i, s := range subjects {
		if err := replays[i].start(e, s, sampling); err != nil {
			return nil, sampling, err
		}
	}
	for stretch, i := range Turns(sampling.Stretches, len(subjects)) {
		stretchEnd := untimed + int(int64(requests-untimed)*int64(stretch+1)/int64(sampling.Stretches))
		if err := replays[i].playUpTo(e, stretchEnd-sampling.StretchRequests); err != nil {
			return nil, sampling, err
		}
		if err := replays[i].timeStretch(e, stretch, stretchEnd); err != nil {
			return nil, sampling, err
		}
		stepDone()
	}
	results := make([]Result, len(replays))
	for i := range replays {
		results[i] = replays[i].finish(sampling)
	}
	return results, sampling, nil
}

// planSampling lays out the stretches within the given number of requests.
func (e experiment) planSampling(subjects []Subject, available int) Sampling {
	stretches := min(e.Rounds*lapsPerRound, available)
	timed := min(max(e.requests/timedDivisor, Long/2), available)
	pauseRequests := Long / 4
	for _, s := range subjects {
		// The worst pauses come when a cache turns over, so include a few turnovers.
		turnovers := 6 * min(s.Capacity, Long)
		pauseRequests = max(pauseRequests, min(turnovers, e.requests/20))
	}
	return Sampling{Stretches: stretches, StretchRequests: timed / stretches, PauseRequests: pauseRequests}
}

// longReplay is one subject's replay of a long trace.
type longReplay struct {
	result    Result // starts as the profile of the start of the trace
	player    Player
	played    int // the number of requests made so far
	tracker   peakTracker
	roundTime []time.Duration // stretch n belongs to round n % len(roundTime)
	mallocs   uint64          // during the timed stretches
}

func (r *longReplay) start(e experiment, s Subject, sampling Sampling) error {
	player, err := s.New()
	if err != nil {
		return err
	}
	r.player = player
	r.tracker = e.newPeakTracker(player)
	r.roundTime = make([]time.Duration, min(e.Rounds, sampling.Stretches))
	r.result.Requests = e.requests - e.Warmup
	r.result.Hits = 0
	return nil
}

// playUpTo advances the replay without timing it.
func (r *longReplay) playUpTo(e experiment, end int) error {
	for r.played < end {
		if err := e.ctx.Err(); err != nil {
			return err
		}
		next := min(r.played+cancelInterval, end)
		_, scored := e.playTracked(r.player, &r.tracker, r.played, next)
		r.result.Hits += scored
		r.played = next
	}
	return nil
}

// timeStretch advances the replay to end, and adds the time to the stretch's round.
func (r *longReplay) timeStretch(e experiment, stretch, end int) error {
	mallocsBefore := memStats().Mallocs
	start := preciseNow()
	hits, err := e.playTimed(r.player, r.played, end)
	r.roundTime[stretch%len(r.roundTime)] += preciseNow() - start
	r.mallocs += memStats().Mallocs - mallocsBefore
	r.result.Hits += hits
	r.played = end
	r.tracker.sample(end)
	return err
}

// finish drops the cache, and returns the result.
func (r *longReplay) finish(sampling Sampling) Result {
	rounds := len(r.roundTime)
	var times []float64
	for round, spent := range r.roundTime {
		stretches := sampling.Stretches / rounds
		if round < sampling.Stretches%rounds {
			stretches++
		}
		times = append(times, float64(spent)/float64(stretches*sampling.StretchRequests))
	}
	result := r.result
	result.NsPerRequest, result.Spread = medianAndSpread(times)
	result.AllocsPerRequest = float64(r.mallocs) / float64(sampling.Stretches*sampling.StretchRequests)

	cache := r.player.Cache()
	r.player = nil
	r.tracker.cache = nil
	bytes := bytesFreedByDropping(&cache)
	// The profile's figure for memory comes from several readings, so it is the
	// better one unless the cache has grown since.
	if r.tracker.peak > result.PeakEntries || r.tracker.peak == 0 {
		result.Bytes = bytes
	}
	result.PeakEntries = max(result.PeakEntries, r.tracker.peak)
	return result
}

// FootprintLong is like [Footprint], but a single replay will do for a large cache.
func FootprintLong(ctx context.Context, requests int, s Subject, config Config) (Result, error) {
	e, err := newExperiment(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return e.footprint(s, 1, neverStop)
}

// FootprintOfPrefix is like [FootprintLong], but stops once the cache has held the
// given number of entries and has turned over its capacity twice. The Hits of the
// result are therefore meaningless.
func FootprintOfPrefix(ctx context.Context, requests, entries int, s Subject, config Config) (Result, error) {
	e, err := newExperiment(ctx, requests, config)
	if err != nil {
		return Result{}, err
	}
	return e.footprint(s, 1, func(played, misses, peak int) bool {
		return played >= Long/8 && misses/2 >= s.Capacity && peak >= entries
	})
}
