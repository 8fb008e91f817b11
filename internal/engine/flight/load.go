package flight

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/evict"
)

// Mode says who runs a load, and who waits for it.
type Mode uint8

// The modes.
const (
	InCaller    Mode = iota // the caller runs it, on its own context
	InGoroutine             // a new goroutine runs it, and the caller waits
	Refresh                 // a new goroutine runs it, and the caller goes on
)

// Load is one call of a loader, for the keys of one or more flights.
type Load struct {
	// These do not change once the load runs.
	group       *Group
	timeout     *timeout // nil without Group.Timeout
	firstFlight *Flight
	lastFlight  *Flight
	mode        Mode

	// The goroutine that runs the load sets its result. Others may read it after Wait.
	failed     bool  // it panicked, or err is neither nil nor lru.ErrNotFound
	callerGone bool  // it ended in an error, in a caller whose context had ended
	err        error // from the loader
	panicked   any   // the value to raise in each waiter, or nil
	unreported error // the failure that ReportFailure is to pass on

	// extraHolds counts those that want the load, beyond the first. Below zero the load has
	// been abandoned, and cannot be held again.
	extraHolds atomic.Int32

	ctx loadContext

	// The caller that began a load InGoroutine waits for exited, which is closed after the
	// callbacks that storing the value set off. callbackPanic is final by then.
	exited        chan struct{}
	callbackPanic any
}

var errGoexit = errors.New("lru: the load ended in runtime.Goexit")

// Init prepares a new or Reset Load for a caller with the given context. The load starts with one
// hold: that of the caller, or for a refresh its own.
func (l *Load) Init(ctx context.Context, g *Group, mode Mode) {
	l.group = g
	l.mode = mode
	l.ctx.parent = ctx
	if mode == InGoroutine {
		l.exited = make(chan struct{})
	}
	if g.Timeout > 0 {
		if l.timeout == nil {
			l.timeout = new(timeout)
		}
		l.timeout.deadline = time.Now().Add(g.Timeout)
	}
}

// Reset prepares the load of a [Flight.Private] flight for another Init.
func (l *Load) Reset() { *l = Load{timeout: l.timeout} }

func (l *Load) add(f *Flight) {
	f.Load = l
	if l.firstFlight == nil {
		l.firstFlight = f
	} else {
		l.lastFlight.sibling = f
	}
	l.lastFlight = f
}

// Mode returns the mode that Init was given.
func (l *Load) Mode() Mode { return l.mode }

// IsLimitedRefresh reports whether the load is a refresh under Group.MaxRefreshes.
func (l *Load) IsLimitedRefresh() bool { return l.mode == Refresh && l.group.MaxRefreshes > 0 }

// Err returns the loader's error. Call it after Run or Wait, like the next three methods.
func (l *Load) Err() error { return l.err }

// Failed reports whether the loader panicked, or returned an error other than
// [lru.ErrNotFound].
func (l *Load) Failed() bool { return l.failed }

// NotFound reports whether the loader returned [lru.ErrNotFound].
func (l *Load) NotFound() bool { return l.err != nil && !l.failed }

// CallerGone reports whether the error may be due to the context of the caller that ran the
// load. Other callers should not get such an error, but try again.
func (l *Load) CallerGone() bool { return l.callerGone }

// Run calls fetch, which calls the loader and sets Found in the flights, and records how
// that ended. No flight may be added afterwards.
//
// Complete must follow for each flight, and then ReportFailure. Defer them, because Run
// does not return after runtime.Goexit, nor after a panic in a load that runs InCaller.
func (l *Load) Run(fetch func(context.Context) error) {
	if value := l.run(fetch); value != nil {
		panic(value)
	}
}

