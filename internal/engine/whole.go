package engine

import (
	"fmt"

	"github.com/lru/lru"
)

// each visits the shards with all of them locked, so that what it sees or does
// is true of one moment.
func (c *Cache[K, V]) each(visit func(s *shard[K, V])) {
	for _, s := range c.shards {
		s.lock()
	}
	defer func() {
		var left []leaver[K, V]
		for _, s := range c.shards {
			batch := s.left
			if len(batch) > sweepSlice {
				left, s.left = append(left, batch...), nil
			}
			s.handOver(&left)
		}
		c.reportAll(left)
	}()
	for _, s := range c.shards {
		visit(s)
	}
}

// Len is that of [lru.Cache].
func (c *Cache[K, V]) Len() (sum int) {
	c.sweepInSlices()
	c.each(func(s *shard[K, V]) {
		s.sweepAll()
		sum += s.store.Len()
	})
	return sum
}

// MaxLen is that of [lru.Cache].
func (c *Cache[K, V]) MaxLen() (sum int) {
	c.each(func(s *shard[K, V]) { sum += s.store.MaxLen() })
	return sum
}

// Stats adds up the counters of the shards, and of the readers, none of whom can
// count anything meanwhile.
func (c *Cache[K, V]) Stats() (sum lru.Stats) {
	c.each(func(s *shard[K, V]) {
		if s.id == 1 {
			sum.Hits, sum.Misses = c.readers.counts()
		}
		sum.Hits += s.hits
		sum.Misses += s.misses
		sum.Evictions += s.evictions
		sum.Expirations += s.expirations
		sum.Loads += s.loads
	})
	return sum
}

// Purge is that of [lru.Cache].
func (c *Cache[K, V]) Purge() {
	c.each(func(s *shard[K, V]) {
		if s.next != never {
			s.tick()
		}
		s.flights, s.left = nil, nil
		s.store.Clear()
		s.reserved = 0
		s.renumber(nil)
	})
}

// Resize is that of [lru.Cache]. A store with a limit of its own refuses at the
// first shard, which gets the largest share, so nothing has changed by then.
func (c *Cache[K, V]) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity < len(c.shards) {
		return 0, fmt.Errorf("%w %d: must be from %d to %d, to leave an entry for each shard",
			lru.ErrCapacity, capacity, len(c.shards), lru.MaxCapacity)
	}
	c.each(func(s *shard[K, V]) {
		if err != nil {
			return
		}
		s.sweepAll()
		before := s.evictions
		if share := c.share(capacity, int(s.id-1)); share != s.store.Cap() {
			s.reserved = 0
			err = s.rebuild(share)
		}
		if evicted += int(s.evictions - before); err == nil && int(s.id) == len(c.shards) {
			c.capacity.Store(int64(capacity))
		}
	})
	return evicted, err
}

func (s *shard[K, V]) rebuild(capacity int) error {
	s.left = append([]leaver[K, V](nil), s.left...) // it was sized for the old storage
	from, err := s.store.Rebuild(capacity)
	if err == nil {
		s.renumber(from)
	}
	return err
}

// renumber moves what the shard keeps by slot, as the store has moved its entries.
func (s *shard[K, V]) renumber(from []uint32) {
	if s.timers != nil {
		s.timers.renumber(&s.queue, from)
	}
	if s.weights != nil {
		if s.weights.renumber(from); s.rounds != nil {
			s.weighRound()
		}
	}
	s.growColumns()
}

// Describe sums the cache up in a line. It shows no entries: formatting them
// would run the user's String methods under a lock.
func (c *Cache[K, V]) Describe(name string) string {
	return fmt.Sprintf("%s %d/%d shards %d %+v", name, c.Len(), c.Cap(), c.Shards(), c.Stats())
}
