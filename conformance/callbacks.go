package conformance

import (
	"fmt"
	"math/rand/v2"

	"github.com/lru/lru"
)

// trigger is a way to cause callbacks. It expects a cache of capacity triggerCapacity, to
// which the samples 1 to 8 have been added.
type trigger[K comparable, V any] struct {
	name string
	run  func(c lru.Cache[K, V])
}

// triggerCapacity gives each shard room for 8 entries. With very many shards it gives less,
// so that the suite has enough sample keys to overflow the cache.
func (s *suite[K, V]) triggerCapacity() int { return min(8*s.shards, sampleCount/8) }

// triggers returns triggers for Add, Remove, Purge and Resize.
func (s *suite[K, V]) triggers() []trigger[K, V] {
	triggers := []trigger[K, V]{
		{"overflow", func(c lru.Cache[K, V]) { s.addSamples(c, 9, min(9+4*c.MaxLen(), sampleCount/2)) }},
		{"overwriting", func(c lru.Cache[K, V]) { c.Add(s.keys[8], s.values[9]) }},
		{"Remove", func(c lru.Cache[K, V]) { c.Remove(s.keys[8]) }},
		{"Purge", func(c lru.Cache[K, V]) { c.Purge() }},
	}
	if 2*s.shards > s.triggerCapacity() {
		return triggers // The cache may refuse to shrink far enough to evict.
	}
	return append(triggers, trigger[K, V]{"Resize", func(c lru.Cache[K, V]) {
		s.addSamples(c, 9, 1+c.Cap())
		_, _ = c.Resize(s.shards) // The scripts check what Resize returns.
	}})
}

// callbackSeesConsistentCache examines the cache from inside its callback. The first few
// callbacks also add a key, so that some run during an eviction of their own making.
func (s *suite[K, V]) callbackSeesConsistentCache() error {
	for _, trigger := range s.triggers() {
		var c lru.Cache[K, V]
		var err error
		calls := 0
		c = s.mustNew(s.triggerCapacity(), lru.OnEvict(func(key K, value V, _ lru.Reason) {
			if err == nil {
				err = s.checkConsistent(c)
			}
			if current, found := c.Peek(key); found && s.sameValue(current, value) {
				err = fmt.Errorf("the value reported for %#v is still in the cache", key)
			}
			calls++
			if calls < 20 {
				unused := sampleCount - calls
				c.Add(s.keys[unused], s.values[unused])
			}
		}))
		s.addSamples(c, 1, 9)
		trigger.run(c)
		if err != nil {
			return fmt.Errorf("in a callback caused by %s: %w", trigger.name, err)
		}
		if calls == 0 {
			return fmt.Errorf("%s caused no callback", trigger.name)
		}
	}
	return nil
}

// callbackMayCallAnything makes random calls, both from outside and from the callback. After
// a final Purge, each key must have been reported as often as it was added.
func (s *suite[K, V]) callbackMayCallAnything() error {
	r := rand.New(rand.NewPCG(0, 1))
	for _, capacity := range []int{1, 2, 3, 8, 40} {
		var c lru.Cache[K, V]
		unreported := map[K]int{}
		randomCall := func() {
			n := r.IntN(3*capacity + 2)
			switch choice := r.IntN(50); {
			case choice < 30:
				unreported[s.keys[n]]++
				c.Add(s.keys[n], s.values[n])
			case choice < 42:
				c.Get(s.keys[n])
			case choice < 47:
				c.Remove(s.keys[n])
			case choice < 49:
				_, _ = c.Resize(1 + n%(2*capacity)) // A sharded cache may refuse.
			default:
				c.Purge()
			}
		}

		// The calls of a callback cause more callbacks. This budget ends the recursion.
		nestedCallsLeft := 0
		c = s.mustNew(capacity, lru.OnEvict(func(key K, _ V, _ lru.Reason) {
			unreported[key]--
			for range r.IntN(2*capacity + 1) {
				if nestedCallsLeft == 0 {
					return
				}
				nestedCallsLeft--
				randomCall()
			}
		}))
		for range 500 {
			nestedCallsLeft = r.IntN(4 * capacity)
			randomCall()
			if err := s.checkConsistent(c); err != nil {
				return fmt.Errorf("after a callback that called the cache: %w", err)
			}
		}

		nestedCallsLeft = 0
		c.Purge()
		for key, n := range unreported {
			if n != 0 {
				return fmt.Errorf("with a callback that calls the cache, the adds of %#v minus its reports is %d, want 0", key, n)
			}
		}
	}
	return nil
}

// callbackMayPanic makes one callback panic. The panic must reach the caller, and the cache
// must still work afterwards.
func (s *suite[K, V]) callbackMayPanic() error {
	for _, trigger := range s.triggers() {
		panicNext := false
		reported := 0
		c := s.mustNew(s.triggerCapacity(), lru.OnEvict(func(K, V, lru.Reason) {
			reported++
			if panicNext {
				panicNext = false
				panic("from the callback")
			}
		}))
		s.addSamples(c, 1, 9)
		panicNext = true
		if !panics(func() { trigger.run(c) }) {
			return fmt.Errorf("the panic of a callback caused by %s did not reach the caller", trigger.name)
		}
		if err := s.checkConsistent(c); err != nil {
			return fmt.Errorf("after a callback caused by %s panicked: %w", trigger.name, err)
		}

		const newKeys = 100
		reported = 0
		want := c.Len() + newKeys
		s.addSamples(c, sampleCount-newKeys, sampleCount)
		c.Purge()
		if reported != want {
			return fmt.Errorf("after a callback caused by %s panicked, %d values were evicted or removed, and %d were reported", trigger.name, want, reported)
		}
	}
	return nil
}
