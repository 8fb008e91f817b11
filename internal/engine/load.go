package engine

import (
	"context"

	"github.com/lru/lru/internal/engine/callstack"
	"github.com/lru/lru/internal/engine/flight"
)

// Loader loads one key. It is an interface so that package expiring can make one of a user's function
// without allocating.
type Loader[K comparable, V any] interface {
	Load(ctx context.Context, key K) (V, error)
}

// singleLoad is a load with its one key, in one allocation.
type singleLoad[K comparable, V any] struct {
	keyLoad keyLoad[K, V]
	load    flight.Load
}

// GetOrLoad returns the value of key, from a shared load if it is missing. If this caller starts the
// load, mode says who runs it: [flight.InCaller] makes this GetOrCompute.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, loader Loader[K, V], mode flight.Mode) (V, error) {
	for attempt := forLoad; ; attempt = forRetry {
		value, found, locked := c.getOrLock(key, attempt, nil)
		s := locked.shard
		switch {
		case s == nil:
			return value, nil
		case found:
			c.refreshAndUnlock(ctx, locked, key, loader)
			return value, nil
		case s.state.onUnlock&callbacksPending != 0:
			// The lookup removed something. Its callback may wait for key, so it must run before
			// this caller has a flight.
			s.unlock()
		default:
			value, retry, err := c.loadAndUnlock(ctx, locked, key, loader, mode)
			if !retry {
				return value, err
			}
		}
	}
}

// loadAndUnlock handles a miss. It reports retry if the load that it joined has no answer for this caller.
func (c *Cache[K, V]) loadAndUnlock(ctx context.Context, locked lockedKey[K, V], key K, loader Loader[K, V], mode flight.Mode) (value V, retry bool, err error) {
	own, joined, err := c.joinOrStartAndUnlock(ctx, locked, key, loader != nil, mode)
	switch {
	case err != nil:
		return value, false, err
	case joined != nil:
		return joined.wait(ctx, false)
	case mode == flight.InGoroutine:
		own.runInGoroutine(loader)
		return own.keyLoad.wait(ctx, true)
	}

	own.run(loader)
	value, err = own.keyLoad.value, own.load.Err()
	if own.keyLoad.flight.Private() {
		own.keyLoad = keyLoad[K, V]{}
		own.load.Reset()
		c.spareLoads.Put(own)
	} else {
		own.load.StopTimer()
	}
	return value, false, err
}

// joinOrStartAndUnlock joins the flight of key, or else starts a load of its own, which the caller must run.
func (c *Cache[K, V]) joinOrStartAndUnlock(ctx context.Context, locked lockedKey[K, V], key K, hasLoader bool, mode flight.Mode) (own *singleLoad[K, V], joined *keyLoad[K, V], err error) {
	defer locked.shard.unlock() // GetOrLoad has made sure that this runs no callback.
	if err := checkLoad(ctx, hasLoader); err != nil {
		return nil, nil, err
	}
	newest := locked.shard.newestFlightLocked(locked.hash, key)
	if newest != nil && newest.Join() {
		return nil, keyLoadOf[K, V](newest.Owner), nil
	}

	if mode == flight.InCaller {
		own, _ = c.spareLoads.Get().(*singleLoad[K, V])
	}
	if own == nil {
		own = new(singleLoad[K, V])
	}
	own.load.Init(ctx, &c.State.loadGroup, mode)
	own.keyLoad.startLocked(locked, key, &own.load, newest)
	return own, nil, nil
}

// refreshAndUnlock handles a stale hit. It starts a refresh, unless the key is being loaded already or
// RefreshLimit is reached.
func (c *Cache[K, V]) refreshAndUnlock(ctx context.Context, locked lockedKey[K, V], key K, loader Loader[K, V]) {
	defer locked.shard.unlock()
	newest := locked.shard.newestFlightLocked(locked.hash, key)
	if loader == nil || newest != nil && newest.InProgress() {
		return
	}
	if !c.State.loadGroup.AdmitRefresh() {
		return
	}
	own := new(singleLoad[K, V])
	own.load.Init(ctx, &c.State.loadGroup, flight.Refresh)
	own.keyLoad.startLocked(locked, key, &own.load, newest)
	own.runInGoroutine(loader)
}

// runInGoroutine starts the goroutine of a load. See [cacheState.writeMaySweep] for why it may be marked.
func (l *singleLoad[K, V]) runInGoroutine(loader Loader[K, V]) {
	callstack.Go(func() {
		defer l.load.Exit()
		l.run(loader)
	})
}

// run calls the loader, and completes the flight however that ends.
func (l *singleLoad[K, V]) run(loader Loader[K, V]) {
	// The value is stored from this frame and not from within Run. The stack of a new goroutine is
	// small, and growing it would cost as much as all the rest of a miss.
	defer l.load.ReportFailure()
	defer l.complete()
	l.load.Run(func(ctx context.Context) (err error) {
		// Callers get the loader's value even beside an error.
		l.keyLoad.value, err = loader.Load(ctx, l.keyLoad.key)
		if err == nil {
			l.keyLoad.setValue(l.keyLoad.value)
		}
		return err
	})
}

func (l *singleLoad[K, V]) complete() {
	s := l.keyLoad.shard
	s.state.lock()
	defer s.unlock()
	s.state.readClockLocked()
	l.keyLoad.completeLocked()
}

// wait waits for the value, as the caller that started the load or as one that joined it.
func (k *keyLoad[K, V]) wait(ctx context.Context, started bool) (value V, retry bool, err error) {
	var callbacks callbackQueue
	defer callbacks.run()
	received := false
	defer func() { k.leave(received, &callbacks) }()

	load := k.flight.Load
	if started {
		err = load.Wait(ctx)
	} else {
		err = k.flight.Wait(ctx)
	}
	if err != nil {
		return value, false, err
	}
	received = true
	if k.flight.HasValue() {
		return k.value, false, nil
	}
	// With neither a value nor an error, the load was a batch that left the key out.
	retry = load.CallerGone() || load.Err() == nil
	return k.value, retry, load.Err()
}
