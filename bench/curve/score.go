package curve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lru/lru/bench/trace"
)

// Cache describes an exact LRU cache: package expiring round linkedlist.
type Cache struct {
	// Capacity limits the entries, and Bytes the sizes of their values, as
	// concurrent.MaxWeight does. Zero is no limit.
	Capacity int
	Bytes    int64
	// TTL is the lifetime of an entry whose event states none. Zero is for ever.
	TTL time.Duration
}

// Score is what a [Cache] makes of a trace.
type Score struct {
	// Hits counts requests.
	Hits int
	// ByteRatio is the bytes of the requests that hit, over the bytes of all.
	ByteRatio float64
	// PeakEntries and PeakBytes are the most that it held. Limits no lower than those
	// of a Cache with no limit change nothing.
	PeakEntries int
	PeakBytes   int64
}

// Score replays every event on a model of the cache, in one pass. It gives just what
// the real one scores. So a hit keeps the size that was stored, a value above the limit
// evicts nothing, and an entry is gone at its deadline. A miss begins a new lifetime,
// and so a larger cache may now and then hit less.
//
// It is safe for goroutines.
func (c *Curve) Score(ctx context.Context, cache Cache) (Score, error) {
	t := c.trace
	switch {
	case cache.Capacity < 0 || cache.Bytes < 0 || cache.TTL < 0:
		return Score{}, fmt.Errorf("curve: invalid cache %+v: nothing in it may be negative", cache)
	case cache.Bytes > 0 && !t.Sized():
		return Score{}, errNoSizes
	case cache.TTL > 0 && !t.Timed():
		return Score{}, errors.New("curve: a lifetime needs a trace that was read with its times")
	}
	m := newModel(keysOf(t), cache, cache.TTL > 0 || t.HasLifetimes())
	var hits, request int
	var hitBytes, allBytes float64
	for from := 0; from < t.Requests(); from += stride {
		if err := ctx.Err(); err != nil {
			return Score{}, err
		}
		for e := range t.Events(from, min(from+stride, t.Requests())) {
			hit := m.play(&e)
			if e.Op != trace.Get {
				continue
			}
			if request++; request > c.warmup {
				if allBytes += float64(e.Size); hit {
					hits, hitBytes = hits+1, hitBytes+float64(e.Size)
				}
			}
		}
	}
	return Score{hits, hitBytes / max(allBytes, 1), m.peakEntries, m.peakBytes}, nil
}

var errNoSizes = errors.New("curve: the trace has no sizes")

func keysOf(t *trace.Trace) int {
	ints, texts := t.Keys()
	return len(ints) + len(texts)
}

// ByteHits is what an exact LRU cache scores within a limit on the sizes of its values.
type ByteHits struct {
	// Hits counts requests.
	Hits int
	// ByteRatio is the bytes of the requests that hit, over the bytes of all.
	ByteRatio float64
}

// Bytes returns just what concurrent.MaxWeight round linkedlist scores with that
// limit. It is [Curve.Score] of a Cache with only Bytes, so the trace must have sizes.
func (c *Curve) Bytes(ctx context.Context, limit int64) (ByteHits, error) {
	if !c.trace.Sized() {
		return ByteHits{}, errNoSizes
	}
	if limit <= 0 {
		return ByteHits{}, fmt.Errorf("curve: invalid limit %d: must be above zero", limit)
	}
	s, err := c.Score(ctx, Cache{Bytes: limit})
	return ByteHits{s.Hits, s.ByteRatio}, err
}

// Reach returns a capacity at which a cache with that lifetime scores at least so many
// hits, where one less does not, or 0 if even room for every key is not enough. That
// is the smallest, unless hits rise and fall again just there.
func (c *Curve) Reach(ctx context.Context, hits int, ttl time.Duration) (capacity int, err error) {
	if ttl == 0 && c.hits != nil {
		capacity, _ = c.Smallest(hits)
		return capacity, nil
	}
	roomy, err := c.Score(ctx, Cache{TTL: ttl})
	if err != nil || roomy.Hits < hits {
		return 0, err
	}
	reaches := func(capacity int) bool {
		var s Score
		if err == nil {
			s, err = c.Score(ctx, Cache{Capacity: capacity, TTL: ttl})
		}
		return s.Hits >= hits
	}
	short, enough := 0, max(roomy.PeakEntries, 1)
	for enough-short > 1 {
		// The curve is about straight in the logarithm of the capacity.
		if middle := max(int(math.Sqrt(float64(short)*float64(enough))), short+1, enough/64); reaches(middle) {
			enough = middle
		} else {
			short = middle
		}
	}
	// On a short trace, look below for an earlier rise.
	for below := enough - 2; below > max(short-lookBelow/c.trace.Requests(), 0); below-- {
		if reaches(below) {
			enough = below
		}
	}
	return enough, err
}

// lookBelow is about how many requests that may take.
const lookBelow = 5_000_000
