package flight

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

var errTimeout = fmt.Errorf("lru: the load took longer than LoadTimeout: %w", context.DeadlineExceeded)

// timeout is the time limit of a load. The load times out if its loader has not returned by the
// deadline. Whichever notices first records that: the timer, or the end of Run.
//
// The loader's context has a timer too, but cannot tell the cache that the loader hangs. A second
// timer for each load would add half to the cost of a miss. So a Load that is reused keeps its
// timeout, and lets the timer run on. When that fires early, it is set again for the current load.
type timeout struct {
	deadline time.Time // set by Init, while running is nil

	once     sync.Once
	recorded atomic.Bool // the failure has been counted, and any pause has begun

	mu      sync.Mutex // guards the fields below, and the setting of recorded
	running *Load      // the load whose loader has not returned, or nil
	timer   *time.Timer
	firesAt time.Time     // when the timer fires
	fired   bool          // the timer found the load past its deadline
	waiters chan struct{} // closed once recorded; nil until somebody waits
}

func (t *timeout) passed() bool { return time.Until(t.deadline) <= 0 }

// start begins to watch l, whose loader is about to be called.
func (t *timeout) start(l *Load) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running = l
	// The timer of an earlier load serves, if it fires between this load's start and its deadline.
	if early := t.deadline.Sub(t.firesAt); t.timer == nil || early < 0 || early >= l.group.Timeout {
		t.setTimerLocked()
	}
}

func (t *timeout) setTimerLocked() {
	t.firesAt = t.deadline
	t.timer = time.AfterFunc(time.Until(t.deadline), t.onTimer)
}

// stop reports whether the loader returned in time.
func (t *timeout) stop() (inTime bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running = nil
	return !t.fired && !t.passed()
}

// StopTimer is for a load that has run InCaller and will not be reused. Its timer would otherwise
// take memory until it fires.
func (l *Load) StopTimer() {
	t := l.timeout
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.timer != nil {
		t.timer.Stop()
	}
}

// onTimer runs in a goroutine of its own, where nobody could receive a callback's panic.
func (t *timeout) onTimer() {
	defer func() { _ = recover() }()
	if l := t.overdueLoad(); l != nil && l.recordTimeout() {
		l.report(errTimeout)
	}
}

// overdueLoad returns the running load if it is past its deadline. If it has time left, it sets
// the timer again.
func (t *timeout) overdueLoad() *Load {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.running == nil:
		t.timer = nil
	case t.passed():
		t.fired = true
		return t.running
	default:
		t.setTimerLocked()
	}
	return nil
}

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
