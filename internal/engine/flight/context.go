package flight

import (
	"context"
	"sync"
	"time"
)

// loadContext is the context of a loader that does not run on its caller's own.
//
// Without a deadline it is context.WithCancel(context.WithoutCancel(parent)), which it makes
// only if the loader turns out to need it.
type loadContext struct {
	parent context.Context // the first caller's; never changes

	// deadline is set before the loader is called, or is zero. Keeping it here spares a
	// recursive loader a walk through the contexts of all outer levels.
	deadline time.Time

	mu     sync.Mutex      // guards the fields below
	inner  context.Context // nil until it is needed
	cancel context.CancelFunc
	ended  bool
}

// setDeadline makes the inner context at once. With followParent, it also ends when the
// parent does.
func (c *loadContext) setDeadline(deadline time.Time, followParent bool) {
	parent := c.parent
	if !followParent {
		parent = context.WithoutCancel(parent)
	}
	ctx, cancel := context.WithDeadline(parent, deadline)
	c.deadline, _ = ctx.Deadline()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.setInnerLocked(ctx, cancel)
}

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

func (c *loadContext) Deadline() (time.Time, bool) { return c.deadline, !c.deadline.IsZero() }
func (c *loadContext) Done() <-chan struct{}       { return c.get().Done() }
func (c *loadContext) Value(key any) any           { return c.get().Value(key) }

// String keeps package fmt from reading the fields without the lock.
func (c *loadContext) String() string { return "lru.load" }
