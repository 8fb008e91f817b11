package bench

import (
	"context"
	"runtime"
	"slices"
	"time"

	"golang.org/x/exp/stats"
)

// session is the part of a Run that every measurement shares.
type session[K comparable, V any] struct {
	ctx        context.Context
	keys       []K
	warmup     int
	goroutines int // or 0
}

// stride is the number of requests between looks at the context.
const stride = 4096

func (s session[K, V]) replay(c Cache[K, V], keys []K) (hits int, err error) {
	for part := range slices.Chunk(keys, stride) {
		if err := s.ctx.Err(); err != nil {
			return 0, err
		}
		hits += Replay(c, part)
	}
	return hits, nil
}

// warm returns a new cache that has seen the warm-up.
func (s session[K, V]) warm(e Entrant[K, V]) (Cache[K, V], error) {
	c, err := e.build()
	if err != nil {
		return nil, err
	}
	_, err = s.replay(c, s.keys[:s.warmup])
	return c, err
}

// shortestRound is how long a round lasts at least. A short sequence is
// replayed several times to fill it.
const shortestRound = 5 * time.Millisecond

// time runs one round, and returns the nanoseconds per request and the hits of a replay.
func (s session[K, V]) time(e Entrant[K, V]) (ns float64, hits int, err error) {
	runtime.GC() // so that no entrant pays for the garbage of the one before
	scored, replay := s.keys[s.warmup:], s.replay
	if s.goroutines > 0 {
		replay = s.deal
	}
	var spent time.Duration
	var requests float64
	for began := time.Now(); requests == 0 || time.Since(began) < shortestRound; {
		c, err := s.warm(e)
		if err != nil {
			return 0, 0, err
		}
		start := time.Now()
		if hits, err = replay(c, scored); err != nil {
			return 0, 0, err
		}
		spent += time.Since(start)
		requests += float64(len(scored))
	}
	return float64(spent) / requests, hits, nil
}

func summarize(times []float64) (median, spread float64) {
	q := stats.Quantiles(times, 0.25, 0.5, 0.75)
	return q[1], (q[2] - q[0]) / 2
}
