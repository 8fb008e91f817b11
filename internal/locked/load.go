package locked

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/lru/lru/internal/keyhash"
)

// flight is one load, and the callers who wait for it.
type flight[V any] struct {
	waiters int // guarded by the shard's lock
	cancel  context.CancelFunc

	done     chan struct{} // closed once the fields below are final
	value    V
	err      error
	panicked any
}

var (
	errGoexit    = errors.New("lru: the load ended in runtime.Goexit")
	errNilLoader = errors.New("lru: the loader is nil")
)

// GetOrLoad returns the value of key, from a shared call of load if it is missing.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(context.Context, K) (V, error)) (value V, err error) {
	value, s, f, err := c.getOrJoin(ctx, key, load)
	if f == nil {
		return value, err
	}
	select {
	case <-f.done:
		if f.panicked != nil {
			panic(f.panicked)
		}
		return f.value, f.err
	case <-ctx.Done():
		s.leave(f)
		return value, ctx.Err()
	}
}

// getOrJoin returns a value, a flight to wait for, or an error.
func (c *Cache[K, V]) getOrJoin(ctx context.Context, key K, load func(context.Context, K) (V, error)) (V, *shard[K, V], *flight[V], error) {
	s := c.lock(key)
	defer s.unlock()
	value, ok := s.store.Get(key)
	switch s.count(ok); {
	case ok:
		return value, s, nil, nil
	case ctx.Err() != nil:
		return value, s, nil, ctx.Err()
	case load == nil:
		return value, s, nil, errNilLoader
	}
	// A flight with no waiters has been cancelled, and would fail this caller.
	f := s.flights[key]
	if f == nil || f.waiters == 0 {
		f = s.start(ctx, key, load)
	}
	f.waiters++
	return value, s, f, nil
}

// start runs the load in a goroutine of its own, so that the caller who began
// it can give up like any other.
func (s *shard[K, V]) start(ctx context.Context, key K, load func(context.Context, K) (V, error)) *flight[V] {
	f := &flight[V]{done: make(chan struct{}), err: errGoexit}
	ctx, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
	if s.flights == nil {
		s.flights = map[K]*flight[V]{}
	}
	if !keyhash.Unfindable(key) { // or it could never be deleted
		s.flights[key] = f
	}
	s.stats.Loads++
	go func() {
		defer close(f.done)
		defer f.cancel()
		defer f.catch() // from an eviction callback, as the result is stored
		defer s.land(key, f)
		defer f.catch()
		f.value, f.err = load(ctx, key)
	}()
	return f
}

// land stores the result and forgets the flight under one lock, so that every
// caller finds one or the other.
func (s *shard[K, V]) land(key K, f *flight[V]) {
	s.mu.Lock()
	defer s.unlock()
	if s.flights[key] != f {
		return
	}
	delete(s.flights, key)
	if f.err == nil {
		s.store.Add(key, f.value)
	}
}

// leave cancels the load when its last waiter gives up.
func (s *shard[K, V]) leave(f *flight[V]) {
	s.mu.Lock()
	f.waiters--
	last := f.waiters == 0
	s.mu.Unlock()
	if last {
		f.cancel()
	}
}

// catch must be deferred. It keeps a panic for the waiters.
func (f *flight[V]) catch() {
	switch p := recover().(type) {
	case nil:
	case runtime.Error:
		f.panicked = &fault{p, debug.Stack()}
	default:
		f.panicked = p
	}
}

// fault is a run-time error with the stack it came from, without which a nil
// dereference in another goroutine would be hard to find.
type fault struct {
	cause runtime.Error
	stack []byte
}

func (f fault) Error() string { return fmt.Sprintf("%v\n\nin a load:\n%s", f.cause, f.stack) }
func (f fault) Unwrap() error { return f.cause }
func (fault) RuntimeError()   {}
