package trace

import (
	"cmp"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
)

// TimeToLive returns how long the value that e stores lives, in a cache whose own TTL
// is cacheTTL, or 0 for none. left counts from e.Time. It is math.MaxInt64 if the value
// never expires, and zero or less if it has expired already. span is the TTL that each
// use restarts in a sliding cache, or 0 if the deadline never moves.
//
// Both are e.TTL, or else cacheTTL, except in a capture, which also knows the ages of
// its first entries, jitter and fixed deadlines.
func (e *Event) TimeToLive(cacheTTL time.Duration) (left, span time.Duration) {
	ttl := cmp.Or(e.TTL, cacheTTL)
	if ttl <= 0 || ttl == model.Forever {
		return model.Forever, 0
	}
	if e.timing != nil {
		return e.timing.TimeToLive(ttl)
	}
	return ttl, ttl
}

// TimeToRefresh is like [Event.TimeToLive] for the time until the value is due for a
// refresh, in a cache that refreshes after cacheRefresh, or 0 for never.
func (e *Event) TimeToRefresh(cacheRefresh time.Duration) time.Duration {
	if e.timing != nil {
		return e.timing.TimeToRefresh(cacheRefresh)
	}
	if cacheRefresh <= 0 {
		return model.Forever
	}
	return cacheRefresh
}
