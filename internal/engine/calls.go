package engine

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/seam"
)

// Get is that of [lru.Cache], and counts a hit or a miss.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	s, hash := c.locate(key)
	if s.flags.Load()&biased != 0 {
		if value, ok, done := s.read(hash, key, asGet); done {
			return value, ok
		}
	}
	if s.foreign != nil {
		return s.getForeign(key)
	}
	// Nothing from here on can panic, so the commonest call needs no defer.
	s.lock()
	value, _, ok = s.use(hash, key)
	s.count(ok)
	s.offerBias()
	s.unlock()
	return value, ok
}

// Add is that of [lru.Cache].
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) { return c.add(key, value, term{}) }

func (c *Cache[K, V]) add(key K, value V, t term) (evicted bool) {
	s, hash := c.locate(key)
	it := c.appraise(key, value, t)
	s.lock()
	defer func() { evicted = s.unlock() || evicted }()
	before := s.evictions
	s.write(hash, key, value, it)
	return s.evictions != before
}

// GetOrAdd is a Get, and an Add if that misses, under one lock.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	s, hash := c.locate(key)
	if s.flags.Load()&biased != 0 {
		if actual, _, done := s.read(hash, key, asHit); done {
			return actual, true
		}
	}
	s.lock()
	defer s.unlock()
	if actual, _, found = s.use(hash, key); !found {
		actual = value
		s.write(hash, key, value, c.appraise(key, value, term{}))
	}
	s.count(found)
	s.offerBias()
	return actual, found
}

// Peek is that of [lru.Cache].
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	s, hash := c.locate(key)
	if s.flags.Load()&biased != 0 {
		if value, ok, done := s.read(hash, key, asPeek); done {
			return value, ok
		}
	}
	s.lock()
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return e.Value, true
	}
	return value, false
}

// Contains is that of [lru.Cache].
func (c *Cache[K, V]) Contains(key K) bool {
	if c.adapted && c.expiry == nil {
		if s, _ := c.locate(key); s.foreign != nil {
			s.lock()
			defer s.unlock()
			return s.foreign.Contains(key)
		}
	}
	_, ok := c.Peek(key)
	return ok
}

// Remove is that of [lru.Cache].
func (c *Cache[K, V]) Remove(key K) (present bool) {
	s, hash := c.lock(key)
	defer s.unlock()
	s.outdate(key)
	if s.foreign != nil && s.timers == nil {
		return s.foreign.Remove(key)
	}
	slot, e := s.find(hash, key)
	if e != nil {
		s.drop(slot, lru.Removed)
	}
	return e != nil
}

// The methods below need the lock.

func (s *shard[K, V]) count(hit bool) {
	if hit {
		s.hits++
	} else {
		s.misses++
	}
}

// find returns the live entry of key, or nil.
func (s *shard[K, V]) find(hash uint32, key K) (uint32, *entry.Entry[K, V]) {
	slot, e := s.store.Find(hash, key)
	if s.next != never && !s.live(slot, e, true) {
		return 0, nil
	}
	return slot, e
}

// use returns the live value of key, and counts it as a use.
func (s *shard[K, V]) use(hash uint32, key K) (value V, slot uint32, ok bool) {
	inline.Do3(func() {
		var e *entry.Entry[K, V]
		var effect seam.Effect
		if slot, e, effect = s.store.Use(hash, key); e != nil {
			value, ok = e.Value, true
			if s.rounds != nil {
				s.noteRound(slot, effect)
			}
		}
		if s.next != never {
			x := s.cache.expiry
			if ok = s.live(slot, e, x.sliding || x.refreshAfter > 0); !ok {
				value = *new(V)
			} else if x.sliding {
				s.slide(slot)
			}
		}
		if effect != seam.Unchanged && (effect == seam.Due || s.weights != nil) {
			s.settle(slot, effect)
		}
	})
	return value, slot, ok
}

// item is what is known of a value before it is stored.
type item struct {
	term
	weight int64
}

// appraise runs the user's functions on a value, before anything has changed.
func (c *Cache[K, V]) appraise(key K, value V, t term) (it item) {
	inline.Do1(func() {
		if it.term = t; c.scale != nil {
			it.weight = c.scale.weigh(key, value)
		}
		if c.expiry != nil && c.expiry.deadlineOf != nil && t.kind == usual {
			it.term = c.expiry.ask(key, value)
		}
	})
	return it
}

// write stores a value that is newer than any load under way.
func (s *shard[K, V]) write(hash uint32, key K, value V, it item) {
	inline.Do2(func() {
		s.outdate(key)
		if s.timers != nil {
			s.tick()
		}
		s.put(hash, key, value, it)
	})
}

// put stores a value, as of the last tick. It reports false if the value had to
// leave at once.
func (s *shard[K, V]) put(hash uint32, key K, value V, it item) (stored bool) {
	if len(s.watches) > 0 {
		s.tellWatches(key)
	}
	if s.timers != nil {
		if s.wrote = true; s.now >= s.next {
			s.sweep(sweepStep)
		}
		if it.kind == dated && it.deadline <= s.now {
			return s.refuse(hash, key, value, lru.Expired)
		}
	}
	if s.weights != nil && it.weight > s.cache.scale.limit {
		return s.refuse(hash, key, value, lru.Overflow)
	}
	slot, e, effect := s.store.Put(hash, key, value)
	s.calm = 0
	if s.timers != nil {
		s.startTimer(slot, e, it.term)
	}
	if s.weights != nil {
		s.weigh(slot, it.weight)
	}
	if effect == seam.Due || s.weights != nil {
		s.settle(slot, effect)
	}
	return true
}

func (s *shard[K, V]) refuse(hash uint32, key K, value V, reason lru.Reason) (stored bool) {
	if slot, e := s.store.Find(hash, key); e != nil {
		s.drop(slot, lru.Replaced)
	}
	s.note(key, value, reason)
	return false
}

// settle makes room after a use of slot: from expired entries first.
func (s *shard[K, V]) settle(slot uint32, effect seam.Effect) {
	if effect == seam.Due {
		if s.clearWay(); s.weights != nil && s.store.Crowded() {
			s.weights.round = 0
		}
		s.store.Settle()
	}
	if s.weights != nil {
		s.balance(slot)
	}
}

// drop removes the entry in slot.
func (s *shard[K, V]) drop(slot uint32, reason lru.Reason) {
	if s.calm = 0; s.timers != nil {
		s.timers.stop(&s.queue, slot)
	}
	s.store.Drop(slot, reason)
}
