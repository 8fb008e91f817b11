package curve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lru/lru/bench/trace"
)

// Cache describes an exact LRU cache: package expiring around linkedlist.
type Cache struct {
	// Capacity limits the entries, and Bytes the sizes of their values, as
	// concurrent.MaxWeight does. Zero is no limit.
	Capacity int
	Bytes    int64
	// TTL is the time to live of an entry whose event states none. With zero, such an
	// entry never expires.
	TTL time.Duration
	// Refresh, if above zero, is the argument of expiring.RefreshAfter: a hit on a
	// value that old loads and stores it again. The load takes no time.
	Refresh time.Duration
	// Sliding is expiring.Sliding: each hit starts the entry's TTL again.
	Sliding bool
	// Uncertain says how to replay the reads that are marked [trace.Event.Uncertain].
	Uncertain Assumption
}

// Assumption says whether a server held the keys that its log reads before writing them.
// The log itself cannot tell.
type Assumption uint8

const (
	// AsLogged ignores the mark: a miss stores its key unless it is [trace.Event.NoStore].
	AsLogged Assumption = iota
	// KeysAbsent has every such miss store nothing, which gives the lowest hit ratio.
	KeysAbsent
	// KeysPresent has every such miss store its key. The hits and the cold misses together
	// then give the highest hit ratio.
	KeysPresent
)

// Score is what a [Cache] achieves on a trace. The counts leave out the warm-up.
type Score struct {
	// Hits counts requests.
	Hits int
	// ByteRatio is the bytes of the requests that hit, over the bytes of all.
	ByteRatio float64
	// PeakEntries and PeakBytes are the most that the cache held. A limit at or above
	// the peak of a cache without limits changes nothing.
	PeakEntries int
	PeakBytes   int64
	// Loads counts the calls to the backend: one for each refresh, and for each miss that
	// calls a loader.
	Loads int
	// ColdMisses counts the misses that a cache which was already running might have
	// hit. Such a miss is the first event for its key, and comes before the cache has
	// been full and before one TTL has passed. If there are many, the trace is too
	// short to show the hit ratio of this cache.
	ColdMisses int
}

var errNoSizes = errors.New("curve: the trace has no sizes")

// Score replays every event on a model of the cache, in one pass. The model scores
// exactly what the real cache does. So a hit keeps the size that was stored, a value
// above the limit evicts nothing, and an entry is gone at its deadline. A larger cache may
// hit slightly less: a small one may evict a key and load it again with a new TTL, while a
// large one keeps the old entry until it expires.
//
// Score is safe for concurrent use.
func (c *Curve) Score(ctx context.Context, cache Cache) (Score, error) {
	if err := c.check(cache); err != nil {
		return Score{}, err
	}
	if c.hasStackDistancesFor(cache) && !c.trace.Sized() {
		return c.scoreFromStackDistances(cmp.Or(cache.Capacity, math.MaxInt)), ctx.Err()
	}
	return c.replay(ctx, cache)
}

func (c *Curve) check(cache Cache) error {
	switch {
	case cache.Capacity < 0 || cache.Bytes < 0 || cache.TTL < 0 || cache.Refresh < 0:
		return fmt.Errorf("curve: invalid cache %+v: nothing in it may be negative", cache)
	case cache.Uncertain > KeysPresent:
		return fmt.Errorf("curve: unknown assumption %d", cache.Uncertain)
	case cache.Bytes > 0 && !c.trace.Sized():
		return errNoSizes
	case (cache.TTL > 0 || cache.Refresh > 0) && !c.trace.Timed():
		return errors.New("curve: a TTL or a refresh needs a trace that was read with its times")
	}
	return nil
}

// hasStackDistancesFor reports whether the pass that New made gives the hits of cache.
func (c *Curve) hasStackDistancesFor(cache Cache) bool {
	return c.hits != nil && cache == Cache{Capacity: cache.Capacity}
}

// replay scores a cache by playing the whole trace on a model of it.
func (c *Curve) replay(ctx context.Context, cache Cache) (Score, error) {
	t := c.trace
	m := newModel(t, cache, c.firstTTLs)
	var outcomes [numOutcomes]int
	var hitBytes, allBytes float64
	requests := 0
	for from := 0; from < t.Requests(); from += cancelInterval {
		if err := ctx.Err(); err != nil {
			return Score{}, err
		}
		for e := range t.Events(from, min(from+cancelInterval, t.Requests())) {
			m.advanceTo(e.Time)
			if e.Op != trace.Get {
				m.change(&e)
				continue
			}
			result := m.request(&e)
			requests++
			if requests <= c.warmup {
				continue
			}
			outcomes[result]++
			allBytes += float64(e.Size)
			if result == hit || result == hitAndRefresh {
				hitBytes += float64(e.Size)
			}
		}
	}
	return Score{
		Hits:        outcomes[hit] + outcomes[hitAndRefresh],
		Loads:       c.Requests() - outcomes[hit] - outcomes[missWithoutLoad],
		ColdMisses:  outcomes[coldMiss],
		ByteRatio:   hitBytes / max(allBytes, 1),
		PeakEntries: m.peakEntries,
		PeakBytes:   m.peakBytes,
	}, nil
}

// ByteHits is what an exact LRU cache scores within a limit on the sizes of its values.
type ByteHits struct {
	// Hits counts requests.
	Hits int
	// ByteRatio is the bytes of the requests that hit, over the bytes of all.
	ByteRatio float64
}

// Bytes returns exactly what linkedlist scores under concurrent.MaxWeight with that
// limit. It is [Curve.Score] of a Cache with only Bytes, so the trace must have sizes.
func (c *Curve) Bytes(ctx context.Context, limit int64) (ByteHits, error) {
	if !c.trace.Sized() {
		return ByteHits{}, errNoSizes
	}
	if limit <= 0 {
		return ByteHits{}, fmt.Errorf("curve: invalid limit %d: must be above zero", limit)
	}
	score, err := c.Score(ctx, Cache{Bytes: limit})
	return ByteHits{Hits: score.Hits, ByteRatio: score.ByteRatio}, err
}
