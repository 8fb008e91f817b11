package engine

import (
	"runtime"
	"time"
	"weak"
)

// RemoveExpired sweeps all that is due, and gives back storage that is mostly unused.
func (c *Cache[K, V]) RemoveExpired() (removed int) {
	removed = c.sweepInSlices()
	for _, s := range c.shards {
		s.compact()
	}
	return removed
}

// sweepInSlices lets other calls in between, and leaves what expires meanwhile.
func (c *Cache[K, V]) sweepInSlices() (removed int) {
	if c.expiry == nil {
		return 0
	}
	start := c.expiry.now()
	for _, s := range c.shards {
		for {
			n, more := s.sweepSome(start)
			if removed += n; !more {
				break
			}
			runtime.Gosched() // or this goroutine would get the lock again first
		}
	}
	return removed
}

func (s *shard[K, V]) sweepSome(start int64) (removed int, more bool) {
	s.lock()
	defer s.unlock()
	s.now = max(s.now, start)
	return s.sweep(sweepSlice), s.next <= start
}

// leastCompacted is the storage, in slots, that is not worth giving back.
const leastCompacted = 64

func (s *shard[K, V]) compact() {
	s.lock()
	defer s.unlock()
	if size := s.store.Size(); size > max(s.reserved, leastCompacted) && s.store.Len() < size/4 {
		_ = s.rebuild(s.store.Cap()) // it has that capacity already
	}
}

// sweepEvery keeps a timer, which does not keep c alive, and no goroutine.
func (c *Cache[K, V]) sweepEvery(d time.Duration) { sweepLater(weak.Make(c), d) }

func sweepLater[K comparable, V any](cache weak.Pointer[Cache[K, V]], d time.Duration) {
	time.AfterFunc(d, func() {
		if c := cache.Value(); c != nil {
			defer sweepLater(cache, d)
			for !c.sweepQuietly() {
				continue
			}
		}
	})
}

// sweepQuietly reports false if a callback's panic cut the sweep short.
func (c *Cache[K, V]) sweepQuietly() (finished bool) {
	defer func() { _ = recover() }()
	c.RemoveExpired()
	return true
}
