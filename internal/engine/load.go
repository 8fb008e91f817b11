package engine

import (
	"context"
	"errors"
)

// Loader loads one key.
type Loader[K comparable, V any] = func(context.Context, K) (V, error)

// GetOrLoad returns the value of key, from a shared load if it is missing. It asks
// for the loader only if it needs one, so that a hit need allocate nothing for it.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, loader func() Loader[K, V]) (value V, err error) {
	s, hash := c.locate(key)
	if s.flags.Load()&biased != 0 {
		if value, _, done := s.read(hash, key, asLoad); done {
			return value, nil
		}
	}
	w := waiter[K, V]{cache: c}
	defer w.finish()
	for first := true; ; first = false {
		value, f, err := s.getOrJoin(ctx, hash, key, loader, &w, first)
		if f == nil {
			return value, err
		}
		if err := f.load.wait(ctx, f.load == w.began); err != nil || f.found {
			if w.received = err == nil; w.received || f.load.failedWith(err) {
				value = f.value
			}
			return value, err
		}
		// It was a batch, which left the key out.
	}
}

// failedWith reports whether err is the loader's own.
func (l *load[K, V]) failedWith(err error) bool {
	select {
	case <-l.landed:
		return errors.Is(err, l.err)
	default:
		return false
	}
}

// waiter is the part that one call has in the loads.
type waiter[K comparable, V any] struct {
	cache    *Cache[K, V]
	flights  []*flight[K, V]
	began    *load[K, V] // or nil
	received bool
}

// finish must be deferred, so that no panic leaves a waiter behind.
func (w *waiter[K, V]) finish() {
	var left []leaver[K, V]
	for _, f := range w.flights {
		f.leave(w.received, &left)
	}
	if w.began != nil {
		w.began.letGo()
	}
	w.cache.reportAll(left)
}

// begin adds key to the load of this call, and waits for it.
func (w *waiter[K, V]) begin(ctx context.Context, s *shard[K, V], hash uint32, key K) *flight[K, V] {
	if w.began == nil {
		w.began = w.cache.newLoad(ctx)
	}
	f := s.start(w.began, hash, key)
	f.waiters++
	w.began.holds.Add(1)
	return f
}

// getOrJoin returns a value, a flight to wait for, or an error.
func (s *shard[K, V]) getOrJoin(ctx context.Context, hash uint32, key K, loader func() Loader[K, V], w *waiter[K, V], counted bool) (V, *flight[K, V], error) {
	c := s.cache
	s.lock()
	defer s.unlock()
	value, slot, ok := s.use(hash, key)
	if counted {
		s.count(ok)
	}
	if ok {
		if s.wantsRefresh(slot, key) {
			if load := loader(); load != nil {
				go c.run(s.start(c.newLoad(ctx), hash, key).load, fetchOne(load))
			}
		}
		s.offerBias()
		return value, nil, nil
	}
	load := loader()
	switch {
	case ctx.Err() != nil:
		return value, nil, ctx.Err()
	case load == nil:
		return value, nil, errNilLoader
	}
	f := s.join(key)
	if f == nil {
		f = w.begin(ctx, s, hash, key)
		go c.run(f.load, fetchOne(load))
	}
	w.flights = append(w.flights, f)
	return value, f, nil
}

func fetchOne[K comparable, V any](loader Loader[K, V]) func(*load[K, V]) error {
	return func(l *load[K, V]) (err error) {
		f := l.flights[0]
		f.value, err = loader(l.ctx, f.key)
		f.found = true
		return err
	}
}