// run returns the value of a panic that has yet to be raised again.
func (l *Load) run(fetch func(context.Context) error) (unraised any) {
	returned := false
	defer func() {
		if returned {
			l.finish(l.err)
			return
		}
		var value any // It stays nil after runtime.Goexit.
		if l.needsPanicValue() {
			value = recover()
		}
		defer l.StopTimer() // Run does not return, so the load is not reused.
		unraised = l.finishAbnormally(value)
	}()
	l.err = fetch(l.begin())
	if l.err != nil {
		l.failed = !errors.Is(l.err, lru.ErrNotFound)
		l.callerGone = l.mode == InCaller && hasEnded(l.ctx.parent)
	}
	returned = true
	return nil
}

// begin returns the context for the loader.
func (l *Load) begin() context.Context {
	if l.timeout != nil {
		ctx := l.ctx.withDeadline(l.timeout.deadline, l.mode == InCaller)
		l.timeout.start(l)
		return ctx
	}
	if l.mode == InCaller {
		return l.ctx.parent
	}
	return &l.ctx
}

// needsPanicValue reports whether anyone but the caller has to see a panic. If not, it
// abandons the load, so that nobody joins later. The panic can then be left alone: raising
// it anew at each level of a deep recursion would take quadratic time.
func (l *Load) needsPanicValue() bool {
	return l.mode != InCaller || l.group.ReportsFailures || !l.extraHolds.CompareAndSwap(0, -1)
}

// finishAbnormally is finish for a loader that did not return. value is that of its panic,
// if that was recovered.
//
// A load that runs InCaller raises the panic again. It does so at once, so that a crash shows
// the loader's stack. But such panics pile up on the stack, one for each level of a recursion.
// So on a deep stack it returns the value instead, to be raised once the stack is unwound.
func (l *Load) finishAbnormally(value any) (unraised any) {
	l.failed = true
	l.err = errGoexit
	if value == nil {
		l.finish(errGoexit)
		return nil
	}
	stack := captureStack()
	l.panicked = withStack(value, stack)
	l.finish(&panicError{value, stack})
	if l.mode != InCaller {
		return nil
	}
	if !stack.truncated() {
		panic(value)
	}
	return value
}

// finish counts a failure or a timeout, and cleans up.
func (l *Load) finish(failure error) {
	defer l.cleanUp() // PauseRefresh may call a third-party cache, which may panic.
	switch {
	case l.timeout != nil && !l.timeout.stop():
		if l.recordTimeout() {
			l.unreported = errTimeout
		}
	case l.failed:
		l.unreported = failure
		l.recordFailure()
	}
}

// cleanUp frees the load's context and timer, and a refresh's place under Group.MaxRefreshes.
func (l *Load) cleanUp() {
	if l.mode != InCaller || l.timeout != nil {
		l.ctx.end()
	}
	if l.mode != InCaller {
		l.StopTimer()
	}
	if l.mode == Refresh {
		l.group.endRefresh()
	}
}

func (l *Load) recordFailure() {
	l.group.failures.Add(1)
	if l.IsLimitedRefresh() {
		for f := l.firstFlight; f != nil; f = f.sibling {
			f.Owner.PauseRefresh()
		}
	}
}

// ReportFailure tells each Owner of a failure that Run recorded. It comes after Complete, so
// that the user's callback may load the same key.
func (l *Load) ReportFailure() {
	if l.unreported != nil {
		l.report(l.unreported)
	}
}

// report reaches every key, even if the callback panics for one.
func (l *Load) report(err error) {
	if !l.group.ReportsFailures {
		return
	}
	var owners []Owner
	for f := l.firstFlight; f != nil; f = f.sibling {
		owners = append(owners, f.Owner)
	}
	evict.Each(owners, func(owner Owner) { owner.ReportFailure(err) })
}

// Exit must be deferred by the goroutine that runs a load. It hands the panic of a callback
// to the caller that began the load, or drops it if that was a refresh.
func (l *Load) Exit() {
	if value := recover(); value != nil {
		l.callbackPanic = withStack(value, captureStack())
	}
	if l.exited != nil {
		close(l.exited)
	}
}
