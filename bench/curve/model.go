package curve

import (
	"cmp"
	"math"
	"time"

	"github.com/lru/lru/bench/trace"
)

// model is an exact LRU cache that holds no values. A trace numbers its keys, so the
// model keeps all that it knows of a key in slices, and needs no hashing.
type model struct {
	Cache // with the largest possible limit in place of 0

	order   keyList // the keys that are present, by their last use
	sizes   []int64 // by key; 0 for an absent one
	entries int
	bytes   int64

	deadlines *deadlines      // nil if nothing expires
	slideBy   []time.Duration // by key, with Sliding: its TTL, or 0 if its deadline is fixed
	refreshAt []time.Duration // by key, with Refresh: when its value is due for one

	// seen marks the keys that have had an event, to tell which misses are cold. It
	// becomes nil when the cache is first full, after which none is.
	seen      []bool
	firstTTLs []time.Duration // as in Curve
	captured  bool            // the trace is a capture

	peakEntries int
	peakBytes   int64
}

// outcome is the result of a request.
type outcome uint8

const (
	hit outcome = iota
	hitAndRefresh
	miss
	coldMiss        // see Score.ColdMisses
	missWithoutLoad // see trace.Event.NoLoad
	numOutcomes
)

// expiry says when an entry expires, and how a hit moves that.
type expiry struct {
	deadline time.Duration // or never
	slideBy  time.Duration
}

func newModel(t *trace.Trace, cache Cache, firstTTLs []time.Duration) *model {
	cache.Capacity = cmp.Or(cache.Capacity, math.MaxInt)
	cache.Bytes = cmp.Or(cache.Bytes, math.MaxInt64/2)
	keys := countKeys(t)
	m := &model{Cache: cache, order: newKeyList(keys), sizes: make([]int64, keys), seen: make([]bool, keys), firstTTLs: firstTTLs}
	if cache.TTL > 0 || t.HasLifetimes() {
		m.deadlines = newDeadlines(keys)
		if cache.Sliding {
			m.slideBy = make([]time.Duration, keys)
		}
	}
	if cache.Refresh > 0 {
		m.refreshAt = make([]time.Duration, keys)
	}
	m.captured = t.Capture != nil
	if m.captured && t.Capture.HadRoom && !cache.keepsLongerThan(t.Capture) {
		m.seen = nil // The replay starts with all that a cache of any size would have held.
	}
	return m
}

// keepsLongerThan reports whether an entry can expire later in c than in the captured cache.
func (c Cache) keepsLongerThan(captured *trace.CapturedCache) bool {
	longerTTL := cmp.Or(c.TTL, never) > cmp.Or(captured.TTL, never)
	// A refresh stores the value with a new TTL.
	soonerRefresh := cmp.Or(c.Refresh, never) < cmp.Or(captured.Refresh, never)
	return longerTTL || soonerRefresh || c.Sliding && !captured.Sliding
}

// advanceTo removes the entries that have expired by now.
func (m *model) advanceTo(now time.Duration) {
	if m.deadlines != nil && now >= m.deadlines.earliest {
		m.deadlines.expire(now, m.remove)
	}
}

// request plays a Get.
func (m *model) request(e *trace.Event) outcome {
	canStore := !e.NoStore
	if e.Uncertain && m.Uncertain != AsLogged {
		canStore = m.Uncertain == KeysPresent
	}
	if !m.order.has(e.Key) {
		if e.NoLoad && e.NoStore {
			return missWithoutLoad // The key stays unseen, since a later read may bring its value.
		}
		result := miss
		if m.isCold(e) {
			result = coldMiss
		}
		m.markSeen(e.Key)
		if canStore {
			m.store(e, m.newExpiry(e))
		}
		return result
	}

	m.order.remove(e.Key)
	m.order.pushNewest(e.Key)
	if m.slideBy != nil && m.slideBy[e.Key] > 0 {
		m.deadlines.set(e.Key, after(e.Time, m.slideBy[e.Key]))
	}
	if m.refreshAt == nil || e.NoLoad || e.Time < m.refreshAt[e.Key] {
		return hit
	}
	if canStore {
		m.store(e, m.newExpiry(e))
	}
	return hitAndRefresh
}

// change plays any event but a Get.
func (m *model) change(e *trace.Event) {
	m.markSeen(e.Key)
	present := m.order.has(e.Key)
	switch {
	case e.Op == trace.Delete:
		if present {
			m.remove(e.Key)
		}
	case e.Op == trace.Renew && !present:
		// There is nothing to renew.
	case e.Op == trace.Update && m.deadlines != nil && m.deadlines.of(e.Key) != never:
		m.store(e, expiry{deadline: m.deadlines.of(e.Key)})
	default:
		m.store(e, m.newExpiry(e))
	}
}

func (m *model) markSeen(key uint32) {
	if m.seen != nil {
		m.seen[key] = true
	}
}

// isCold reports whether a cache that ran before the trace began might have hit on e.
func (m *model) isCold(e *trace.Event) bool {
	if m.seen == nil || m.seen[e.Key] {
		return false
	}
	if e.NoStore && m.captured {
		return false // The load failed or found nothing, so nothing shows that the key had a value.
	}
	ttl := m.TTL
	if m.firstTTLs != nil {
		ttl = cmp.Or(m.firstTTLs[e.Key], ttl)
	}
	return ttl == 0 || e.Time < ttl
}

// newExpiry returns the expiry of a value that e stores.
func (m *model) newExpiry(e *trace.Event) expiry {
	if m.deadlines == nil {
		return expiry{deadline: never}
	}
	left, span := e.TimeToLive(m.TTL)
	return expiry{deadline: after(e.Time, left), slideBy: span}
}

// store makes e's value the newest entry, in place of any that its key had, and evicts
// what no longer fits.
func (m *model) store(e *trace.Event, x expiry) {
	if m.order.has(e.Key) {
		m.remove(e.Key)
	}
	if e.Size > m.Bytes || x.deadline <= e.Time {
		return
	}
	for m.entries == m.Capacity || m.bytes+e.Size > m.Bytes {
		m.remove(m.order.oldest())
		m.seen = nil
	}
	m.order.pushNewest(e.Key)
	m.entries++
	if m.entries == m.Capacity {
		m.seen = nil
	}
	if e.Size > 0 { // A trace without sizes then never touches that slice.
		m.sizes[e.Key] = e.Size
		m.bytes += e.Size
	}
	m.peakEntries = max(m.peakEntries, m.entries)
	m.peakBytes = max(m.peakBytes, m.bytes)

	if m.deadlines != nil {
		m.deadlines.set(e.Key, x.deadline)
	}
	if m.slideBy != nil {
		m.slideBy[e.Key] = x.slideBy
	}
	if m.refreshAt != nil {
		m.refreshAt[e.Key] = after(e.Time, e.TimeToRefresh(m.Refresh))
	}
}

// remove takes out a key that is present.
func (m *model) remove(key uint32) {
	m.order.remove(key)
	m.entries--
	if m.bytes > 0 {
		m.bytes -= m.sizes[key]
		m.sizes[key] = 0
	}
	if m.deadlines != nil {
		m.deadlines.set(key, never)
	}
}
