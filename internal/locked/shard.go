package locked

import (
	"sync"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
)

// shard fills whole cache lines, of which the last two are empty, so that no two
// shards share one. What a hit writes is at the start, in one line.
type shard[K comparable, V any] struct {
	mu      sync.Mutex // guards the rest
	stats   lru.Stats
	store   lru.Cache[K, V]
	left    []leaver[K, V]     // not yet reported; empty while mu is free
	flights map[K]*flight[V]   // the loads whose results are still wanted
	hasher  *keyhash.Hasher[K] // that of store, or nil
	onEvict func(K, V, lru.Reason)
	_       [144]byte
}

type leaver[K comparable, V any] struct {
	key    K
	value  V
	reason lru.Reason
}

// note is the callback of the store, so it runs under the lock.
func (s *shard[K, V]) note(key K, value V, reason lru.Reason) {
	switch reason {
	case lru.Overflow:
		s.stats.Evictions++
	case lru.Expired:
		s.stats.Expirations++
	}
	if s.onEvict != nil {
		s.left = append(s.left, leaver[K, V]{key, value, reason})
	}
}

func (s *shard[K, V]) count(hit bool) {
	if hit {
		s.stats.Hits++
	} else {
		s.stats.Misses++
	}
}

// outdate keeps a load of key that is under way from storing its result.
func (s *shard[K, V]) outdate(key K) {
	if len(s.flights) > 0 {
		delete(s.flights, key)
	}
}

// unlock frees the shard, and then reports what left while it was locked.
func (s *shard[K, V]) unlock() {
	switch len(s.left) {
	case 0:
		s.mu.Unlock()
	case 1:
		l := s.left[0]
		s.left[0], s.left = leaver[K, V]{}, s.left[:0]
		s.mu.Unlock()
		s.report(l)
	default:
		s.unlockBatch()
	}
}

// unlockBatch lends the buffer out, and brings it back for the next batch.
func (s *shard[K, V]) unlockBatch() {
	batch := s.left
	s.left = nil
	s.mu.Unlock()
	evict.Each(batch, s.report)
	s.mu.Lock()
	defer s.mu.Unlock()
	if cap(batch) > cap(s.left) && len(batch) <= s.store.MaxLen()+1 { // unless it has shrunk
		s.left = batch[:0]
	}
}

func (s *shard[K, V]) report(l leaver[K, V]) { s.onEvict(l.key, l.value, l.reason) }
