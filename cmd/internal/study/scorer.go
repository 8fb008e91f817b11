package study

import (
	"context"
	"time"

	"github.com/lru/lru/bench/curve"
)

// scorer gives what exact LRU caches with one lifetime score, and spares the passes
// over the trace that it can.
type scorer struct {
	Source
	ctx   context.Context
	curve *curve.Curve
	ttl   time.Duration
	roomy curve.Score // with no limit
	known map[curve.Cache]curve.Score
}

func newScorer(ctx context.Context, c *curve.Curve, source Source, ttl time.Duration) (s *scorer, err error) {
	s = &scorer{Source: source, ctx: ctx, curve: c, ttl: ttl, known: map[curve.Cache]curve.Score{}}
	if t := s.Trace; s.onePass() && !t.Sized() {
		s.roomy = curve.Score{Hits: c.Hits(t.Distinct()), PeakEntries: t.Distinct()}
	} else {
		s.roomy, err = c.Score(ctx, curve.Cache{TTL: ttl})
	}
	return s, err
}

// onePass reports whether the curve already has the hits at every capacity.
func (s *scorer) onePass() bool { return s.ttl == 0 && s.Trace.Plain() }

// hasSizes reports whether a limit in bytes would limit anything. Some logs give "-" for every size.
func (s *scorer) hasSizes() bool { return s.roomy.PeakBytes > 0 }

// score takes a capacity or a limit in bytes, and 0 for the other.
func (s *scorer) score(capacity int, limit int64) (score curve.Score, err error) {
	if capacity > 0 && capacity >= s.roomy.PeakEntries || limit > 0 && limit >= s.roomy.PeakBytes {
		return s.roomy, nil
	}
	cache := curve.Cache{Capacity: capacity, Bytes: limit, TTL: s.ttl}
	score, ok := s.known[cache]
	if !ok {
		score, err = s.curve.Score(s.ctx, cache)
		s.known[cache] = score
	}
	return score, err
}

func (s *scorer) ratio(hits int) float64 { return float64(hits) / float64(s.curve.Requests()) }

func (s *scorer) point(capacity int) (LRUPoint, error) {
	if s.onePass() {
		hits := s.curve.Hits(capacity)
		return LRUPoint{capacity, hits, s.ratio(hits)}, nil
	}
	score, err := s.score(capacity, 0)
	return LRUPoint{capacity, score.Hits, s.ratio(score.Hits)}, err
}

func (s *scorer) bytePoint(limit int64) (BytePoint, error) {
	score, err := s.score(0, limit)
	return BytePoint{limit, score.Hits, s.ratio(score.Hits), score.ByteRatio}, err
}
