package expiring

import (
	"iter"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
)

// store is one shard: an unlocked cache with a timer for each entry. Its methods
// sweep first, so the inner cache never has to know about time.
type store[K comparable, V any] struct {
	inner  lru.Cache[K, Entry[V]]
	exact  bool
	hasher *keyhash.Hasher[K] // that of inner, or nil
	report func(K, V, lru.Reason)

	ttl    time.Duration
	origin time.Time
	timers timers[K]

	sweeping  bool // so what is removed has expired
	overflows int  // live entries evicted; only differences are used

	// A NaN key cannot be removed from inner. So its value is kept here until it
	// expires, and what stays in inner after that is a ghost, which is hidden.
	unfindable map[*timer[K]]V
	ghosts     int
}

func (s *store[K, V]) now() time.Duration { return time.Since(s.origin) }

func (s *store[K, V]) sweep() (removed int) {
	if s.timers.first() == nil {
		return 0
	}
	return s.sweepAt(s.now())
}

func (s *store[K, V]) sweepAt(now time.Duration) (removed int) {
	if s.timers.due(now) == nil {
		return 0
	}
	if s.hasher != nil {
		// The hint is for the caller's key, not for those that are swept.
		defer func(hint uint32) { s.hasher.Hint = hint }(s.hasher.Hint)
		s.hasher.Hint = 0
	}
	s.sweeping = true
	defer func() { s.sweeping = false }()
	for t := s.timers.due(now); t != nil; t = s.timers.due(now) {
		s.timers.stop(t)
		if value, ok := s.unfindable[t]; ok {
			delete(s.unfindable, t)
			s.ghosts++
			s.report(t.key, value, lru.Expired)
		} else {
			s.inner.Remove(t.key)
		}
		removed++
	}
	return removed
}

// valueOf returns the value of an entry, and false for a ghost.
func (s *store[K, V]) valueOf(key K, e Entry[V]) (value V, ok bool) {
	if t, timed := e.timer.(*timer[K]); timed && keyhash.Unfindable(key) {
		value, ok = s.unfindable[t]
		return value, ok
	}
	return e.value, true
}

// left is the callback of inner.
func (s *store[K, V]) left(key K, e Entry[V], reason lru.Reason) {
	value, live := s.valueOf(key, e)
	if t, timed := e.timer.(*timer[K]); timed {
		if len(s.unfindable) > 0 {
			delete(s.unfindable, t)
		}
		s.timers.recycle(t)
	}
	switch {
	case !live:
		s.ghosts--
		return
	case reason == lru.Overflow:
		s.overflows++
	case s.sweeping:
		reason = lru.Expired
	}
	s.report(key, value, reason)
}

func (s *store[K, V]) Add(key K, value V) (evicted bool) { return s.add(key, value, s.ttl) }

func (s *store[K, V]) add(key K, value V, ttl time.Duration) (evicted bool) {
	e, before := Entry[V]{value: value}, s.overflows
	if ttl <= 0 {
		s.sweep()
		s.inner.Add(key, e)
		return s.overflows != before
	}
	unfindable := keyhash.Unfindable(key) // panics on an unhashable key, before any change
	now := s.now()
	s.sweepAt(now)
	t := s.timers.start(key, now, ttl, ttl == s.ttl)
	if e.timer = t; unfindable {
		if s.unfindable == nil {
			s.unfindable = map[*timer[K]]V{}
		}
		s.unfindable[t], e = value, Entry[V]{timer: t}
	}
	s.inner.Add(key, e)
	return s.overflows != before
}

func (s *store[K, V]) Get(key K) (value V, ok bool) {
	if !s.exact {
		s.sweep() // first, because here a Get can evict
		e, ok := s.inner.Get(key)
		return e.value, ok
	}
	// Reading the clock costs more than the lookup, and a miss can do without.
	e, ok := s.inner.Get(key)
	if ok && s.sweep() > 0 {
		e, ok = s.inner.Peek(key)
	}
	return e.value, ok
}

func (s *store[K, V]) Peek(key K) (value V, ok bool) {
	s.sweep()
	e, ok := s.inner.Peek(key)
	return e.value, ok
}

func (s *store[K, V]) Contains(key K) bool {
	s.sweep()
	return s.inner.Contains(key)
}

func (s *store[K, V]) Remove(key K) (present bool) {
	s.sweep()
	return s.inner.Remove(key)
}

func (s *store[K, V]) Len() int {
	s.sweep()
	return s.inner.Len() - s.ghosts
}

func (s *store[K, V]) Cap() int    { return s.inner.Cap() }
func (s *store[K, V]) MaxLen() int { return s.inner.MaxLen() }

func (s *store[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		s.sweep()
		for key, e := range s.inner.All() {
			if value, live := s.valueOf(key, e); live && !yield(key, value) {
				return
			}
		}
	}
}

func (s *store[K, V]) Resize(capacity int) (evicted int, err error) {
	s.sweep()
	before := s.overflows
	_, err = s.inner.Resize(capacity)
	s.timers.trim()
	return s.overflows - before, err
}

func (s *store[K, V]) Purge() {
	s.sweep()
	s.inner.Purge()
	s.timers, s.unfindable = timers[K]{}, nil
}
