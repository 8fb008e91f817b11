package flight

import (
	"context"
	"sync"
	"time"
)

// loadContext has the context of a loader that does not run on its caller's own.
//
// Without a deadline, it is itself the context: context.WithCancel(context.WithoutCancel(parent)),
// which it makes only if the loader turns out to need it.
type loadContext struct {
	parent context.Context // the first caller's; never changes

	mu     sync.Mutex      // guards the fields below
	inner  context.Context // nil until it is needed
	cancel context.CancelFunc
	ended  bool
}

// withDeadline makes the inner context at once, and returns it. With followParent, it also ends
// when the parent does.
func (c *loadContext) withDeadline(deadline time.Time, followParent bool) context.Context {
	parent := c.parent
	if !followParent {
		parent = context.WithoutCancel(parent)
	}
	ctx, cancel := context.WithDeadline(parent, deadline)
	if inherited, _ := ctx.Deadline(); inherited.Before(deadline) {
		ctx = &knownDeadline{ctx, inherited}
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	c.setInnerLocked(ctx, cancel)
	return ctx
}

// knownDeadline remembers the deadline that a context has from an ancestor. Otherwise each level of a
// recursive load would search all outer levels for it, which takes quadratic time.
type knownDeadline struct {
	context.Context
	deadline time.Time
}

func (c *knownDeadline) Deadline() (time.Time, bool) { return c.deadline, true }

// String keeps package fmt from reading the fields of the inner context without its lock.
func (c *knownDeadline) String() string { return "lru.load" }

func (c *loadContext) setInnerLocked(ctx context.Context, cancel context.CancelFunc) {
	c.inner, c.cancel = ctx, cancel
	if c.ended {
		cancel()
	}
}

func (c *loadContext) get() context.Context {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.inner == nil {
		c.setInnerLocked(context.WithCancel(context.WithoutCancel(c.parent)))
	}
	return c.inner
}

// end cancels the context.
func (c *loadContext) end() {
	c.mu.Lock()
	cancel := c.cancel
	c.ended = true
	c.mu.Unlock()
	if cancel != nil {
		cancel()
	}
}

func (c *loadContext) Err() error {
	c.mu.Lock()
	untouched := c.inner == nil && !c.ended
	c.mu.Unlock()
	if untouched {
		return nil
	}
	return c.get().Err()
}

func (c *loadContext) Deadline() (time.Time, bool) { return time.Time{}, false }
func (c *loadContext) Done() <-chan struct{}       { return c.get().Done() }
func (c *loadContext) Value(key any) any           { return c.get().Value(key) }

// String keeps package fmt from reading the fields without the lock.
func (c *loadContext) String() string { return "lru.load" }
