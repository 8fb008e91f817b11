package engine

import (
	"math"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
)

// Times are nanoseconds on the monotonic clock since the cache was made.
const never = math.MaxInt64

const (
	// sweepStep is the most entries that a call sweeps beyond those whose room it needs.
	sweepStep = 16
	// sweepSlice is the most that RemoveExpired sweeps before it lets others in.
	sweepSlice = 256
)

// expiry is the settings of a cache whose entries expire.
type expiry[K comparable, V any] struct {
	origin time.Time
	stamp  func(*V) *int64
	ttl    time.Duration // never expires if not above zero

	deadlineOf   func(K, V) time.Time // or nil
	sliding      bool
	refreshAfter time.Duration // or 0
}

func newExpiry[K comparable, V any](config Config[K, V]) *expiry[K, V] {
	if config.Stamp == nil {
		return nil
	}
	return &expiry[K, V]{time.Now(), config.Stamp, config.TTL, orZero(config.DeadlineFunc), config.Sliding, orZero(config.RefreshAfter)}
}

func (x *expiry[K, V]) now() int64 { return int64(time.Since(x.origin)) }

// after returns the end of a lifetime that begins now.
func after(now int64, span time.Duration) int64 {
	if span <= 0 {
		return never
	}
	return now + min(int64(span), never-1-now)
}

// term says how long a value stays. The zero term is the cache's own lifetime.
type term struct {
	kind     termKind
	deadline int64
	span     time.Duration
}

type termKind uint8

const (
	usual   termKind = iota
	lasting          // for span
	dated            // until deadline; it slides by span, if that is not zero
	kept             // until deadline, for which the timer of its slot may be running
)

// AddWithTTL is Add with a lifetime of its own.
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	return c.add(key, value, term{kind: lasting, span: ttl})
}

// The methods below need the lock, and timers.

func (s *shard[K, V]) tick() { s.now = s.cache.expiry.now() }

func (s *shard[K, V]) deadline(e *entry.Entry[K, V]) int64 { return *s.cache.expiry.stamp(&e.Value) }

// live reports whether a lookup found an entry that has not expired, and sweeps
// a little. It leaves s.now behind unless something is due or the caller asks for
// a tick, so that a plain hit does not write that cache line.
func (s *shard[K, V]) live(slot uint32, e *entry.Entry[K, V], tick bool) bool {
	// The clock costs more than the lookup. A miss needs it only to sweep, and
	// can leave that to writes as long as they keep coming.
	if e == nil && s.wrote {
		s.wrote = false
		return false
	}
	now := s.cache.expiry.now()
	if now < s.next {
		if tick {
			s.now = now
		}
		return e != nil
	}
	if s.now = now; e != nil && s.deadline(e) <= now {
		s.drop(slot, lru.Expired)
		e = nil
	}
	s.sweep(sweepStep)
	return e != nil
}

// sweep removes up to most entries that were due at the last tick.
func (s *shard[K, V]) sweep(most int) (removed int) {
	for ; s.now >= s.next; removed++ {
		first := timer{deadline: never}
		if head := s.queue.head; head != 0 {
			first = timer{s.deadline(s.store.At(head - 1)), head - 1}
		}
		if heap := s.timers.heap; len(heap) > 0 && heap[0].deadline < first.deadline {
			first = heap[0]
		}
		if s.next = first.deadline; s.next > s.now || removed == most {
			break
		}
		s.drop(first.slot, lru.Expired)
	}
	return removed
}

// sweepAll removes all that is due now. It needs no timers.
func (s *shard[K, V]) sweepAll() {
	if s.next != never {
		s.tick()
		s.sweep(math.MaxInt)
	}
}

// clearWay sweeps until the store need not evict, or nothing more is due.
func (s *shard[K, V]) clearWay() {
	for s.now >= s.next && s.store.Crowded() {
		s.sweep(1)
	}
}

// startTimer gives the value that was just put in slot its deadline.
func (s *shard[K, V]) startTimer(slot uint32, e *entry.Entry[K, V], t term) {
	x := s.cache.expiry
	if int(slot) >= len(s.timers.links) {
		s.growColumns()
	}
	if t.kind == usual {
		t.span = x.ttl
	}
	switch {
	case t.kind == usual || t.kind == lasting:
		s.schedule(slot, e, after(s.now, t.span), t.span == x.ttl)
	case t.kind == kept && s.timers.links[slot].prev != 0:
		*x.stamp(&e.Value) = t.deadline
	default:
		s.schedule(slot, e, t.deadline, false)
	}
	if x.sliding {
		s.timers.spans[slot] = max(t.span, 0)
	}
	if x.refreshAfter > 0 {
		s.timers.stored[slot] = s.now
	}
}

// schedule moves the timer of slot. A deadline is inOrder if it is the cache's
// lifetime from now, which none in the queue exceeds.
func (s *shard[K, V]) schedule(slot uint32, e *entry.Entry[K, V], deadline int64, inOrder bool) {
	x, t := s.cache.expiry, s.timers
	if t.links[slot].prev != 0 {
		t.stop(&s.queue, slot)
	}
	*x.stamp(&e.Value) = deadline
	switch {
	case deadline == never:
		return
	case inOrder, deadline <= after(s.now, x.ttl) && (s.queue.tail == 0 || deadline >= s.deadline(s.store.At(s.queue.tail-1))):
		t.enqueue(&s.queue, slot)
	default:
		t.push(slot, deadline)
	}
	if deadline < s.next { // min would write its cache line every time
		s.next = deadline
	}
}

// slide starts the lifetime of slot again, if it has one.
func (s *shard[K, V]) slide(slot uint32) {
	if span := s.timers.spans[slot]; span > 0 {
		s.schedule(slot, s.store.At(slot), after(s.now, span), span == s.cache.expiry.ttl)
	}
}

// sameTerm returns the term of a value that takes over from the live entry in slot.
func (s *shard[K, V]) sameTerm(slot uint32, e *entry.Entry[K, V]) term {
	if s.cache.expiry.sliding && s.timers.spans[slot] > 0 {
		return term{kind: lasting, span: s.timers.spans[slot]}
	}
	return term{kind: kept, deadline: s.deadline(e)}
}
