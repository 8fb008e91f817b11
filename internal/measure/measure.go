// Package measure takes the hits, times, memory and pauses of caches side by side. It
// is what package bench does, for any way of making the requests.
package measure

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Player is a cache, and the numbered requests to make of it.
type Player interface {
	// Play makes the requests from up to but not including to, and returns their hits.
	Play(from, to int) (hits int)
	// Time makes one, and returns how long its slowest call took.
	Time(request int, clock Stopwatch) (hit bool, took time.Duration)
	// Cache returns the cache, which may have a method Len.
	Cache() any
}

// Subject is one kind of cache at one capacity.
type Subject struct {
	Name     string
	Capacity int
	New      func() (Player, error)
}

// Config is that of package bench, which says what the fields mean.
type Config struct {
	Rounds, Warmup, Goroutines int
	Progress                   func(done, total int)
}

// Result is that of package bench too.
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

// session is the part of a run that every measurement shares.
type session struct {
	Config
	ctx      context.Context
	requests int
}

func newSession(ctx context.Context, requests int, config Config) (session, error) {
	err := config.complete(requests)
	return session{config, ctx, requests}, err
}

// complete checks c, and fills in its defaults.
func (c *Config) complete(requests int) error {
	switch {
	case requests == 0:
		return errors.New("bench: no requests")
	case c.Rounds < 0:
		return fmt.Errorf("bench: invalid number of rounds %d: must not be negative", c.Rounds)
	case c.Goroutines < 0:
		return fmt.Errorf("bench: invalid number of goroutines %d: must not be negative", c.Goroutines)
	case c.Warmup < 0 || c.Warmup >= requests:
		return fmt.Errorf("bench: invalid warm-up %d: must be from 0 to %d, to leave a request to score", c.Warmup, requests-1)
	}
	if c.Rounds == 0 {
		c.Rounds = 5
	}
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	return nil
}

func (s session) resultFor(e Subject) Result {
	return Result{Name: e.Name, Capacity: e.Capacity, Requests: s.requests - s.Warmup}
}

// steps returns a function to call after each of so many steps.
func (s session) steps(total int) func() {
	done := 0
	return func() {
		done++
		s.Progress(done, total)
	}
}

// Run replays all the requests several times for each subject, each time from a new cache.
func Run(ctx context.Context, requests int, subjects []Subject, config Config) ([]Result, error) {
	s, err := newSession(ctx, requests, config)
	if err != nil {
		return nil, err
	}
	step, results := s.steps(len(subjects)*(s.Rounds+1)), make([]Result, len(subjects))
	for i, e := range subjects {
		if results[i], err = s.observe(e); err != nil {
			return nil, err
		}
		step()
	}

	times, hits := make([][]float64, len(subjects)), make([][]int, len(subjects))
	for round := range s.Rounds {
		for turn := range subjects {
			i := (turn + round) % len(subjects)
			ns, hit, err := s.time(subjects[i])
			if err != nil {
				return nil, err
			}
			times[i], hits[i] = append(times[i], ns), append(hits[i], hit)
			step()
		}
	}
	for i := range results {
		results[i].NsPerRequest, results[i].Spread = summarize(times[i])
		if slices.Sort(hits[i]); s.Goroutines > 0 {
			results[i].Hits = hits[i][len(hits[i])/2]
		}
	}
	return results, nil
}
