package conformance

import (
	"fmt"
	"math/rand/v2"

	"github.com/lru/lru"
)

// trigger is a way to make values leave a cache of capacity 8×shards that has
// been given the samples 1 to 8.
type trigger[K comparable, V any] struct {
	name string
	pull func(c lru.Cache[K, V])
}

func (s *suite[K, V]) triggers() []trigger[K, V] {
	return []trigger[K, V]{
		{"overflow", func(c lru.Cache[K, V]) { s.fill(c, 9, min(9+4*c.MaxLen(), sampleCount/2)) }},
		{"overwriting", func(c lru.Cache[K, V]) { c.Add(s.keys[8], s.values[9]) }},
		{"Remove", func(c lru.Cache[K, V]) { c.Remove(s.keys[8]) }},
		{"Purge", func(c lru.Cache[K, V]) { c.Purge() }},
		{"Resize", func(c lru.Cache[K, V]) {
			s.fill(c, 9, 1+c.Cap())
			_, _ = c.Resize(s.shards) // the model checks the result
		}},
	}
}

// consistent checks that Len, MaxLen, All and Peek agree.
func (s *suite[K, V]) consistent(c lru.Cache[K, V]) error {
	listed := 0
	for key, value := range c.All() {
		if peeked, ok := c.Peek(key); !ok || !s.same(peeked, value) {
			return fmt.Errorf("a loop over All gives %#v with %#v, and Peek gives %#v, %t", key, value, peeked, ok)
		}
		listed++
	}
	if c.Len() != listed || listed > c.MaxLen() {
		return fmt.Errorf("with %d entries, Len is %d and MaxLen %d", listed, c.Len(), c.MaxLen())
	}
	return nil
}

func (s *suite[K, V]) callbackSeesConsistentCache() error {
	for _, t := range s.triggers() {
		var c lru.Cache[K, V]
		var err error
		calls := 0
		c = s.cache(8*s.shards, lru.OnEvict(func(key K, value V, _ lru.Reason) {
			if err == nil {
				err = s.consistent(c)
			}
			if now, ok := c.Peek(key); ok && s.same(now, value) {
				err = fmt.Errorf("the value reported for %#v is still in the cache", key)
			}
			if calls++; calls < 20 {
				s.fill(c, sampleCount-calls, sampleCount-calls+1)
			}
		}))
		s.fill(c, 1, 9)
		t.pull(c)
		if err != nil {
			return fmt.Errorf("in a callback set off by %s: %w", t.name, err)
		}
		if calls == 0 {
			return fmt.Errorf("%s set off no callback", t.name)
		}
	}
	return nil
}

// callbackCallsAnything has the callback make random calls, and then balances
// the books: each value added must have been reported once.
func (s *suite[K, V]) callbackCallsAnything() error {
	r := rand.New(rand.NewPCG(0, 1))
	for _, capacity := range []int{1, 2, 3, 8, 40} {
		var c lru.Cache[K, V]
		owed := map[K]int{}
		budget := 0
		call := func() {
			n := r.IntN(3*capacity + 2)
			switch choice := r.IntN(50); {
			case choice < 30:
				owed[s.keys[n]]++
				s.fill(c, n, n+1)
			case choice < 42:
				c.Get(s.keys[n])
			case choice < 47:
				c.Remove(s.keys[n])
			case choice < 49:
				_, _ = c.Resize(1 + n%(2*capacity)) // a sharded cache may refuse
			default:
				c.Purge()
			}
		}
		c = s.cache(capacity, lru.OnEvict(func(key K, _ V, _ lru.Reason) {
			owed[key]--
			for calls := r.IntN(2*capacity + 1); calls > 0 && budget > 0; calls-- {
				budget--
				call()
			}
		}))
		for range 500 {
			budget = r.IntN(4 * capacity)
			call()
			if err := s.consistent(c); err != nil {
				return fmt.Errorf("after a callback that called the cache: %w", err)
			}
		}
		budget = 0
		c.Purge()
		for key, n := range owed {
			if n != 0 {
				return fmt.Errorf("with a callback that calls the cache, adds less reports of %#v is %d, want 0", key, n)
			}
		}
	}
	return nil
}

func (s *suite[K, V]) callbackPanics() error {
	for _, t := range s.triggers() {
		armed, reported := false, 0
		c := s.cache(8*s.shards, lru.OnEvict(func(K, V, lru.Reason) {
			if reported++; armed {
				armed = false
				panic("from the callback")
			}
		}))
		s.fill(c, 1, 9)
		armed = true
		if !panics(func() { t.pull(c) }) {
			return fmt.Errorf("the panic of a callback set off by %s did not reach the caller", t.name)
		}
		if err := s.consistent(c); err != nil {
			return fmt.Errorf("after a callback set off by %s panicked: %w", t.name, err)
		}
		reported = 0
		owed := c.Len() + 100
		s.fill(c, sampleCount-100, sampleCount)
		if c.Purge(); reported != owed {
			return fmt.Errorf("after a callback set off by %s panicked, %d values left and %d were reported", t.name, owed, reported)
		}
	}
	return nil
}
