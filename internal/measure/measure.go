// Package measure compares the hits, times, memory and pauses of caches. It does the
// work of package bench and of lrulab compare, for any way of making requests.
//
// A Subject is a kind of cache, and a Player is one instance of it together with a
// numbered sequence of requests. A replay plays that sequence on a new instance.
// Each figure comes from replays of its own, so that measuring one does not disturb
// another:
//
//	timing.go   time per request, from rounds in which the subjects take turns
//	pauses.go   the slowest single calls, each timed several times
//	memory.go   the heap that is freed when a cache is dropped
//	long.go     for a long trace: times and memory from one replay, and pauses from its start
package measure

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Player is a cache together with the numbered requests to make of it.
type Player interface {
	// Play makes the requests numbered from up to but not including to, and returns
	// how many hit.
	Play(from, to int) (hits int)
	// Time makes one request, and returns how long its slowest call took.
	Time(request int, watch Stopwatch) (hit bool, took time.Duration)
	// Cache returns the cache. If that has a method Len, its peak is measured.
	Cache() any
}

// Subject is one kind of cache at one capacity.
type Subject struct {
	Name     string
	Capacity int
	// New returns a player with an empty cache. It is called for each replay.
	New func() (Player, error)
}

// Config has the fields of bench.Config, which documents them.
type Config struct {
	Rounds, Warmup, Goroutines int
	Progress                   func(done, total int)
}

// Result has the fields of bench.Result, which documents them.
type Result struct {
	Name                 string
	Capacity             int
	Requests, Hits       int
	NsPerRequest, Spread float64
	AllocsPerRequest     float64
	Bytes                int64
	PeakEntries          int
	MaxPause, P9999Pause time.Duration
}

// experiment holds the settings that all the measurements of one call share.
type experiment struct {
	Config
	ctx      context.Context
	requests int
}

// newExperiment checks config and fills in its defaults. The errors name package
// bench, whose users are the ones who see them.
func newExperiment(ctx context.Context, requests int, config Config) (experiment, error) {
	switch {
	case requests == 0:
		return experiment{}, errors.New("bench: no requests")
	case config.Rounds < 0:
		return experiment{}, fmt.Errorf("bench: invalid number of rounds %d: must not be negative", config.Rounds)
	case config.Goroutines < 0:
		return experiment{}, fmt.Errorf("bench: invalid number of goroutines %d: must not be negative", config.Goroutines)
	case config.Warmup < 0 || config.Warmup >= requests:
		return experiment{}, fmt.Errorf("bench: invalid warm-up %d: must be from 0 to %d, to leave a request to score", config.Warmup, requests-1)
	}
	if config.Rounds == 0 {
		config.Rounds = 5
	}
	if config.Progress == nil {
		config.Progress = func(int, int) {}
	}
	return experiment{Config: config, ctx: ctx, requests: requests}, nil
}

func (e experiment) emptyResult(s Subject) Result {
	return Result{Name: s.Name, Capacity: s.Capacity, Requests: e.requests - e.Warmup}
}

// progressCounter returns a function that reports one more of total steps as done.
func (e experiment) progressCounter(total int) func() {
	done := 0
	return func() {
		done++
		e.Progress(done, total)
	}
}

// Run measures each subject by replaying all the requests several times.
func Run(ctx context.Context, requests int, subjects []Subject, config Config) ([]Result, error) {
	e, err := newExperiment(ctx, requests, config)
	if err != nil {
		return nil, err
	}
	stepDone := e.progressCounter(len(subjects) * (e.Rounds + 1))
	results := make([]Result, len(subjects))
	for i, s := range subjects {
		results[i], err = e.profile(s)
		if err != nil {
			return nil, err
		}
		stepDone()
	}

	times := make([][]float64, len(subjects))
	hits := make([][]int, len(subjects))
	for _, i := range Turns(e.Rounds, len(subjects)) {
		ns, roundHits, err := e.timeRound(subjects[i])
		if err != nil {
			return nil, err
		}
		times[i] = append(times[i], ns)
		hits[i] = append(hits[i], roundHits)
		stepDone()
	}
	for i := range results {
		results[i].NsPerRequest, results[i].Spread = medianAndSpread(times[i])
		if e.Goroutines > 0 {
			// The hits depend on how the goroutines interleave, so take the median.
			slices.Sort(hits[i])
			results[i].Hits = hits[i][len(hits[i])/2]
		}
	}
	return results, nil
}
