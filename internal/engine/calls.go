package engine

import (
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/store"
)

// purpose is what a lookup is for.
type purpose uint8

const (
	asGet   purpose = iota // a use, counted
	asHit                  // as asGet, but there is more to do after a miss
	asLoad                 // as asHit, and also for a value that is due for a refresh
	asRetry                // as asLoad, but it neither counts nor sweeps
	asPeek                 // no use, and not counted
)

// spot is where a call goes on after get.
type spot[K comparable, V any] struct {
	shard      *shard[K, V] // locked; nil if the call has nothing more to do
	hash, slot uint32
}

// get is the use that Get, GetOrAdd and the read-through calls begin with.
func (c *Cache[K, V]) get(key K, why purpose) (value V, ok bool, at spot[K, V]) {
	s, hash := c.shardOf(c.hasher.Wide(key))
	co := &s.core
	if co.flags.Load()&biased != 0 && why != asRetry {
		if value, ok, done := s.read(hash, key, why); done {
			return value, ok, at
		}
	}
	co.mu.Lock()
	co.enter()
	var slot uint32
	if c.Whole.adapted {
		value, slot, ok = s.useForeign(hash, key, why != asRetry)
	} else { // s.use, without the call. Nothing here can panic, so there is no defer.
		var e *entry.Entry[K, V]
		var effect store.Effect
		if slot, e, effect = s.store.Use(hash, key); e != nil {
			value, ok = e.Value, true
		}
		if co.minds(effect) && !co.used(slot, ok, effect, why != asRetry) {
			value, ok = *new(V), false
		}
	}
	if why != asRetry {
		co.count(ok)
	}
	if why != asGet && (!ok || why != asHit && c.Whole.refreshAfter > 0 && co.stale(slot)) {
		return value, ok, spot[K, V]{s, hash, slot}
	}
	if co.offerBias(); s.quiet() {
		co.mu.Unlock()
	} else {
		s.unlock()
	}
	return value, ok, at
}

// Get is that of [lru.Cache], and counts a hit or a miss.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	value, ok, _ = c.get(key, asGet)
	return value, ok
}

// GetOrAdd is a Get, and an Add if that misses, under one lock.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	actual, found, at := c.get(key, asHit)
	if found {
		return actual, true
	}
	defer at.shard.unlock()
	var it item
	c.appraise(key, value, &it)
	at.shard.write(at.hash, key, value, &it)
	return value, false
}

// Add is that of [lru.Cache].
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.add(key, value, &item{}) }

// AddWithTTL is Add with a lifetime of its own.
func (c *Cache[K, V]) AddWithTTL(key K, value V, ttl time.Duration) (evicted bool) {
	return c.add(key, value, &item{term: term{kind: lasting, span: ttl}})
}

// AddUntil is Add with a deadline. The zero time never comes.
func (c *Cache[K, V]) AddUntil(key K, value V, deadline time.Time) (evicted bool) {
	return c.add(key, value, &item{term: c.Whole.until(deadline)})
}

func (c *Cache[K, V]) add(key K, value V, it *item) (evicted bool) {
	s, hash := c.shardOf(c.hasher.Wide(key))
	if c.weigh != nil || c.deadlineOf != nil {
		c.appraise(key, value, it)
	}
	co := &s.core
	co.mu.Lock()
	co.enter()
	before := co.evictions
	switch {
	case c.Whole.adapted:
		s.writeForeign(hash, key, value, it)
	case co.timers != nil || co.weights != nil || s.watches != nil || s.flights.any():
		s.write(hash, key, value, it)
	default: // all that write would do
		slot, _, effect := s.store.Put(hash, key, value)
		if co.calm = 0; effect == store.MaintenanceDue {
			co.settle(slot, effect)
		}
	}
	if evicted = co.evictions != before; s.quiet() {
		co.mu.Unlock()
		return evicted
	}
	return s.unlock() || evicted
}

// Peek is that of [lru.Cache].
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	s, hash := c.locate(key)
	if s.core.flags.Load()&biased != 0 {
		if value, ok, done := s.read(hash, key, asPeek); done {
			return value, ok
		}
	}
	s.core.lock()
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return e.Value, true
	}
	return value, false
}

