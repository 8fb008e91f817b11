package store

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/option"
)

// Registration is how a wrapper gets the [Strategy] behind a cache. The wrapper passes
// an empty Registration to the cache's constructor as an option, and the constructor of
// a strategy fills it in. So a strategy exports nothing for the purpose, and a user's
// own constructor works too if it forwards its options.
type Registration[K comparable, V any] struct {
	Cache    lru.Cache[K, V]
	Strategy Strategy[K, V]
	// OnEvict is the callback that the constructor's options asked for, or nil.
	OnEvict func(K, V, lru.Reason)
}

// Option returns the option that carries r to a constructor.
func (r *Registration[K, V]) Option() lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Registration = r }
}

// Config is what the options of a strategy's constructor ask for.
type Config[K comparable, V any] struct {
	OnEvict     func(K, V, lru.Reason)
	Preallocate int
	// Registration is nil unless a wrapper is making the cache.
	Registration *Registration[K, V]
}

// Configure checks the arguments of a strategy's constructor, and reads its options.
func Configure[K comparable, V any](capacity int, opts []lru.Option[K, V]) (Config[K, V], error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return Config[K, V]{}, err
	}
	if len(opts) == 0 {
		return Config[K, V]{}, nil // Returning early avoids allocating options.
	}
	options := lru.ReadOptions(opts...)
	settings := option.Of(&options)
	registration, _ := settings.Registration.(*Registration[K, V])
	config := Config[K, V]{OnEvict: options.OnEvict, Preallocate: settings.Preallocate, Registration: registration}
	return config, settings.Check(option.Strategy)
}

// Register fills in c.Registration, which must not be nil.
func (c Config[K, V]) Register(cache lru.Cache[K, V], strategy Strategy[K, V]) {
	*c.Registration = Registration[K, V]{Cache: cache, Strategy: strategy, OnEvict: c.OnEvict}
}
