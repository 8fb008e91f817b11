package conformance

import (
	"fmt"
	"runtime"

	"github.com/lru/lru"
)

// heapTolerance is the growth of the heap, in bytes, that counts as none.
const heapTolerance = 256 << 10

// liveHeap collects garbage, and returns the bytes that are still allocated.
func liveHeap() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

// retry gives a check of the heap three tries, because the rest of the program can disturb
// any one measurement.
func retry(check check) (err error) {
	for range 3 {
		err = check()
		if err == nil {
			break
		}
	}
	return err
}

// checkSmall checks that the cache which build returns takes at most heapTolerance bytes.
func checkSmall[K comparable, V any](description string, build func() lru.Cache[K, V]) error {
	return retry(func() error {
		before := liveHeap()
		c := build()
		grown := liveHeap() - before
		runtime.KeepAlive(c)
		if grown > heapTolerance {
			return fmt.Errorf("%s takes %d bytes", description, grown)
		}
		return nil
	})
}

// oneKeyStaysSmall catches a cache that keeps a record of every use, and cleans up only when
// it has too many entries.
func (s *suite[K, V]) oneKeyStaysSmall() error {
	length := 0
	err := checkSmall("a cache with one key, added and read a million times,", func() lru.Cache[K, V] {
		c := s.mustNew(100)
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

// hugeCapacityStaysSmall catches a cache that allocates for its capacity rather than for its
// entries.
func (s *suite[K, V]) hugeCapacityStaysSmall() error {
	// The smaller capacity comes first, to stop such a cache before it allocates gigabytes.
	for _, capacity := range []int{1 << 20, lru.MaxCapacity} {
		description := fmt.Sprintf("a cache of capacity %d with three entries", capacity)
		err := checkSmall(description, func() lru.Cache[K, V] {
			c := s.mustNew(capacity)
			for range 50_000 {
				s.addSamples(c, 0, 3)
			}
			return c
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// shrinkingFreesMemory shrinks a large cache to a few entries. It may then keep a quarter of
// its memory, and a little more for each shard.
func (s *suite[K, V]) shrinkingFreesMemory() error {
	const bytesPerShard = 4 << 10
	return retry(func() error {
		before := liveHeap()
		c := s.mustNew(sampleCount, lru.OnEvict(func(K, V, lru.Reason) {}))
		s.addSamples(c, 0, sampleCount)
		full := liveHeap() - before
		if _, err := c.Resize(4 * s.shards); err != nil {
			return err
		}
		shrunk := liveHeap() - before
		if shrunk > full/4+s.shards*bytesPerShard {
			return fmt.Errorf("%d entries took %d bytes, and after Resize %d take %d", sampleCount, full, c.Len(), shrunk)
		}
		runtime.KeepAlive(c)
		return nil
	})
}

// removedEntriesAreReleased fills a cache with entries that each keep a known, large amount
// of memory alive. A stray pointer to an old entry then shows in the size of the heap.
func (s *suite[K, V]) removedEntriesAreReleased() error {
	entryBytes := 0
	if _, ok := specialSample[K](1, large); ok {
		entryBytes += largeSampleBytes
	}
	if _, ok := specialSample[V](1, large); ok {
		entryBytes += largeSampleBytes
	}
	if entryBytes == 0 {
		return nil // Neither K nor V can point to anything.
	}
	if err := retry(func() error { return s.checkRelease(entryBytes) }); err != nil {
		return err
	}
	// A cache with a callback may also hold entries in a queue for it.
	callback := lru.OnEvict(func(K, V, lru.Reason) {})
	return retry(func() error { return s.checkRelease(entryBytes, callback) })
}

// checkRelease measures the heap after each way of getting rid of an entry.
func (s *suite[K, V]) checkRelease(entryBytes int, opts ...lru.Option[K, V]) error {
	c := s.mustNew(4, opts...)
	samplesMade := 0
	newEntry := func() (K, V) {
		samplesMade++
		key, _ := specialSample[K](samplesMade, large)
		value, _ := specialSample[V](samplesMade, large)
		return key, value
	}
	overfill := func() {
		for range 13 {
			c.Add(newEntry())
		}
	}
	presentKey := func() (key K) {
		for key = range c.All() {
			break
		}
		return key
	}
	steps := []struct {
		name string
		run  func()
	}{
		{"overflow", overfill},
		{"a Get that missed", func() {
			key, _ := newEntry()
			c.Get(key)
		}},
		{"overwriting", func() {
			_, value := newEntry()
			c.Add(presentKey(), value)
		}},
		{"Remove", func() { c.Remove(presentKey()) }},
		{"Resize", func() {
			overfill()
			_, _ = c.Resize(2) // A sharded cache may refuse.
		}},
		{"Purge", c.Purge},
	}

	before := liveHeap()
	for _, step := range steps {
		step.run()
		extra := liveHeap() - before - c.Len()*entryBytes
		if extra > heapTolerance {
			return fmt.Errorf("after %s, the cache keeps %d bytes alive that belong to no entry", step.name, extra)
		}
	}
	return nil
}
