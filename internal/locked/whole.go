package locked

import (
	"fmt"
	"iter"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/evict"
)

// each visits the shards with all of them locked, so that what it sees or does
// is true of one moment.
func (c *Cache[K, V]) each(visit func(i int, s *shard[K, V])) {
	for i := range c.shards {
		c.shards[i].mu.Lock()
	}
	defer c.unlockAll()
	for i := range c.shards {
		visit(i, &c.shards[i])
	}
}

func (c *Cache[K, V]) unlockAll() {
	var left []leaver[K, V]
	for i := range c.shards {
		s := &c.shards[i]
		if len(s.left) > 0 {
			left, s.left = append(left, s.left...), nil
		}
		s.mu.Unlock()
	}
	if len(left) > 0 {
		evict.Each(left, c.shards[0].report)
	}
}

// Sum adds up a figure over the stores, with all of them locked.
func (c *Cache[K, V]) Sum(figure func(store lru.Cache[K, V]) int) (sum int) {
	c.each(func(_ int, s *shard[K, V]) { sum += figure(s.store) })
	return sum
}

// Len is that of [lru.Cache].
func (c *Cache[K, V]) Len() int { return c.Sum(lru.Cache[K, V].Len) }

// MaxLen is that of [lru.Cache].
func (c *Cache[K, V]) MaxLen() int { return c.Sum(lru.Cache[K, V].MaxLen) }

// Stats adds up the counters of the shards.
func (c *Cache[K, V]) Stats() (sum lru.Stats) {
	c.each(func(_ int, s *shard[K, V]) {
		sum.Hits += s.stats.Hits
		sum.Misses += s.stats.Misses
		sum.Evictions += s.stats.Evictions
		sum.Expirations += s.stats.Expirations
		sum.Loads += s.stats.Loads
	})
	return sum
}

// All is that of [lru.Cache], shard by shard.
func (c *Cache[K, V]) All() iter.Seq2[K, V] {
	return entry.Seq(func() (entries []entry.Entry[K, V]) {
		c.each(func(_ int, s *shard[K, V]) {
			for key, value := range s.store.All() {
				entries = append(entries, entry.Entry[K, V]{Key: key, Value: value})
			}
		})
		return entries
	})
}

// Purge is that of [lru.Cache].
func (c *Cache[K, V]) Purge() {
	c.each(func(_ int, s *shard[K, V]) {
		s.flights, s.left = nil, nil
		s.store.Purge()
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
	c.each(func(i int, s *shard[K, V]) {
		if err != nil {
			return
		}
		var n int
		s.left = nil // it was sized for the old capacity
		n, err = s.store.Resize(c.share(capacity, i))
		if evicted += n; err == nil && i == len(c.shards)-1 {
			c.capacity.Store(int64(capacity))
		}
	})
	return evicted, err
}

// Describe sums the cache up in a line. It shows no entries: formatting them
// would run the user's String methods under a lock.
func (c *Cache[K, V]) Describe(name string) string {
	return fmt.Sprintf("%s %d/%d shards %d %+v", name, c.Len(), c.Cap(), c.Shards(), c.Stats())
}
