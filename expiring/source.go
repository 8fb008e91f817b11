package expiring

import (
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/persist"
)

// handle lets a Cache embed a persist.Handle under an unexported name.
type handle[K comparable, V any] = persist.Handle[K, V]

// source is the [persist.Source] and the [observe.Target] of a Cache. It converts between the
// user's values and the engine's entries.
type source[K comparable, V any] struct{ engine *engine.Cache[K, Entry[V]] }

func (s source[K, V]) Export(yield func(K, V, persist.Expiry) bool) {
	s.engine.Export(func(key K, e Entry[V], expiry persist.Expiry) bool { return yield(key, e.value, expiry) })
}

func (s source[K, V]) Import(key K, value V, expiry persist.Expiry) (added bool) {
	return s.engine.Import(key, Entry[V]{value: value}, expiry)
}

func (s source[K, V]) Observe(o observe.Observer[K, V]) (observe.Entries[K, V], error) {
	entries, err := s.engine.Observe(entryObserver[K, V]{o})
	if err != nil {
		return nil, err
	}
	return func(yield func(observe.Event, K, V) bool) {
		entries(func(event observe.Event, key K, e Entry[V]) bool { return yield(event, key, e.value) })
	}, nil
}

func (s source[K, V]) Describe() observe.Settings { return s.engine.Describe() }
func (s source[K, V]) Sync()                      { s.engine.Sync() }
func (s source[K, V]) Detach()                    { s.engine.Detach() }

// entryObserver makes an observer of values one of entries.
type entryObserver[K comparable, V any] struct{ observe.Observer[K, V] }

func (o entryObserver[K, V]) Change(event observe.Event, key K, e Entry[V]) {
	o.Observer.Change(event, key, e.value)
}
