package flight

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

var errTimeout = fmt.Errorf("lru: the load took longer than LoadTimeout: %w", context.DeadlineExceeded)

// timeout is the time limit of one load. The load times out if its loader has not returned
// by the deadline. Whichever notices first records that: the timer, or the end of Run.
type timeout struct {
	deadline time.Time   // never changes
	timer    *time.Timer // used only by the goroutine that runs the load

	once     sync.Once
	recorded atomic.Bool // the failure has been counted, and any pause has begun

	mu      sync.Mutex    // guards waiters, and the setting of recorded
	waiters chan struct{} // closed once recorded; nil until somebody waits
}

func (t *timeout) passed() bool { return time.Until(t.deadline) <= 0 }

// stop reports whether the loader returned in time.
func (t *timeout) stop() (inTime bool) { return t.timer.Stop() && !t.passed() }

// channel returns a channel that is closed once the timeout is recorded.
func (t *timeout) channel() <-chan struct{} {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.waiters == nil {
		t.waiters = make(chan struct{})
		if t.recorded.Load() {
			close(t.waiters)
		}
	}
	return t.waiters
}

func (t *timeout) wakeWaiters() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.recorded.Store(true)
	if t.waiters != nil {
		close(t.waiters)
	}
}

func (l *Load) timedOut() bool { return l.timeout != nil && l.timeout.recorded.Load() }

func (l *Load) startTimeout() {
	l.ctx.setDeadline(l.timeout.deadline, l.mode == InCaller)
	l.timeout.timer = time.AfterFunc(time.Until(l.timeout.deadline), l.onTimer)
}

// onTimer runs in a goroutine of its own, where nobody could receive a callback's panic.
func (l *Load) onTimer() {
	defer func() { _ = recover() }()
	if l.recordTimeout() {
		l.report(errTimeout)
	}
}

// recordTimeout returns once the timeout is recorded, and reports whether this call did it.
func (l *Load) recordTimeout() (first bool) {
	l.timeout.once.Do(func() {
		first = true
		defer l.timeout.wakeWaiters()
		// The context has the same deadline. Let it end by itself, with the right error.
		<-l.ctx.Done()
		l.recordFailure()
	})
	return first
}
