package expiring

import (
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/port"
)

type hatch[K comparable, V any] = port.Port[K, V]

// cargo is the [port.Cargo] of a Cache.
type cargo[K comparable, V any] struct{ engine *engine.Cache[K, Entry[V]] }

func (c cargo[K, V]) Export(yield func(K, V, port.Life) bool) {
	c.engine.Export(func(key K, e Entry[V], life port.Life) bool { return yield(key, e.value, life) })
}

func (c cargo[K, V]) Import(key K, value V, life port.Life) (added bool) {
	return c.engine.Import(key, Entry[V]{value: value}, life)
}
