package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lru/lru"
)

// load is one call of a loader, for the keys of one or more flights. flight.go has
// the protocol.
type load struct {
	whole    *Whole
	ctx      loadContext
	inCaller bool
	refresh  bool
	keys     []keyID    // of a refresh under RefreshLimit
	limit    *timeLimit // nil without LoadTimeout

	// extra counts those who want the load, beyond the first. Below zero it has been
	// given up, and cannot be joined again.
	extra atomic.Int32

	// The outcome, which is final once a flight has landed.
	err      error
	panicked any
	failed   bool // err is not nil or ErrNotFound, or it panicked
	void     bool // it failed in a caller whose context had ended

	// For a caller who began it in another goroutine: done is closed after the callbacks.
	done          chan struct{}
	callbackPanic any
}

// timeLimit is the LoadTimeout of one load.
type timeLimit struct {
	deadline time.Time
	timer    *time.Timer
	once     sync.Once
	overdue  chan struct{} // closed if the loader had not returned by the deadline
}

var (
	errGoexit    = errors.New("lru: the load ended in runtime.Goexit")
	errNilLoader = errors.New("lru: the loader is nil")
	errTimeout   = fmt.Errorf("lru: the load took longer than LoadTimeout: %w", context.DeadlineExceeded)
)

// prepare readies a zero load, which the caller then holds.
func (l *load) prepare(ctx context.Context, w *Whole, inCaller bool) {
	if l.whole, l.ctx.parent, l.inCaller = w, ctx, inCaller; w.loadTimeout == 0 {
		return
	}
	if !inCaller {
		ctx = context.WithoutCancel(ctx)
	}
	l.limit = &timeLimit{deadline: time.Now().Add(w.loadTimeout), overdue: make(chan struct{})}
	l.ctx.full, l.ctx.cancel = context.WithDeadline(ctx, l.limit.deadline)
}

// takeOff returns the loader's context. No flight may be added after it.
func (l *load) takeOff() context.Context {
	switch {
	case l.limit != nil:
		l.limit.timer = time.AfterFunc(time.Until(l.limit.deadline), l.timeOut)
		return l.ctx.full
	case l.inCaller:
		return l.ctx.parent
	}
	return &l.ctx
}

func (l *load) timeOut() {
	l.limit.once.Do(func() {
		<-l.ctx.full.Done() // it has the same deadline
		l.countFailure()
		close(l.limit.overdue)
	})
}

func (l *load) countFailure() {
	l.whole.failures.Add(1)
	l.whole.pause(l.keys...)
}

func (l *load) late() bool { return l.limit != nil && !time.Now().Before(l.limit.deadline) }

// run calls fetch, which calls the loader and fills the flights, and notes the
// outcome. The caller must have deferred their landing.
func (l *load) run(fetch func(context.Context) error) {
	returned := false
	defer func() {
		var p any
		if !returned {
			// A panic that only the caller needs is left alone. Raising it anew at
			// each level of a deep recursion would take quadratic time.
			if !l.inCaller || !l.extra.CompareAndSwap(0, -1) {
				p = recover() // nil after runtime.Goexit
			}
			l.err, l.panicked, l.failed = errGoexit, explain(p), true
		}
		if l.finish(); p != nil && l.inCaller {
			panic(p)
		}
	}()
	if l.err = fetch(l.takeOff()); l.err != nil {
		l.failed = !errors.Is(l.err, lru.ErrNotFound)
		l.void = l.inCaller && l.ctx.parent.Err() != nil
	}
	returned = true
}

func (l *load) finish() {
	switch {
	case l.limit != nil && (!l.limit.timer.Stop() || l.late()):
		l.timeOut()
	case l.failed:
		l.countFailure()
	}
	if !l.inCaller || l.limit != nil {
		l.ctx.end()
	}
	if l.refresh {
		l.whole.throttle.leave()
	}
}

// wanted reports whether the load has neither been given up nor timed out.
func (l *load) wanted() bool { return l.extra.Load() >= 0 && !l.late() }

// hold reports false if the load is no longer wanted.
func (l *load) hold() bool {
	for n := l.extra.Load(); n >= 0 && !l.late(); n = l.extra.Load() {
		if l.extra.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

func (l *load) letGo() {
	if l.extra.Add(-1) < 0 {
		l.ctx.end()
	}
}

// unattended reports whether the load goes on with no caller who would give it up:
// it is a refresh, or runs in a caller whose context has ended.
func (l *load) unattended() bool { return l.refresh || l.inCaller && l.ctx.parent.Err() != nil }

// wait returns nil once over is closed, or else the reason to stop waiting. over is
// the landed of a flight or, for the caller who began the load, done.
func (l *load) wait(ctx context.Context, over chan struct{}) error {
	if l.limit != nil {
		select {
		case <-over:
		case <-l.limit.overdue:
		case <-ctx.Done():
			return ctx.Err()
		}
		select {
		case <-l.limit.overdue:
			return errTimeout
		default:
		}
	} else {
		select {
		case <-over:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if l.panicked != nil {
		panic(l.panicked)
	}
	if over == l.done && l.callbackPanic != nil {
		panic(l.callbackPanic)
	}
	return nil
}

// exit must be deferred by the goroutine of a load.
func (l *load) exit() {
	if l.callbackPanic = explain(recover()); l.done != nil {
		close(l.done)
	}
}

// explain adds the stack to a run-time error, without which a nil dereference in
// another goroutine would be hard to find.
func explain(p any) any {
	if cause, ok := p.(runtime.Error); ok {
		return &fault{cause, debug.Stack()}
	}
	return p
}

type fault struct {
	cause runtime.Error
	stack []byte
}

func (f fault) Error() string { return fmt.Sprintf("%v\n\nin a load:\n%s", f.cause, f.stack) }
func (f fault) Unwrap() error { return f.cause }
func (fault) RuntimeError()   {}
