// Package locked is the locking, sharding and loading under packages concurrent
// and expiring, whose comments say what each method promises.
package locked

import (
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/inside"
	"github.com/lru/lru/internal/keyhash"
)

// Cache spreads keys over shards, each an unlocked cache with a lock.
type Cache[K comparable, V any] struct {
	shards   []shard[K, V] // never empty, and never changed
	hasher   keyhash.Hasher[K]
	capacity atomic.Int64
}

// Builder makes the unlocked cache of one shard, which must tell report of every
// value that leaves. It also returns what [Adopt] did.
type Builder[K comparable, V any] func(capacity int, report func(K, V, lru.Reason)) (lru.Cache[K, V], *keyhash.Hasher[K], error)

// MaxShards is the largest number of shards that may be asked for.
const MaxShards = 1 << 16

// Init makes c ready. Zero shards means a number that suits the machine.
func (c *Cache[K, V]) Init(build Builder[K, V], capacity, shards int, opts []lru.Option[K, V]) error {
	if err := lru.CheckCapacity(capacity); err != nil {
		return err
	}
	if shards < 0 || shards > MaxShards {
		return fmt.Errorf("lru: invalid number of shards %d: must be from 0 to %d", shards, MaxShards)
	}
	if shards == 0 {
		// Enough that goroutines seldom meet, and each large enough that the
		// keys fall on them about evenly.
		shards = max(min(16*runtime.GOMAXPROCS(0), capacity/128, 256), 1)
	}
	c.shards, c.hasher = make([]shard[K, V], min(shards, capacity)), keyhash.New[K]()
	c.capacity.Store(int64(capacity))
	onEvict := lru.ReadOptions(opts...).OnEvict
	for i := range c.shards {
		s := &c.shards[i]
		var err error
		s.onEvict = onEvict
		if s.store, s.hasher, err = build(c.share(capacity, i), s.note); err != nil {
			return err
		}
		if s.hasher != nil {
			*s.hasher = c.hasher
		}
	}
	return nil
}

// Adopt builds a cache that reports to a function which never calls it back. If
// it is an empty cache of one of the four strategies, Adopt also returns its
// hasher, so that a key need be hashed only once.
func Adopt[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), capacity int, report func(K, V, lru.Reason)) (lru.Cache[K, V], *keyhash.Hasher[K], error) {
	if newCache == nil {
		return nil, nil, errors.New("lru: the constructor is nil")
	}
	c, err := newCache(capacity, lru.OnEvict(report))
	if err != nil {
		return nil, nil, err
	}
	parts, ok := inside.Open[K, V](c)
	if !ok || c.Len() > 0 {
		return c, nil, nil
	}
	parts.Reporter.Direct()
	return c, parts.Hasher, nil
}

// share returns the capacity of shard i. The first has the largest.
func (c *Cache[K, V]) share(capacity, i int) int {
	return (capacity + len(c.shards) - 1 - i) / len(c.shards)
}

// lock locks the shard of key. The next call on its store must be for that key.
func (c *Cache[K, V]) lock(key K) *shard[K, V] {
	if len(c.shards) == 1 {
		c.shards[0].mu.Lock()
		return &c.shards[0]
	}
	hash := c.hasher.Wide(key)
	s := &c.shards[uint64(uint32(hash))*uint64(len(c.shards))>>32]
	s.mu.Lock()
	if !c.hasher.Cheap() && s.hasher != nil {
		s.hasher.Hint = keyhash.Short(hash)
	}
	return s
}

// Get is that of [lru.Cache], and counts a hit or a miss.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	s := c.lock(key)
	defer s.unlock()
	value, ok = s.store.Get(key)
	s.count(ok)
	return value, ok
}

// Add is that of [lru.Cache].
func (c *Cache[K, V]) Add(key K, value V) (evicted bool) {
	s := c.lock(key)
	defer s.unlock()
	s.outdate(key)
	return s.store.Add(key, value)
}

// Write calls change, which must add or remove key, with the shard locked.
func (c *Cache[K, V]) Write(key K, change func(store lru.Cache[K, V]) bool) bool {
	s := c.lock(key)
	defer s.unlock()
	s.outdate(key)
	return change(s.store)
}

// Remove is that of [lru.Cache].
func (c *Cache[K, V]) Remove(key K) (present bool) {
	return c.Write(key, func(store lru.Cache[K, V]) bool { return store.Remove(key) })
}

// GetOrAdd is a Get, and an Add if that misses, under one lock.
func (c *Cache[K, V]) GetOrAdd(key K, value V) (actual V, found bool) {
	s := c.lock(key)
	defer s.unlock()
	actual, found = s.store.Get(key)
	if s.count(found); found {
		return actual, true
	}
	s.outdate(key)
	s.store.Add(key, value)
	return value, false
}

// Peek is that of [lru.Cache].
func (c *Cache[K, V]) Peek(key K) (value V, ok bool) {
	s := c.lock(key)
	defer s.unlock()
	return s.store.Peek(key)
}

// Contains is that of [lru.Cache].
func (c *Cache[K, V]) Contains(key K) bool {
	s := c.lock(key)
	defer s.unlock()
	return s.store.Contains(key)
}

// Cap is that of [lru.Cache].
func (c *Cache[K, V]) Cap() int { return int(c.capacity.Load()) }

// Shards returns the number of shards.
func (c *Cache[K, V]) Shards() int { return len(c.shards) }
