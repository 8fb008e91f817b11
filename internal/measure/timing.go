package measure

import (
	"iter"
	"runtime"
	"time"

	"golang.org/x/exp/stats"
)

const (
	// cancelInterval is the number of requests between checks of the context.
	cancelInterval = 4096
	// parallelChunk is how many requests a goroutine takes at a time. It is small, so
	// that they reach the cache nearly in order, but hides the cost of taking them.
	parallelChunk = 64
	// minRoundTime is the least that a round lasts. A short sequence of requests is
	// replayed several times to fill it.
	minRoundTime = 5 * time.Millisecond
)

// Turns yields each subject's index once in every round, with the number of the round.
// Interleaving spreads a busy spell of the machine over all the subjects, and each
// round starts with a different one, so that none is favored by its place.
func Turns(rounds, subjects int) iter.Seq2[int, int] {
	return func(yield func(round, subject int) bool) {
		for round := range rounds {
			for turn := range subjects {
				if !yield(round, (round+turn)%subjects) {
					return
				}
			}
		}
	}
}

// play makes a range of requests in this goroutine.
func (e experiment) play(p Player, from, to int) (hits int, err error) {
	for ; from < to; from += cancelInterval {
		if err := e.ctx.Err(); err != nil {
			return 0, err
		}
		hits += p.Play(from, min(from+cancelInterval, to))
	}
	return hits, nil
}

// playTimed makes a range of requests as a timed round does: in several goroutines,
// if the configuration asks for them.
func (e experiment) playTimed(p Player, from, to int) (hits int, err error) {
	if e.Goroutines > 0 {
		return Parallel(e.ctx, e.Goroutines, parallelChunk, from, to, p.Play)
	}
	return e.play(p, from, to)
}

// warmPlayer returns a new player that has made the requests of the warm-up.
func (e experiment) warmPlayer(s Subject) (Player, error) {
	p, err := s.New()
	if err != nil {
		return nil, err
	}
	_, err = e.play(p, 0, e.Warmup)
	return p, err
}

// timeRound returns the nanoseconds per request in one round, and the hits of its last
// replay.
func (e experiment) timeRound(s Subject) (ns float64, hits int, err error) {
	runtime.GC() // No subject should pay for the garbage of the one before.
	var spent time.Duration
	var requests float64
	roundStart := preciseNow()
	for requests == 0 || preciseNow()-roundStart < minRoundTime {
		p, err := e.warmPlayer(s)
		if err != nil {
			return 0, 0, err
		}
		start := preciseNow()
		hits, err = e.playTimed(p, e.Warmup, e.requests)
		if err != nil {
			return 0, 0, err
		}
		spent += preciseNow() - start
		requests += float64(e.requests - e.Warmup)
	}
	return float64(spent) / requests, hits, nil
}

// medianAndSpread returns the median, and half the distance between the quartiles.
func medianAndSpread(times []float64) (median, spread float64) {
	q := stats.Quantiles(times, 0.25, 0.5, 0.75)
	return q[1], (q[2] - q[0]) / 2
}
