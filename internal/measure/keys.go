package measure

import "time"

// Cache has the methods that a request needs.
type Cache[K comparable, V any] interface {
	Get(key K) (value V, ok bool)
	Add(key K, value V) (evicted bool)
}

// Replay requests each key from c, and returns the number of hits. A miss adds the
// zero value.
func Replay[K comparable, V any](c Cache[K, V], keys []K) (hits int) {
	var value V
	for _, key := range keys {
		if _, ok := c.Get(key); ok {
			hits++
		} else {
			c.Add(key, value)
		}
	}
	return hits
}

// OnKeys returns a Player that requests keys from c, as [Replay] does.
func OnKeys[K comparable, V any](c Cache[K, V], keys []K) Player {
	return &keyPlayer[K, V]{cache: c, keys: keys}
}

type keyPlayer[K comparable, V any] struct {
	cache Cache[K, V]
	keys  []K
}

func (p *keyPlayer[K, V]) Cache() any { return p.cache }

func (p *keyPlayer[K, V]) Play(from, to int) (hits int) {
	return Replay(p.cache, p.keys[from:to])
}

func (p *keyPlayer[K, V]) Time(request int, watch Stopwatch) (hit bool, took time.Duration) {
	var value V
	key := p.keys[request]
	start := watch.Now()
	_, hit = p.cache.Get(key)
	afterGet := watch.Now()
	if hit {
		return true, afterGet - start
	}
	p.cache.Add(key, value)
	return false, max(afterGet-start, watch.Now()-afterGet)
}
