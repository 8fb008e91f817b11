// Package bench replays a sequence of keys through caches, and measures their
// hits, time, memory and pauses side by side.
//
// A request is a Get, followed by an Add if the Get missed. Any cache with
// those two methods can be entered, and every one is called through the same
// interface. Packages workload and trace supply keys.
package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lru/lru"
)

// Cache is what a replay needs. The result of Add is not used. If the cache
// also has a method Len() int, its peak is reported.
type Cache[K comparable, V any] interface {
	Get(key K) (value V, ok bool)
	Add(key K, value V) (evicted bool)
}

// Entrant is one kind of cache at one capacity.
type Entrant[K comparable, V any] struct {
	Name     string
	Capacity int
	// New returns a new, empty cache. It is called many times.
	New func(capacity int) (Cache[K, V], error)
}

// Enter makes an Entrant of a constructor such as linkedlist.New[string, int].
func Enter[K comparable, V any, C Cache[K, V]](name string, newCache func(int, ...lru.Option[K, V]) (C, error), capacity int) Entrant[K, V] {
	return Entrant[K, V]{Name: name, Capacity: capacity, New: func(capacity int) (Cache[K, V], error) {
		return newCache(capacity)
	}}
}

func (e Entrant[K, V]) build() (Cache[K, V], error) {
	if e.New == nil {
		return nil, fmt.Errorf("bench: %s has no New function", e.Name)
	}
	c, err := e.New(e.Capacity)
	if err != nil {
		return nil, fmt.Errorf("bench: %s: %w", e.Name, err)
	}
	return c, nil
}

// Config adjusts [Run]. The zero Config is ready to use.
type Config struct {
	// Rounds is how many times each entrant is timed. Zero means 5.
	Rounds int
	// Warmup is how many requests at the start are replayed but not scored.
	Warmup int
	// Goroutines, if above zero, deals the requests of each timed round out among
	// that many, so the caches must be safe for them. NsPerRequest is then wall time
	// over all requests, Hits is the median of the rounds, and PeakEntries is sampled.
	Goroutines int
	// Progress, if not nil, is called between measurements.
	Progress func(done, total int)
}

// Result is what [Run] measured for one entrant.
type Result struct {
	Name     string
	Capacity int

	// Requests and Hits count what came after the warm-up.
	Requests, Hits int

	// NsPerRequest is the median over the rounds. Spread is half the distance
	// between their quartiles, in nanoseconds too, and 0 for a single round.
	NsPerRequest, Spread float64
	// AllocsPerRequest counts heap allocations, those for growth included.
	AllocsPerRequest float64

	// Bytes is the live heap of the cache after the replay. It leaves out what
	// the keys point to, which the caller holds.
	Bytes int64
	// PeakEntries is the largest Len seen, or 0 for a cache with no Len.
	PeakEntries int

	// MaxPause is the longest single call. P9999Pause is the time that the
	// slower call of a request stays within for 99.99% of requests. A slow
	// request is timed in several replays and the shortest time counts, so these
	// show the cache's own work and not the machine's interruptions.
	MaxPause, P9999Pause time.Duration
}

// HitRatio returns Hits as a fraction of Requests.
func (r Result) HitRatio() float64 { return float64(r.Hits) / float64(max(r.Requests, 1)) }

// Replay sends keys through c, and returns the number of hits. A miss adds the
// zero value.
func Replay[K comparable, V any](c Cache[K, V], keys []K) (hits int) {
	var value V
	for _, key := range keys {
		if _, ok := c.Get(key); ok {
			hits++
		} else {
			c.Add(key, value)
		}
	}
	return hits
}

// Run measures the entrants on keys, and returns their results in the same
// order. Every replay starts from a new cache. The timed rounds take the
// entrants in turn, so that a busy spell of the machine falls on all of them.
//
// Memory is read from the process's heap, so nothing else should be running.
// If ctx ends, Run returns its error within a few thousand requests.
func Run[K comparable, V any](ctx context.Context, keys []K, entrants []Entrant[K, V], config Config) ([]Result, error) {
	if err := config.complete(len(keys)); err != nil {
		return nil, err
	}
	s := session[K, V]{ctx: ctx, keys: keys, warmup: config.Warmup, goroutines: config.Goroutines}
	done, total := 0, len(entrants)*(config.Rounds+1)
	step := func() {
		done++
		config.Progress(done, total)
	}

	results := make([]Result, len(entrants))
	for i, e := range entrants {
		results[i] = Result{Name: e.Name, Capacity: e.Capacity, Requests: len(keys) - config.Warmup}
		if err := s.observe(e, &results[i]); err != nil {
			return nil, err
		}
		step()
	}

	times, hits := make([][]float64, len(entrants)), make([][]int, len(entrants))
	for round := range config.Rounds {
		for turn := range entrants {
			i := (turn + round) % len(entrants)
			ns, hit, err := s.time(entrants[i])
			if err != nil {
				return nil, err
			}
			times[i], hits[i] = append(times[i], ns), append(hits[i], hit)
			step()
		}
	}
	for i := range results {
		results[i].NsPerRequest, results[i].Spread = summarize(times[i])
		if slices.Sort(hits[i]); config.Goroutines > 0 {
			results[i].Hits = hits[i][len(hits[i])/2]
		}
	}
	return results, nil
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
