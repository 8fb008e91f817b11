package conformance

import (
	"errors"
	"fmt"

	"github.com/lru/lru"
)

// loopBodyMayCallAnything changes the cache in the body of a loop over All. The loop must
// still visit exactly the entries that were there when it began.
func (s *suite[K, V]) loopBodyMayCallAnything() error {
	const entries = 8
	bodies := []struct {
		name string
		run  func(c lru.Cache[K, V], n int) // n is the number of the key being visited
	}{
		{"removes the key", func(c lru.Cache[K, V], n int) { c.Remove(s.keys[n]) }},
		{"removes another key", func(c lru.Cache[K, V], n int) { c.Remove(s.keys[(n+1)%entries]) }},
		{"gets the key", func(c lru.Cache[K, V], n int) { c.Get(s.keys[n]) }},
		{"overwrites another key", func(c lru.Cache[K, V], n int) { c.Add(s.keys[(n+1)%entries], s.values[99]) }},
		{"adds keys", func(c lru.Cache[K, V], n int) { s.addSamples(c, 100+10*n, 110+10*n) }},
		{"purges", func(c lru.Cache[K, V], _ int) { c.Purge() }},
		{"shrinks", func(c lru.Cache[K, V], _ int) { _, _ = c.Resize(s.shards) }},
	}
	for _, body := range bodies {
		c := s.mustNew(entries * s.shards)
		s.addSamples(c, 0, entries)
		seen := map[int]bool{}
		for key, value := range c.All() {
			n := s.keyNumbers[key]
			if n >= entries || seen[n] || !s.sameValue(value, s.values[n]) {
				return fmt.Errorf("a loop that %s was given %#v with %#v, which is repeated or was not there at its start", body.name, key, value)
			}
			seen[n] = true
			body.run(c, n)
		}
		if len(seen) != entries {
			return fmt.Errorf("a loop that %s visited %d of %d entries", body.name, len(seen), entries)
		}
	}
	return nil
}

// iteratorIsReusable keeps an iterator, breaks out of one loop over it, and starts another.
// Each loop must see the entries as they are when it begins, not when All was called.
func (s *suite[K, V]) iteratorIsReusable() error {
	c := s.mustNew(8 * s.shards)
	all := c.All()
	s.addSamples(c, 0, 3)
	for range all {
		break
	}
	s.addSamples(c, 3, 5)
	visited := 0
	for range all {
		visited++
	}
	if visited != 5 {
		return errors.New("a loop over an iterator made earlier does not see the entries as they are when it begins")
	}
	return nil
}
