package engine

import (
	"context"
	"sync"
	"time"
)

// loadContext is context.WithCancel(context.WithoutCancel(parent)), which it makes
// only if the loader needs it.
type loadContext struct {
	parent context.Context

	mu     sync.Mutex      // guards the fields below; with LoadTimeout, full and cancel are set at the start
	full   context.Context // or nil
	cancel context.CancelFunc
	ended  bool
}

func (c *loadContext) make() context.Context {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.full == nil {
		if c.full, c.cancel = context.WithCancel(context.WithoutCancel(c.parent)); c.ended {
			c.cancel()
		}
	}
	return c.full
}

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
	ended := c.ended
	made := c.full != nil
	c.mu.Unlock()
	if !ended && !made {
		return nil
	}
	return c.make().Err()
}

func (c *loadContext) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (c *loadContext) Done() <-chan struct{}                   { return c.make().Done() }
func (c *loadContext) Value(key any) any                       { return c.make().Value(key) }

// String keeps package fmt from reading the fields without the lock.
func (c *loadContext) String() string { return "lru.load" }
