package expiring

import (
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/persist"
)

type hatch[K comparable, V any] = persist.Handle[K, V]

// cargo is the [persist.Source] of a Cache.
type cargo[K comparable, V any] struct{ engine *engine.Cache[K, Entry[V]] }

func (c cargo[K, V]) Export(yield func(K, V, persist.Expiry) bool) {
	c.engine.Export(func(key K, e Entry[V], life persist.Expiry) bool { return yield(key, e.value, life) })
}

func (c cargo[K, V]) Import(key K, value V, life persist.Expiry) (added bool) {
	return c.engine.Import(key, Entry[V]{value: value}, life)
}
