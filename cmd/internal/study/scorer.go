package study

import (
	"context"
	"math"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/curve"
)

// scorer says what exact LRU caches with one [Expiry] score at any size. Each answer
// may cost a pass over the trace, so it remembers them.
type scorer struct {
	Source
	Expiry
	ctx       context.Context
	curve     *curve.Curve
	unlimited curve.Score // of a cache with room for everything
	known     map[curve.Cache]curve.Score
}

func newScorer(ctx context.Context, c *curve.Curve, source Source, expiry Expiry) (*scorer, error) {
	s := &scorer{Source: source, Expiry: expiry, ctx: ctx, curve: c, known: map[curve.Cache]curve.Score{}}
	var err error
	s.unlimited, err = s.score(s.cache(0, 0))
	return s, err
}

// cache describes the cache with a capacity and a limit in bytes, either of which may be 0.
func (s *scorer) cache(capacity int, limit int64) curve.Cache {
	return curve.Cache{Capacity: capacity, Bytes: limit, TTL: s.TTL, Refresh: s.Refresh, Sliding: s.Sliding}
}

// hasSizes reports whether a limit in bytes would limit anything. It would not in a log
// that gives "-" for every size.
func (s *scorer) hasSizes() bool { return s.unlimited.PeakBytes > 0 }

// atCapacity scores a cache that is limited by its entries.
func (s *scorer) atCapacity(capacity int) (curve.Score, error) {
	if capacity > s.unlimited.PeakEntries {
		return s.unlimited, nil
	}
	return s.score(s.cache(capacity, 0))
}

// atLimit scores a cache that is limited by the sizes of its values.
func (s *scorer) atLimit(limit int64) (curve.Score, error) {
	if limit >= s.unlimited.PeakBytes {
		return s.unlimited, nil
	}
	return s.score(s.cache(0, limit))
}

func (s *scorer) score(cache curve.Cache) (curve.Score, error) {
	if score, ok := s.known[cache]; ok {
		return score, nil
	}
	score, err := s.curve.Score(s.ctx, cache)
	if err == nil {
		s.known[cache] = score
	}
	return score, err
}

func (s *scorer) point(capacity int) (LRUPoint, error) {
	if s.Trace.Plain() && s.Expiry == (Expiry{}) {
		// This needs no pass, where a Score would need one for its figures in bytes.
		hits := s.curve.Hits(capacity)
		return LRUPoint{Capacity: capacity, LRUHits: hits, LRURatio: s.ratio(hits), Loads: s.scored() - hits}, nil
	}
	score, err := s.atCapacity(capacity)
	return LRUPoint{Capacity: capacity, LRUHits: score.Hits, LRURatio: s.ratio(score.Hits), Loads: score.Loads}, err
}

func (s *scorer) bytePoint(limit int64) (BytePoint, error) {
	score, err := s.atLimit(limit)
	return BytePoint{Bytes: limit, LRUHits: score.Hits, LRURatio: s.ratio(score.Hits), ByteRatio: score.ByteRatio, Loads: score.Loads}, err
}

// limitedBySize returns a contender under a limit in bytes.
//
// That limit counts only the values, so by itself it would let a run of small or empty
// ones take any amount of memory in keys and bookkeeping. The capacity prevents that.
// It is an eighth more than the entries that the limit holds on this trace, so it costs
// no hits on traffic of the same kind. That goes for a strategy that can hold twice its
// capacity too: with half the capacity, it would evict before the limit is reached.
func (s *scorer) limitedBySize(who *Contender, limit int64) (candidate, error) {
	score, err := s.atLimit(limit)
	entries := float64(score.PeakEntries)
	if limit > s.unlimited.PeakBytes {
		entries *= float64(limit) / float64(s.unlimited.PeakBytes)
	}
	capacity := int(min(max(math.Ceil(entries*9/8), 1), lru.MaxCapacity))
	return candidate{Contender: who, capacity: capacity, limit: limit, valueSize: meanValueSize(score)}, err
}

// meanValueSize returns the mean size of the values in a cache at its fullest.
func meanValueSize(s curve.Score) int64 { return s.PeakBytes / int64(max(s.PeakEntries, 1)) }
