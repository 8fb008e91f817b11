// Package bench replays a sequence of keys through caches, and measures their
// hits, time, memory and pauses side by side.
//
// A request is a Get, followed by an Add if the Get missed. Any cache with
// those two methods can be entered, and every one is called through the same
// interface, so none gains from inlining. Packages workload and trace supply keys.
package bench

import (
	"context"
	"fmt"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/measure"
)

// Cache has the methods that a replay needs. The result of Add is not used. If the cache
// also has a method Len() int, its peak is reported.
type Cache[K comparable, V any] interface {
	Get(key K) (value V, ok bool)
	Add(key K, value V) (evicted bool)
}

// Entrant is one kind of cache at one capacity, to be benchmarked.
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

// subject returns e with the requests to make of it, as package measure takes them.
func (e Entrant[K, V]) subject(keys []K) measure.Subject {
	return measure.Subject{Name: e.Name, Capacity: e.Capacity, New: func() (measure.Player, error) {
		if e.New == nil {
			return nil, fmt.Errorf("bench: %s has no New function", e.Name)
		}
		c, err := e.New(e.Capacity)
		if err != nil {
			return nil, fmt.Errorf("bench: %s: %w", e.Name, err)
		}
		return measure.OnKeys(c, keys), nil
	}}
}

// Config adjusts [Run]. The zero Config is ready to use.
type Config struct {
	// Rounds is how many times each entrant is timed. Zero means 5.
	Rounds int
	// Warmup is how many requests at the start are replayed but not scored.
	Warmup int
	// Goroutines, if above zero, is how many goroutines share the requests of each timed
	// round, so the caches must be safe for concurrent use. NsPerRequest is then wall
	// time over all requests, Hits is the median of the rounds, and PeakEntries is sampled.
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

	// MaxPause is the longest single call. P9999Pause is the 99.99th percentile of the
	// slower of each request's calls. A slow request is timed in several replays and
	// the shortest time counts, so these show the cache's own work and not the
	// machine's interruptions. They need a clock that can time a single call, which
	// Linux, macOS and Windows have, and a browser does not.
	MaxPause, P9999Pause time.Duration
}

// HitRatio returns Hits as a fraction of Requests, also known as the hit rate.
func (r Result) HitRatio() float64 { return float64(r.Hits) / float64(max(r.Requests, 1)) }

// Replay requests each key from c, and returns the number of hits. A miss adds the
// zero value.
func Replay[K comparable, V any](c Cache[K, V], keys []K) (hits int) { return measure.Replay(c, keys) }

// Run measures the entrants on keys, and returns their results in the same
// order. Every replay starts from a new cache. The timed rounds take the
// entrants in turn, so that a busy spell of the machine falls on all of them.
//
// Memory is read from the process's heap, so nothing else should be running.
// If ctx ends, Run returns its error within a few thousand requests.
func Run[K comparable, V any](ctx context.Context, keys []K, entrants []Entrant[K, V], config Config) ([]Result, error) {
	var subjects []measure.Subject
	for _, e := range entrants {
		subjects = append(subjects, e.subject(keys))
	}
	measured, err := measure.Run(ctx, len(keys), subjects, measure.Config(config))
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(measured))
	for i, r := range measured {
		results[i] = Result(r)
	}
	return results, nil
}

// Footprint is the quick part of [Run], for one entrant. It times nothing, and
// fills in only Requests, Hits, Bytes and PeakEntries.
func Footprint[K comparable, V any](ctx context.Context, keys []K, e Entrant[K, V], config Config) (Result, error) {
	r, err := measure.Footprint(ctx, len(keys), e.subject(keys), measure.Config(config))
	return Result(r), err
}