// Contains is that of [lru.Cache].
func (c *Cache[K, V]) Contains(key K) bool {
	if c.Whole.adapted && c.stamp == nil {
		s, _ := c.locate(key)
		if inner := s.plainForeign(); inner != nil {
			s.core.lock()
			defer s.unlock()
			return inner.Contains(key)
		}
	}
	_, ok := c.Peek(key)
	return ok
}

// Deadline returns when key expires, or the zero time if it never does.
func (c *Cache[K, V]) Deadline(key K) (deadline time.Time, ok bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return clock.Time(c.Whole.clock.Base(), *c.stamp(&e.Value)), true
	}
	return deadline, false
}

// Remove is that of [lru.Cache].
func (c *Cache[K, V]) Remove(key K) (present bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	s.flights.outdate(hash, key)
	return s.remove(hash, key)
}

// item is what is known of a value before it is stored.
type item struct {
	term
	weight int64
}

// appraise runs the user's functions on a value, before anything has changed.
func (c *Cache[K, V]) appraise(key K, value V, it *item) {
	if c.weigh != nil {
		it.weight = checkWeight(c.weigh(key, value))
	}
	if c.deadlineOf != nil && it.kind == usual {
		if deadline := c.deadlineOf(key, value); !deadline.IsZero() {
			it.term = c.Whole.until(deadline)
		}
	}
}

// The methods below need the lock.

// find returns the live entry of key, or nil.
func (s *shard[K, V]) find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, e := s.store.Find(hash, key)
	if s.core.next != clock.Never && !s.core.live(slot, e != nil) {
		return 0, nil
	}
	return slot, e
}

// use returns the live value of key, and counts it as a use.
func (s *shard[K, V]) use(hash uint32, key K, maySweep bool) (value V, slot uint32, ok bool) {
	slot, e, effect := s.store.Use(hash, key)
	if e != nil {
		value = e.Value
	}
	if !s.core.used(slot, e != nil, effect, maySweep) {
		return *new(V), 0, false
	}
	return value, slot, true
}

func (s *shard[K, V]) remove(hash uint32, key K) (present bool) {
	if inner := s.plainForeign(); inner != nil {
		return inner.Remove(key)
	}
	slot, e := s.find(hash, key)
	if e != nil {
		s.core.drop(slot, lru.Removed)
	}
	return e != nil
}

// write stores a value that is newer than any load under way.
func (s *shard[K, V]) write(hash uint32, key K, value V, it *item) {
	if s.flights.any() {
		s.flights.outdate(hash, key)
	}
	s.core.tick()
	s.put(hash, key, value, it)
}

// put stores a value, as of the last tick. It reports false if the value had to
// leave at once.
func (s *shard[K, V]) put(hash uint32, key K, value V, it *item) (stored bool) {
	co := &s.core
	if s.watches != nil {
		s.watches.written(key)
	}
	if co.timers != nil {
		if co.wrote = true; co.now >= co.next {
			s.makeRoom(hash, key)
		}
		if it.kind == dated && it.deadline <= co.now {
			return s.refuse(hash, key, value, lru.Expired)
		}
	}
	if co.weights != nil && it.weight > co.whole.scale.limit.Load() {
		return s.refuse(hash, key, value, lru.Overflow)
	}
	slot, e, effect := s.store.Put(hash, key, value)
	if co.calm = 0; s.watches != nil {
		s.watches.reused(slot)
	}
	if co.timers != nil {
		*s.cache.stamp(&e.Value) = co.startTimer(slot, &it.term)
	}
	if co.weights != nil {
		co.weigh(slot, it.weight)
	}
	if effect == store.MaintenanceDue || co.weights != nil {
		co.settle(slot, effect)
	}
	return true
}

// makeRoom sweeps a few entries. From a callback it sweeps one, and only if a live
// one would otherwise give way to key.
func (s *shard[K, V]) makeRoom(hash uint32, key K) {
	if !s.core.whole.hushed() {
		s.core.sweep(sweepStep)
	} else if _, e := s.store.Find(hash, key); e == nil && s.store.Len() >= s.store.MaxLen() {
		s.core.sweep(1)
	}
}

func (s *shard[K, V]) refuse(hash uint32, key K, value V, reason lru.Reason) (stored bool) {
	if slot, e := s.store.Find(hash, key); e != nil {
		s.core.drop(slot, lru.Replaced)
	}
	s.note(key, value, reason)
	return false
}
