package measure

import "time"

// Cache is what a request needs.
type Cache[K comparable, V any] interface {
	Get(key K) (value V, ok bool)
	Add(key K, value V) (evicted bool)
}

// Replay sends keys through c, and returns the number of hits. A miss adds the zero value.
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

// OnKeys returns the Player whose requests are a Replay of keys.
func OnKeys[K comparable, V any](c Cache[K, V], keys []K) Player { return &onKeys[K, V]{c, keys} }

type onKeys[K comparable, V any] struct {
	cache Cache[K, V]
	keys  []K
}

func (p *onKeys[K, V]) Cache() any                   { return p.cache }
func (p *onKeys[K, V]) Play(from, to int) (hits int) { return Replay(p.cache, p.keys[from:to]) }

func (p *onKeys[K, V]) Time(request int, clock Stopwatch) (hit bool, took time.Duration) {
	var value V
	key, start := p.keys[request], clock.Now()
	_, hit = p.cache.Get(key)
	got := clock.Now()
	if took = got - start; !hit {
		p.cache.Add(key, value)
		took = max(took, clock.Now()-got)
	}
	return hit, took
}
