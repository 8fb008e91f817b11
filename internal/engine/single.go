package engine

import "context"

// Loader loads one key. It is an interface so that package expiring can turn a
// user's function into one without allocating.
type Loader[K comparable, V any] interface {
	Load(ctx context.Context, key K) (V, error)
}

// single is a load with its one flight, in one allocation.
type single[K comparable, V any] struct {
	load   load
	flight flight[K, V]
}

// GetOrLoad returns the value of key, from a shared load if it is missing. If
// inCaller, it is GetOrCompute.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, loader Loader[K, V], inCaller bool) (V, error) {
	for why := asLoad; ; why = asRetry {
		value, ok, at := c.get(key, why)
		switch s := at.shard; {
		case s == nil:
			return value, nil
		case ok:
			s.refreshOne(ctx, at, key, loader)
			return value, nil
		case len(s.left) > 0:
			s.unlock() // a callback may wait for key, so it runs before there is a flight
		default:
			if value, again, err := s.miss(ctx, at.hash, key, loader, inCaller); !again {
				return value, err
			}
		}
	}
}

// miss takes over the lock. It reports again if the load that it joined has no
// answer for this caller.
func (s *shard[K, V]) miss(ctx context.Context, hash uint32, key K, loader Loader[K, V], inCaller bool) (value V, again bool, err error) {
	own, joined, err := s.board(ctx, hash, key, loader, inCaller)
	switch {
	case err != nil:
		return value, false, err
	case joined != nil:
		return joined.await(ctx, false)
	case !inCaller:
		go own.runAside(loader)
		return own.flight.await(ctx, true)
	}
	own.run(loader)
	if value, err = own.flight.value, own.load.err; own.flight.crew.landed == nil && own.load.limit == nil {
		*own = single[K, V]{} // nobody else has seen it
		s.cache.spare.Put(own)
	}
	return value, false, err
}

// board joins a flight or begins one, and frees the lock.
func (s *shard[K, V]) board(ctx context.Context, hash uint32, key K, loader Loader[K, V], inCaller bool) (own *single[K, V], joined *flight[K, V], err error) {
	defer s.unlock() // which has nothing to report
	if err := mayLoad(ctx, loader != nil); err != nil {
		return nil, nil, err
	}
	if s.flights.any() {
		if joined = s.join(hash, key); joined != nil {
			return nil, joined, nil
		}
	}
	if inCaller {
		own, _ = s.cache.spare.Get().(*single[K, V])
	}
	if own == nil {
		own = new(single[K, V])
	}
	if inCaller {
		own.flight.crew.received = true
	} else {
		own.flight.crew.waiters, own.load.done = 1, make(chan struct{})
	}
	own.load.prepare(ctx, s.core.whole, inCaller)
	s.begin(&own.flight, &own.load, true, hash, key)
	return own, nil, nil
}

func mayLoad(ctx context.Context, hasLoader bool) error {
	if err := ctx.Err(); err != nil || hasLoader {
		return err
	}
	return errNilLoader
}

// refreshOne takes over the lock.
func (s *shard[K, V]) refreshOne(ctx context.Context, at spot[K, V], key K, loader Loader[K, V]) {
	defer s.unlock()
	if w := s.core.whole; loader != nil && s.wantsRefresh(at.hash, at.slot, key) && w.throttle.enter() {
		own := new(single[K, V])
		own.load.prepareRefresh(ctx, w)
		own.load.noteKey(s.core.keyID(at.hash))
		s.begin(&own.flight, &own.load, true, at.hash, key)
		go own.runAside(loader)
	}
}

func (own *single[K, V]) runAside(loader Loader[K, V]) {
	defer own.load.exit()
	own.run(loader)
}

// run lands from a shallow frame. A new goroutine's stack is small, and growing it
// would cost as much as all the rest of a miss.
func (own *single[K, V]) run(loader Loader[K, V]) {
	f := &own.flight
	defer f.land(nil)
	own.load.run(func(ctx context.Context) (err error) {
		if f.value, err = loader.Load(ctx, f.key); err == nil {
			f.fill(f.value)
		}
		return err
	})
}

// await waits for f, as the caller who began it or as one who joined.
func (f *flight[K, V]) await(ctx context.Context, began bool) (value V, again bool, err error) {
	l, received := f.load, false
	defer func() { f.leave(received, nil) }()
	over := l.done
	if !began {
		over = f.crew.landed // set before this caller's join ended, and never again
	}
	if err := l.wait(ctx, over); err != nil {
		return value, false, err
	}
	received = true
	// With neither a value nor an error, it was a batch that left the key out.
	if f.found && !l.failed {
		return f.value, false, nil
	}
	return f.value, l.void || l.err == nil, l.err
}
