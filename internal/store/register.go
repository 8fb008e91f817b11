package store

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/option"
)

// Registration is where a strategy's constructor leaves its side of the seam. It
// travels as an option, so a strategy exports nothing for it, and a constructor
// that only forwards its options forwards the Registration too.
type Registration[K comparable, V any] struct {
	Cache    lru.Cache[K, V]
	Strategy Strategy[K, V]
	OnEvict  func(K, V, lru.Reason) // what the options came to
}

// Option returns the option that carries s.
func (s *Registration[K, V]) Option() lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Registration = s }
}

// Config is what a strategy's constructor was asked for.
type Config[K comparable, V any] struct {
	OnEvict      func(K, V, lru.Reason)
	Preallocate  int
	Registration *Registration[K, V] // or nil
}

// Configure checks the arguments of a strategy's constructor.
func Configure[K comparable, V any](capacity int, opts []lru.Option[K, V]) (Config[K, V], error) {
	if err := lru.CheckCapacity(capacity); err != nil || len(opts) == 0 {
		return Config[K, V]{}, err
	}
	o := lru.ReadOptions(opts...)
	settings := option.Of(&o)
	socket, _ := settings.Registration.(*Registration[K, V])
	return Config[K, V]{o.OnEvict, settings.Preallocate, socket}, settings.Check(option.Strategy)
}

// Register fills the Registration, which must not be nil.
func (c Config[K, V]) Register(cache lru.Cache[K, V], s Strategy[K, V]) {
	*c.Registration = Registration[K, V]{cache, s, c.OnEvict}
}
