package conformance

import (
	"fmt"
	"runtime"

	"github.com/lru/lru"
)

// slack is the growth of the heap that counts as none.
const slack = 256 << 10

func liveHeap() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

// retry gives a check of the heap three tries, since the rest of the program
// can disturb any one reading.
func retry(check func() error) (err error) {
	for range 3 {
		if err = check(); err == nil {
			break
		}
	}
	return err
}

// staysSmall fails if the cache that use returns has more than slack in it.
func staysSmall[K comparable, V any](what string, use func() lru.Cache[K, V]) error {
	return retry(func() error {
		before := liveHeap()
		c := use()
		grown := liveHeap() - before
		runtime.KeepAlive(c)
		if grown > slack {
			return fmt.Errorf("%s takes %d bytes", what, grown)
		}
		return nil
	})
}

func (s *suite[K, V]) oneKeyStaysSmall() error {
	length := 0
	err := staysSmall("one key, added and got a million times,", func() lru.Cache[K, V] {
		c := s.cache(100)
		for range 1_000_000 {
			c.Add(s.keys[1], s.values[1])
			c.Get(s.keys[1])
		}
		length = c.Len()
		return c
	})
	if length != 1 {
		return fmt.Errorf("after a million adds of one key, Len is %d", length)
	}
	return err
}

func (s *suite[K, V]) hugeCapacityStaysSmall() error {
	// The smaller one first, to stop a cache that would allocate gigabytes.
	for _, capacity := range []int{1 << 20, lru.MaxCapacity} {
		err := staysSmall(fmt.Sprintf("a cache of capacity %d with three entries", capacity), func() lru.Cache[K, V] {
			c := s.cache(capacity)
			for range 50_000 {
				s.fill(c, 0, 3)
			}
			return c
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *suite[K, V]) shrinkingFreesMemory() error {
	return retry(func() error {
		before := liveHeap()
		c := s.cache(sampleCount, lru.OnEvict(func(K, V, lru.Reason) {}))
		s.fill(c, 0, sampleCount)
		full := liveHeap() - before
		if _, err := c.Resize(4 * s.shards); err != nil {
			return err
		}
		if small := liveHeap() - before; small > full/4+s.shards<<12 {
			return fmt.Errorf("%d entries took %d bytes, and after Resize %d take %d", sampleCount, full, c.Len(), small)
		}
		runtime.KeepAlive(c)
		return nil
	})
}

// leaversAreReleased gives each entry a known weight, and weighs the cache
// after each way of leaving.
func (s *suite[K, V]) leaversAreReleased() error {
	weight := 0
	if _, ok := special[K](1, heavy); ok {
		weight += heavyBytes
	}
	if _, ok := special[V](1, heavy); ok {
		weight += heavyBytes
	}
	if weight == 0 {
		return nil
	}
	for _, opt := range []lru.Option[K, V]{nil, lru.OnEvict(func(K, V, lru.Reason) {})} {
		if err := retry(func() error { return s.weighLeavers(weight, opt) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *suite[K, V]) weighLeavers(weight int, opt lru.Option[K, V]) error {
	var c lru.Cache[K, V]
	if opt == nil {
		c = s.cache(4)
	} else {
		c = s.cache(4, opt)
	}
	next := 0
	fresh := func() (K, V) {
		next++
		key, _ := special[K](next, heavy)
		value, _ := special[V](next, heavy)
		return key, value
	}
	addMany := func() {
		for range 13 {
			c.Add(fresh())
		}
	}
	anyKey := func() (key K) {
		for key = range c.All() {
			break
		}
		return key
	}
	before := liveHeap()
	for _, step := range []struct {
		name string
		do   func()
	}{
		{"overflow", addMany},
		{"a Get that missed", func() { key, _ := fresh(); c.Get(key) }},
		{"overwriting", func() { _, value := fresh(); c.Add(anyKey(), value) }},
		{"Remove", func() { c.Remove(anyKey()) }},
		{"Resize", func() { addMany(); _, _ = c.Resize(2) }}, // a sharded cache may refuse
		{"Purge", c.Purge},
	} {
		step.do()
		if extra := liveHeap() - before - c.Len()*weight; extra > slack {
			return fmt.Errorf("after %s, the cache keeps %d bytes alive that belong to no entry", step.name, extra)
		}
	}
	return nil
}
