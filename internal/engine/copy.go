package engine

import (
	"iter"
	"runtime"
	"slices"
	"time"

	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/port"
)

// portion is the part of a copy of the cache that one shard fills.
//
// A copy is of one moment, and yet holds no lock for longer than one shard takes.
// With all shards locked, each is only marked as owing its portion. Whoever locks
// it next fills that in before anything changes.
type portion[K comparable, V any] struct {
	entries []entry.Entry[K, V]
	spans   []time.Duration // beside entries, if not nil
	next    *portion[K, V]  // that the shard owes too
}

func (s *shard[K, V]) payCopies() {
	for s.owed != nil {
		p := s.owed
		s.owed, p.next = p.next, nil
		for slot, e := range s.store.Entries() {
			if p.entries = append(p.entries, *e); p.spans != nil {
				p.spans = append(p.spans, s.timers.spans[slot])
			}
		}
	}
}

// copy returns the live entries of each shard, oldest first.
func (c *Cache[K, V]) copy(withSpans bool) []portion[K, V] {
	// The room is allocated with no lock held. A shard that outgrows its part
	// meanwhile allocates again.
	c.sweepInSlices()
	portions, sizes, total := make([]portion[K, V], len(c.shards)), make([]int, len(c.shards)), 0
	c.each(func(s *shard[K, V]) {
		n := s.store.Len()
		n = min(n+n/32+4, s.store.MaxLen())
		sizes[s.id-1], total = n, total+n
	})
	room := make([]entry.Entry[K, V], total)
	for i, n := range sizes {
		if portions[i].entries, room = room[:0:n], room[n:]; withSpans {
			portions[i].spans = make([]time.Duration, 0, n)
		}
	}
	defer c.collect() // even if a callback panics, or the portions would stay alive
	c.each(func(s *shard[K, V]) {
		s.sweepAll()
		p := &portions[s.id-1]
		s.owed, p.next = p, s.owed
		s.flags.Or(owing)
	})
	return portions
}

func (c *Cache[K, V]) collect() {
	for _, s := range c.shards {
		s.lock()
		s.mu.Unlock()
		if len(c.shards) > 1 {
			runtime.Gosched() // for those who waited
		}
	}
}

// All is that of [lru.Cache], shard by shard.
func (c *Cache[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, p := range c.copy(false) {
			for _, e := range p.entries {
				if !yield(e.Key, e.Value) {
					return
				}
			}
		}
	}
}

// Export yields the entries with their lifetimes. The shards take turns, in step
// so that their newest entries come last.
func (c *Cache[K, V]) Export(yield func(K, V, port.Life) bool) {
	x := c.expiry
	portions := slices.DeleteFunc(c.copy(x != nil && x.sliding), func(p portion[K, V]) bool { return len(p.entries) == 0 })
	slices.SortStableFunc(portions, func(a, b portion[K, V]) int { return len(b.entries) - len(a.entries) })
	if len(portions) == 0 {
		return
	}
	var base time.Time
	if x != nil {
		base = x.base()
	}
	for age := len(portions[0].entries); age > 0; age-- {
		for _, p := range portions {
			i := len(p.entries) - age
			if i < 0 {
				break
			}
			var life port.Life
			e := &p.entries[i]
			if x != nil {
				life = port.Life{Known: true, Deadline: timeOf(base, *x.stamp(&e.Value))}
			}
			if p.spans != nil {
				life.Span = p.spans[i]
			}
			if !yield(e.Key, e.Value, life) {
				return
			}
		}
	}
}

// Import adds an entry unless key is there, and counts no hit or miss.
func (c *Cache[K, V]) Import(key K, value V, life port.Life) (added bool) {
	var t term
	if c.expiry != nil && life.Known {
		t = c.expiry.until(life.Deadline)
		t.span = life.Span
	}
	s, hash := c.lock(key)
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return false
	}
	s.write(hash, key, value, c.appraise(key, value, t))
	return true
}
