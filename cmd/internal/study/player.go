package study

import (
	"math"
	"sync/atomic"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
	"github.com/lru/lru/internal/persist"
)

// eventPlayer is the [measure.Player] for a trace that has more than keys. It makes the
// calls that [trace.Op] lists, on the trace's time. It is safe for concurrent use if its
// cache is.
//
// The cache's own refreshes run in the background, where their order would be left to
// chance. So the player calls Get, which starts none, and refreshes a value itself.
type eventPlayer[K comparable] struct {
	trace    *trace.Trace
	keys     []K // by number
	cache    lru.Cache[K, uint64]
	expiring expiringCache[K] // the same cache, or nil if it is of another type
	clock    *clock.Clock

	Expiry
	refreshAt []atomic.Int64 // by key, when its value is due for a refresh; nil without Refresh
	// extraLoads is the loads beyond one for each miss. A refresh adds one, and a miss
	// that calls no loader takes one away.
	extraLoads atomic.Int64
}

// forever is what [trace.Event.TimeToLive] returns for a value that does not expire.
const forever = time.Duration(math.MaxInt64)

// expiringCache has the methods of an expiring.Cache. Naming that type would compile the
// whole wrapper again: see package caches.
type expiringCache[K comparable] interface {
	lru.Cache[K, uint64]
	AddWithTTL(key K, value uint64, ttl time.Duration) (evicted bool)
	AddUntil(key K, value uint64, deadline time.Time) (evicted bool)
	Deadline(key K) (deadline time.Time, ok bool)
}

// loadCounter is the part of an eventPlayer that does not depend on its keys.
type loadCounter interface {
	// takeExtraLoads returns the loads less the misses, since the last call.
	takeExtraLoads() int
}

func newEventPlayer[K comparable](t *trace.Trace, keys []K, d design) (measure.Player, error) {
	traceClock := clock.Manual()
	cache, err := build[K](d, traceClock)
	if err != nil {
		return nil, err
	}
	p := &eventPlayer[K]{trace: t, keys: keys, cache: cache.(lru.Cache[K, uint64]), clock: traceClock, Expiry: d.Expiry}
	p.expiring, _ = cache.(expiringCache[K])
	if d.Refresh > 0 {
		p.refreshAt = make([]atomic.Int64, len(keys))
	}
	return p, nil
}

func (p *eventPlayer[K]) Cache() any { return p.cache }

func (p *eventPlayer[K]) takeExtraLoads() int { return int(p.extraLoads.Swap(0)) }

func (p *eventPlayer[K]) Play(from, to int) (hits int) {
	for e := range p.trace.Events(from, to) {
		p.clock.Set(int64(e.Time))
		key := p.keys[e.Key]
		hit := p.read(key, &e)
		if hit {
			hits++
		}
		if !hit || p.startRefresh(&e) {
			p.write(key, &e)
		}
	}
	return hits
}

func (p *eventPlayer[K]) Time(request int, watch measure.Stopwatch) (requestHit bool, slowest time.Duration) {
	for e := range p.trace.Events(request, request+1) {
		p.clock.Set(int64(e.Time))
		key := p.keys[e.Key]
		start := watch.Now()
		hit := p.read(key, &e)
		afterRead := watch.Now()
		slowest = max(slowest, afterRead-start)
		if hit {
			requestHit = true
		}
		if !hit || p.startRefresh(&e) {
			p.write(key, &e)
			slowest = max(slowest, watch.Now()-afterRead)
		}
	}
	return requestHit, slowest
}

// read calls Get if e is a request, and reports whether it hit.
func (p *eventPlayer[K]) read(key K, e *trace.Event) (hit bool) {
	if e.Op == trace.Get {
		_, hit = p.cache.Get(key)
	}
	return hit
}

// startRefresh reports whether the value that e hit is due for a refresh, and counts
// the refresh if so.
func (p *eventPlayer[K]) startRefresh(e *trace.Event) bool {
	if p.refreshAt == nil || e.NoLoad || int64(e.Time) < p.refreshAt[e.Key].Load() {
		return false
	}
	p.extraLoads.Add(1)
	return true
}

// write makes the change that e calls for. For a request, that is to store what a miss
// or a refresh loaded.
func (p *eventPlayer[K]) write(key K, e *trace.Event) {
	switch {
	case e.Op == trace.Delete:
		p.cache.Remove(key)
	case e.NoStore && e.NoLoad:
		p.extraLoads.Add(-1)
	case e.NoStore, e.Op == trace.Renew && !p.cache.Contains(key):
		// There is no value to store.
	default:
		p.store(key, e)
	}
}

func (p *eventPlayer[K]) store(key K, e *trace.Event) {
	value := uint64(e.Size)
	if p.expiring == nil {
		p.cache.Add(key, value)
		return
	}
	if p.refreshAt != nil {
		untilRefresh := min(e.TimeToRefresh(p.Refresh), forever-e.Time)
		p.refreshAt[e.Key].Store(int64(e.Time + untilRefresh))
	}
	if e.Op == trace.Update {
		if deadline, _ := p.expiring.Deadline(key); !deadline.IsZero() {
			p.expiring.AddUntil(key, value, deadline)
			return
		}
	}

	left, span := e.TimeToLive(p.TTL)
	switch {
	case left <= 0:
		p.expiring.Remove(key)
	case left == forever:
		p.expiring.AddWithTTL(key, value, 0)
	case p.Sliding && left != span:
		// Only a restored entry can be part of the way through a sliding TTL.
		deadline := clock.Time(p.clock.Base(), clock.After(int64(e.Time), left))
		p.expiring.Remove(key)
		persist.Of(p.expiring).Import(key, value, persist.Expiry{Known: true, Deadline: deadline, Span: span})
	case left == p.TTL:
		p.expiring.Add(key, value)
	default:
		p.expiring.AddWithTTL(key, value, left)
	}
}
