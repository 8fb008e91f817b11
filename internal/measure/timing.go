package measure

import (
	"runtime"
	"time"

	"golang.org/x/exp/stats"
)

// stride is the number of requests between looks at the context.
const stride = 4096

func (s session) replay(p Player, from, to int) (hits int, err error) {
	for ; from < to; from += stride {
		if err := s.ctx.Err(); err != nil {
			return 0, err
		}
		hits += p.Play(from, min(from+stride, to))
	}
	return hits, nil
}

// race is replay, among the goroutines if there are any.
func (s session) race(p Player, from, to int) (hits int, err error) {
	if s.Goroutines > 0 {
		return s.deal(p, from, to)
	}
	return s.replay(p, from, to)
}

// warm returns a new cache that has seen the warm-up.
func (s session) warm(e Subject) (Player, error) {
	p, err := e.New()
	if err != nil {
		return nil, err
	}
	_, err = s.replay(p, 0, s.Warmup)
	return p, err
}

// shortestRound is how long a round lasts at least. A short sequence is
// replayed several times to fill it.
const shortestRound = 5 * time.Millisecond

// time runs one round, and returns the nanoseconds per request and the hits of a replay.
func (s session) time(e Subject) (ns float64, hits int, err error) {
	runtime.GC() // so that no entrant pays for the garbage of the one before
	var spent time.Duration
	var requests float64
	for began := time.Now(); requests == 0 || time.Since(began) < shortestRound; {
		c, err := s.warm(e)
		if err != nil {
			return 0, 0, err
		}
		start := time.Now()
		if hits, err = s.race(c, s.Warmup, s.requests); err != nil {
			return 0, 0, err
		}
		spent += time.Since(start)
		requests += float64(s.requests - s.Warmup)
	}
	return float64(spent) / requests, hits, nil
}

func summarize(times []float64) (median, spread float64) {
	q := stats.Quantiles(times, 0.25, 0.5, 0.75)
	return q[1], (q[2] - q[0]) / 2
}
