package study

import (
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
)

// onEvents is the [measure.Player] of a trace with more than keys: it makes the calls
// that [trace.Op] lists, on the trace's time. Goroutines may share it.
type onEvents[K comparable] struct {
	trace *trace.Trace
	keys  []K // by number
	cache eventCache[K]
	timed *expiring.Cache[K, uint64] // the same cache, or nil if nothing expires
	clock *clock.Clock
}

type eventCache[K comparable] interface {
	measure.Cache[K, uint64]
	Contains(key K) bool
	Remove(key K) (present bool)
}

func newOnEvents[K comparable](t *trace.Trace, keys []K, cache measure.Cache[K, uint64], on *clock.Clock) *onEvents[K] {
	timed, _ := cache.(*expiring.Cache[K, uint64])
	return &onEvents[K]{t, keys, cache.(eventCache[K]), timed, on}
}

func (p *onEvents[K]) Cache() any { return p.cache }

func (p *onEvents[K]) Play(from, to int) (hits int) {
	for e := range p.trace.Events(from, to) {
		if key := p.arrive(&e); p.lookUp(key, &e) {
			hits++
		} else {
			p.change(key, &e)
		}
	}
	return hits
}

func (p *onEvents[K]) Time(request int, watch measure.Stopwatch) (hit bool, took time.Duration) {
	for e := range p.trace.Events(request, request+1) {
		key, start := p.arrive(&e), watch.Now()
		found := p.lookUp(key, &e)
		got := watch.Now()
		if hit, took = hit || found, max(took, got-start); !found {
			p.change(key, &e)
			took = max(took, watch.Now()-got)
		}
	}
	return hit, took
}

// arrive moves the clock to an event, and returns its key.
func (p *onEvents[K]) arrive(e *trace.Event) K {
	p.clock.Set(int64(e.Time))
	return p.keys[e.Key]
}

// lookUp reports whether e is a request that hits.
func (p *onEvents[K]) lookUp(key K, e *trace.Event) (hit bool) {
	if e.Op == trace.Get {
		_, hit = p.cache.Get(key)
	}
	return hit
}

// change does what any other event calls for.
func (p *onEvents[K]) change(key K, e *trace.Event) {
	var deadline time.Time
	if e.Op == trace.Update && p.timed != nil {
		deadline, _ = p.timed.Deadline(key)
	}
	switch value := uint64(e.Size); {
	case e.Op == trace.Delete:
		p.cache.Remove(key)
	case e.NoStore:
	case e.Op == trace.Renew && !p.cache.Contains(key):
	case !deadline.IsZero():
		p.timed.AddUntil(key, value, deadline)
	case e.TTL > 0:
		p.timed.AddWithTTL(key, value, e.TTL)
	default:
		p.cache.Add(key, value)
	}
}
