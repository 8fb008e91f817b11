package engine

import (
	"runtime"
	"slices"
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/persist"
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
		s.store.Entries()(func(slot uint32, e *entry.Entry[K, V]) bool {
			if p.entries = append(p.entries, *e); p.spans != nil {
				p.spans = append(p.spans, s.core.timers.spans[slot])
			}
			return true
		})
	}
}

// copy returns the live entries of each shard, oldest first.
func (c *Cache[K, V]) copy(withSpans bool) []portion[K, V] {
	// The room is allocated with no lock held. A shard that outgrows its part
	// meanwhile allocates again.
	sizes, total := c.Whole.sizes()
	portions, room := make([]portion[K, V], len(sizes)), make([]entry.Entry[K, V], total)
	for i, n := range sizes {
		if portions[i].entries, room = room[:0:n], room[n:]; withSpans {
			portions[i].spans = make([]time.Duration, 0, n)
		}
	}
	c.Whole.collect(func(i uint32) { c.shards[i].owed, portions[i].next = &portions[i], c.shards[i].owed })
	return portions
}

// sizes returns a little more than the number of entries in each shard.
func (w *Whole) sizes() (sizes []int, total int) {
	w.sweepInSlices()
	sizes = make([]int, w.Shards())
	w.each(func(s *core) {
		n := s.slots.Len()
		n = min(n+n/32+4, s.slots.MaxLen())
		sizes[s.id-1], total = n, total+n
	})
	return sizes, total
}

// collect has each shard owe a portion, and then pay it.
func (w *Whole) collect(owe func(shard uint32)) {
	defer func() { // even if a callback panics, or the portions would stay alive
		for _, s := range w.members {
			s.lock()
			s.mu.Unlock()
			if w.Shards() > 1 {
				runtime.Gosched() // for those who waited
			}
		}
	}()
	w.each(func(s *core) {
		s.sweepAll()
		owe(s.id - 1)
		s.flags.Or(owing)
	})
}

// All is the iterator of [lru.Cache], shard by shard.
func (c *Cache[K, V]) All(yield func(K, V) bool) {
	for _, p := range c.copy(false) {
		for _, e := range p.entries {
			if !yield(e.Key, e.Value) {
				return
			}
		}
	}
}

// Export yields the entries with their lifetimes.
func (c *Cache[K, V]) Export(yield func(K, V, persist.Expiry) bool) {
	portions := c.copy(c.Whole.sliding)
	lengths := make([]int, len(portions))
	for i := range portions {
		lengths[i] = len(portions[i].entries)
	}
	var base time.Time
	if c.stamp != nil {
		base = c.Whole.clock.Base()
	}
	interleave(lengths, func(shard, i int) bool {
		var life persist.Expiry
		p := &portions[shard]
		e := &p.entries[i]
		if c.stamp != nil {
			life = persist.Expiry{Known: true, Deadline: clock.Time(base, *c.stamp(&e.Value))}
		}
		if p.spans != nil {
			life.Span = p.spans[i]
		}
		return yield(e.Key, e.Value, life)
	})
}

// interleave yields the places in lists of these lengths. The lists take turns, in
// step so that their ends come last.
func interleave(lengths []int, yield func(list, i int) bool) {
	order := make([]int, len(lengths))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return lengths[b] - lengths[a] })
	for age := lengths[order[0]]; age > 0; age-- {
		for _, list := range order {
			if lengths[list] < age {
				break
			}
			if !yield(list, lengths[list]-age) {
				return
			}
		}
	}
}

// Import adds an entry unless key is there, and counts no hit or miss. The entry is
// older than any load under way, which is therefore still stored.
func (c *Cache[K, V]) Import(key K, value V, life persist.Expiry) (added bool) {
	var it item
	if c.stamp != nil && life.Known {
		it.term = c.Whole.until(life.Deadline)
		it.span = life.Span
	}
	s, hash := c.lock(key)
	defer s.unlock()
	if _, e := s.find(hash, key); e != nil {
		return false
	}
	c.appraise(key, value, &it)
	s.core.tick()
	s.put(hash, key, value, &it)
	return true
}
