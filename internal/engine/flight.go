package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
)

// load is one call of a loader, in a goroutine of its own, so that the caller who
// began it can give up like any other.
//
// It stores its results, closes landed, runs the callbacks that this set off, and
// closes done. Those who joined wait only for landed, since a callback may be
// waiting for them.
type load[K comparable, V any] struct {
	ctx     context.Context
	cancel  context.CancelFunc
	flights []*flight[K, V]
	// holds counts the waiters of all its flights. At zero the load is cancelled,
	// and cannot be joined again. A refresh holds itself.
	holds atomic.Int64

	landed   chan struct{}
	err      error // final once landed is closed, as is panicked
	panicked any

	done          chan struct{}
	callbackPanic any // final once done is closed
}

// flight is the load of one key.
type flight[K comparable, V any] struct {
	load  *load[K, V]
	shard *shard[K, V]
	hash  uint32
	key   K

	// Written by the load, and final once it has landed.
	value V
	item  item
	found bool

	// Guarded by the lock of the shard.
	older    *flight[K, V] // an abandoned load of the key, whose result is still wanted
	waiters  int
	received bool // by some caller
	unstored bool // it was found, and a newer fact kept it out
}

var (
	errGoexit    = errors.New("lru: the load ended in runtime.Goexit")
	errNilLoader = errors.New("lru: the loader is nil")
	errTimeout   = fmt.Errorf("lru: the load took longer than LoadTimeout: %w", context.DeadlineExceeded)
)

// newLoad returns a load that is held once, by the caller.
func (c *Cache[K, V]) newLoad(ctx context.Context) *load[K, V] {
	l := &load[K, V]{landed: make(chan struct{}), done: make(chan struct{}), err: errGoexit}
	if ctx = context.WithoutCancel(ctx); c.loadTimeout > 0 {
		l.ctx, l.cancel = context.WithTimeout(ctx, c.loadTimeout)
	} else {
		l.ctx, l.cancel = context.WithCancel(ctx)
	}
	l.holds.Store(1)
	return l
}

func (l *load[K, V]) timedOut() bool { return errors.Is(l.ctx.Err(), context.DeadlineExceeded) }

// hold reports false if the load has been given up.
func (l *load[K, V]) hold() bool {
	for n := l.holds.Load(); n > 0 && !l.timedOut(); n = l.holds.Load() {
		if l.holds.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

func (l *load[K, V]) letGo() {
	if l.holds.Add(-1) == 0 {
		l.cancel()
	}
}

// run calls fetch, which fills in the flights, and lands them.
func (c *Cache[K, V]) run(l *load[K, V], fetch func(*load[K, V]) error) {
	var left []leaver[K, V]
	defer close(l.done)
	defer catch(&l.callbackPanic)
	defer func() { c.reportAll(left) }()
	defer close(l.landed)
	defer func() {
		l.cancel()
		for _, f := range l.flights {
			f.land(&left)
		}
	}()
	defer catch(&l.panicked)
	err := fetch(l)
	for _, f := range l.flights {
		if err == nil && f.found {
			f.item = c.appraise(f.key, f.value, term{})
		}
	}
	l.err = err
}

// land stores the result and forgets the flight under one lock, so that every
// caller finds one or the other.
func (f *flight[K, V]) land(left *[]leaver[K, V]) {
	defer catch(&f.load.callbackPanic) // from a foreign store
	s := f.shard
	s.lock()
	defer s.release(left)
	succeeded := f.found && f.load.err == nil
	wanted := s.unlink(f, succeeded)
	switch {
	case !succeeded:
	case wanted:
		if s.timers != nil {
			s.tick()
		}
		s.put(f.hash, f.key, f.value, f.item)
	default:
		f.unstored = true
		f.disown()
	}
}

// wait returns once the load has landed, or with the reason to stop waiting. The
// caller who began the load waits for its callbacks too.
func (l *load[K, V]) wait(ctx context.Context, began bool) error {
	ended := l.ctx.Done()
	for landed := false; !landed; {
		select {
		case <-l.landed:
			landed = true
		case <-ended:
			ended = nil
		case <-ctx.Done():
			return ctx.Err()
		}
		if l.timedOut() {
			return errTimeout
		}
	}
	if l.panicked != nil {
		panic(l.panicked)
	}
	if began {
		select {
		case <-l.done:
		case <-ctx.Done():
			return ctx.Err()
		}
		if l.callbackPanic != nil {
			panic(l.callbackPanic)
		}
	}
	return l.err
}

// leave ends one caller's wait. A value that nobody is left to take is put in left.
func (f *flight[K, V]) leave(received bool, left *[]leaver[K, V]) {
	s := f.shard
	s.mu.Lock()
	f.waiters--
	f.received = f.received || received
	f.disown()
	s.handOver(left)
	f.load.letGo()
}

// The methods below need the lock of the shard.

// disown reports a value that is not stored, and that no caller has or will get.
func (f *flight[K, V]) disown() {
	if f.unstored && f.waiters == 0 && !f.received {
		f.shard.note(f.key, f.value, lru.Replaced)
	}
}

// start adds a flight for key to a load that is not yet running.
func (s *shard[K, V]) start(l *load[K, V], hash uint32, key K) *flight[K, V] {
	f := &flight[K, V]{load: l, shard: s, hash: hash, key: key, older: s.flights[key]}
	if len(l.flights) == 0 {
		s.loads++
	}
	if l.flights = append(l.flights, f); s.flights == nil {
		s.flights = map[K]*flight[K, V]{}
	}
	if !keyhash.Unfindable(key) { // or it could never be deleted
		s.flights[key] = f
	}
	return f
}

// join makes the caller a waiter for the load of key, if one is under way.
func (s *shard[K, V]) join(key K) *flight[K, V] {
	f := s.flights[key]
	if f == nil || !f.load.hold() {
		return nil
	}
	f.waiters++
	return f
}

// unlink forgets f, and with it the older loads if its value will be stored. It
// reports whether f was still wanted.
func (s *shard[K, V]) unlink(f *flight[K, V], andOlder bool) (wanted bool) {
	rest := f.older
	if f.older = nil; andOlder {
		rest = nil
	}
	newest := s.flights[f.key]
	switch {
	case newest != f:
	case rest == nil:
		delete(s.flights, f.key)
	default:
		s.flights[f.key] = rest
	}
	for newer := newest; newer != nil; newer = newer.older {
		if newer.older == f {
			newer.older = rest
			return true
		}
	}
	return newest == f
}

// outdate keeps the loads of key that are under way from storing their results.
func (s *shard[K, V]) outdate(key K) {
	if len(s.flights) > 0 {
		delete(s.flights, key)
	}
}

// catch must be deferred. It keeps the first panic for the waiters.
func catch(kept *any) {
	p := recover()
	if cause, ok := p.(runtime.Error); ok {
		p = &fault{cause, debug.Stack()}
	}
	if p != nil && *kept == nil {
		*kept = p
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
