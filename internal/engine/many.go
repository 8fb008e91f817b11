package engine

import (
	"cmp"
	"context"
)

// batchLoader loads several keys. It returns a way to look each one up.
type batchLoader[K comparable, V any] = func(context.Context, []K) (func(K) (V, bool), error)

// GetOrLoadMany returns the value of each of keys that has one. The user's values
// are of type U, which wrap and unwrap convert.
func GetOrLoadMany[K comparable, V, U any](ctx context.Context, c *Cache[K, V], keys []K, load func(context.Context, []K) (map[K]U, error), wrap func(U) V, unwrap func(V) U) (map[K]U, error) {
	keys = distinct(keys)
	result := make(map[K]U, len(keys))
	b := batch[K, V]{waiter: waiter[K, V]{cache: c}, found: func(key K, value V) { result[key] = unwrap(value) }}
	if load != nil {
		b.loader = func(ctx context.Context, missing []K) (func(K) (V, bool), error) {
			loaded, err := load(ctx, missing)
			return func(key K) (V, bool) {
				value, ok := loaded[key]
				return wrap(value), ok
			}, err
		}
	}
	defer b.finish()
	if err := b.lookUp(ctx, keys); err != nil {
		return nil, err
	}
	if err := b.waitForAll(ctx); err != nil {
		return nil, err
	}
	b.received = true
	for _, f := range b.flights {
		if f.found {
			b.found(f.key, f.value)
		}
	}
	return result, nil
}

// distinct panics on an unhashable key, before anything has changed.
func distinct[K comparable](keys []K) []K {
	seen, first := make(map[K]struct{}, len(keys)), make([]K, 0, len(keys))
	for _, key := range keys {
		if _, again := seen[key]; !again {
			seen[key], first = struct{}{}, append(first, key)
		}
	}
	return first
}

// batch is one call of GetOrLoadMany.
type batch[K comparable, V any] struct {
	waiter[K, V]
	loader  batchLoader[K, V]
	found   func(K, V)
	refresh *load[K, V] // or nil
}

// lookUp starts the loads before it runs any callback, which might wait for them.
func (b *batch[K, V]) lookUp(ctx context.Context, keys []K) (err error) {
	var left []leaver[K, V]
	defer func() {
		for _, l := range []*load[K, V]{b.began, b.refresh} {
			if l != nil {
				go b.cache.run(l, fetchMany(b.loader))
			}
		}
		b.cache.reportAll(left)
	}()
	for _, key := range keys {
		err = cmp.Or(b.lookUpOne(ctx, key, &left), err)
	}
	return err
}

func (b *batch[K, V]) lookUpOne(ctx context.Context, key K, left *[]leaver[K, V]) error {
	s, hash := b.cache.lock(key)
	defer s.release(left)
	value, slot, ok := s.use(hash, key)
	switch s.count(ok); {
	case ok:
		if b.found(key, value); b.loader != nil && s.wantsRefresh(slot, key) {
			if b.refresh == nil {
				b.refresh = b.cache.newLoad(ctx)
			}
			s.start(b.refresh, hash, key)
		}
	case ctx.Err() != nil:
		return ctx.Err()
	case b.loader == nil:
		return errNilLoader
	default:
		f := s.join(key)
		if f == nil {
			f = b.begin(ctx, s, hash, key)
		}
		b.flights = append(b.flights, f)
	}
	return nil
}

// waitForAll waits for its own load first, and then for those it joined.
func (b *batch[K, V]) waitForAll(ctx context.Context) error {
	if b.began != nil {
		if err := b.began.wait(ctx, true); err != nil {
			return err
		}
	}
	for _, f := range b.flights {
		if f.load != b.began {
			if err := f.load.wait(ctx, false); err != nil {
				return err
			}
		}
	}
	return nil
}

func fetchMany[K comparable, V any](loader batchLoader[K, V]) func(*load[K, V]) error {
	return func(l *load[K, V]) error {
		keys := make([]K, len(l.flights)) // the loader's to keep
		for i, f := range l.flights {
			keys[i] = f.key
		}
		valueOf, err := loader(l.ctx, keys)
		if err != nil {
			return err
		}
		for _, f := range l.flights {
			f.value, f.found = valueOf(f.key)
		}
		return nil
	}
}
