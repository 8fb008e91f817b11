package engine

import (
	"cmp"
	"context"
	"errors"

	"github.com/lru/lru"
)

// batchLoader loads several keys. It returns a way to look each one up.
type batchLoader[K comparable, V any] = func(context.Context, []K) (func(K) (V, bool), error)

// GetOrLoadMany returns the value of each of keys that has one. The user's values
// are of type U, which wrap and unwrap convert.
func GetOrLoadMany[K comparable, V, U any](ctx context.Context, c *Cache[K, V], keys []K, load func(context.Context, []K) (map[K]U, error), wrap func(U) V, unwrap func(V) U) (result map[K]U, err error) {
	keys = distinct(keys)
	result = make(map[K]U, len(keys))
	found := func(key K, value V) { result[key] = unwrap(value) }
	var loader batchLoader[K, V]
	if load != nil {
		loader = func(ctx context.Context, missing []K) (func(K) (V, bool), error) {
			loaded, err := load(ctx, missing)
			return func(key K) (V, bool) {
				value, ok := loaded[key]
				return wrap(value), ok
			}, err
		}
	}
	for counted := true; len(keys) > 0; counted = false {
		b := batch[K, V]{cache: c, loader: loader, found: found, counted: counted}
		if keys, err = b.get(ctx, keys); err != nil {
			return nil, err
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

// batch is one pass of GetOrLoadMany over its keys.
type batch[K comparable, V any] struct {
	cache   *Cache[K, V]
	loader  batchLoader[K, V]
	found   func(K, V)
	counted bool

	own, refresh fleet[K, V]
	awaited      []*flight[K, V] // its own, and those that it joined
	received     bool
}

// fleet is a load with its flights.
type fleet[K comparable, V any] struct {
	load    *load // or nil
	flights []*flight[K, V]
}

// add holds the load for one more flight. It needs the lock of s.
func (t *fleet[K, V]) add(s *shard[K, V], hash uint32, key K) *flight[K, V] {
	f := new(flight[K, V])
	t.load.extra.Add(1)
	s.begin(f, t.load, len(t.flights) == 0, hash, key)
	t.flights = append(t.flights, f)
	return f
}

// get returns the keys to ask for again: those whose load turned out void.
func (b *batch[K, V]) get(ctx context.Context, keys []K) (again []K, err error) {
	defer b.leave()
	if err := b.lookUp(ctx, keys); err != nil {
		return nil, err
	}
	if l := b.own.load; l != nil {
		if err := l.waitInBatch(ctx, l.done); err != nil {
			return nil, err
		}
	}
	for _, f := range b.awaited {
		if f.load != b.own.load {
			if err := f.load.waitInBatch(ctx, f.crew.landed); err != nil {
				return nil, err
			}
		}
	}
	b.received = true
	for _, f := range b.awaited {
		if f.load.void {
			again = append(again, f.key)
		} else if f.found {
			b.found(f.key, f.value)
		}
	}
	return again, nil
}

// waitInBatch is wait, and then the error of the load if that must fail a batch.
func (l *load) waitInBatch(ctx context.Context, over chan struct{}) error {
	if err := l.wait(ctx, over); err != nil || !l.failed || l.void {
		return err
	}
	return l.err
}

func (b *batch[K, V]) leave() {
	var left []leaver[K, V]
	for _, f := range b.awaited {
		f.leave(b.received, &left)
	}
	b.cache.report(left)
}

// lookUp starts the loads before it runs any callback, which might wait for them.
func (b *batch[K, V]) lookUp(ctx context.Context, keys []K) (err error) {
	var left []leaver[K, V]
	defer func() {
		for _, t := range [...]fleet[K, V]{b.own, b.refresh} {
			if t.load != nil {
				t.load.letGo() // its flights hold it now
				go t.run(b.cache, b.loader)
			}
		}
		b.cache.report(left)
	}()
	for _, key := range keys {
		err = cmp.Or(b.lookUpOne(ctx, key, &left), err)
	}
	return err
}

func (b *batch[K, V]) lookUpOne(ctx context.Context, key K, left *[]leaver[K, V]) error {
	s, hash := b.cache.lock(key)
	defer s.release(left)
	w := s.core.whole
	value, slot, ok := s.use(hash, key, true)
	if b.counted {
		s.core.count(ok)
	}
	if ok {
		if b.found(key, value); b.loader == nil || w.refreshAfter == 0 || !s.core.stale(slot) || !s.wantsRefresh(hash, slot, key) {
			return nil
		}
		if b.refresh.load == nil {
			if !w.throttle.enter() {
				return nil
			}
			b.refresh.load = new(load)
			b.refresh.load.prepareRefresh(ctx, w)
		}
		b.refresh.load.noteKey(s.core.keyID(hash))
		b.refresh.add(s, hash, key)
		return nil
	}
	if err := mayLoad(ctx, b.loader != nil); err != nil {
		return err
	}
	f := s.join(hash, key)
	if f == nil {
		if b.own.load == nil {
			b.own.load = &load{done: make(chan struct{})}
			b.own.load.prepare(ctx, w, false)
		}
		f = b.own.add(s, hash, key)
		f.crew.waiters = 1
	}
	b.awaited = append(b.awaited, f)
	return nil
}

func (t fleet[K, V]) run(c *Cache[K, V], loader batchLoader[K, V]) {
	l := t.load
	defer l.exit()
	defer c.landAll(t.flights)
	l.run(func(ctx context.Context) error {
		keys := make([]K, len(t.flights)) // the loader's to keep
		for i, f := range t.flights {
			keys[i] = f.key
		}
		valueOf, err := loader(ctx, keys)
		if err != nil && !errors.Is(err, lru.ErrNotFound) {
			return err
		}
		for i, f := range t.flights {
			if value, ok := valueOf(f.key); ok {
				f.fill(value)
			} else if err == nil && l.keys != nil {
				l.whole.pause(l.keys[i]) // it stays stale
			}
		}
		return err
	})
}
