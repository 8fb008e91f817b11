package flight

import (
	"context"
	"time"
)

// Hold adds a hold to a load that the caller holds already. A batch takes one for each
// flight, so that the load goes on while any of its keys is wanted.
func (l *Load) Hold() { l.extraHolds.Add(1) }

// tryHold adds a hold, unless the load has been abandoned or has passed its deadline.
func (l *Load) tryHold() bool {
	if l.timeout != nil && l.timeout.passed() {
		return false
	}
	for {
		extra := l.extraHolds.Load()
		if extra < 0 {
			return false
		}
		if l.extraHolds.CompareAndSwap(extra, extra+1) {
			return true
		}
	}
}

// Release gives up a hold. Giving up the last abandons the load, and ends its context.
func (l *Load) Release() {
	if l.extraHolds.Add(-1) < 0 {
		l.ctx.end()
	}
}

func (l *Load) abandoned() bool { return l.extraHolds.Load() < 0 }

// Unattended reports whether the load goes on with no caller that could abandon it: it is a
// refresh, or it runs in a caller whose context has ended.
func (l *Load) Unattended() bool {
	return l.mode == Refresh || l.mode == InCaller && hasEnded(l.ctx.parent)
}

// hasEnded reports whether ctx is done, or is about to be. A loader may have copied the
// deadline to a socket, whose timer can fire before that of the context.
func hasEnded(ctx context.Context) bool {
	if ctx.Err() != nil {
		return true
	}
	deadline, ok := ctx.Deadline()
	return ok && !time.Now().Before(deadline)
}

// Wait is for a caller that has joined f. It returns nil once f is complete, and an error if
// ctx ends or the load times out first. If the loader panicked, so does Wait.
func (f *Flight) Wait(ctx context.Context) error {
	// Safe without the lock: Join made this channel, and it is never replaced.
	return f.Load.waitFor(ctx, f.completed)
}

// Wait is [Flight.Wait] for the caller that began a load InGoroutine. It also waits for the
// callbacks that the load set off, and raises their panic.
func (l *Load) Wait(ctx context.Context) error {
	if err := l.waitFor(ctx, l.exited); err != nil {
		return err
	}
	if l.callbackPanic != nil {
		panic(l.callbackPanic)
	}
	return nil
}

func (l *Load) waitFor(ctx context.Context, done <-chan struct{}) error {
	var timedOut <-chan struct{} // A nil channel is never ready.
	if l.timeout != nil {
		timedOut = l.timeout.channel()
	}
	select {
	case <-done:
	case <-timedOut:
	case <-ctx.Done():
		return ctx.Err()
	}
	if l.timedOut() {
		return errTimeout
	}
	if l.panicked != nil {
		panic(l.panicked)
	}
	return nil
}
