// Package clock is the time of a cache: nanoseconds since the clock was made.
package clock

import (
	"math"
	"sync"
	"sync/atomic"
	"time"
)

// Clock is real, ticked or set. It is safe for goroutines, and never runs backwards.
//
// A ticked clock holds each reading for one tick, and then its timer lets the
// reading go. So the timer runs only while the clock is being read.
type Clock struct {
	held   atomic.Int64 // the time, or notHeld if the system's has to be read
	origin time.Time
	ticker *ticker // or nil
}

type ticker struct {
	mu    sync.Mutex // held while a reading is taken, so that an old one cannot follow a new one
	tick  time.Duration
	timer *time.Timer
}

const notHeld = math.MinInt64

// New returns a clock that reads the system's monotonic one: at most once a tick,
// or every time if tick is zero.
func New(tick time.Duration) *Clock {
	c := &Clock{origin: time.Now()}
	if tick == 0 {
		c.letGo()
	} else {
		c.ticker = &ticker{tick: tick, timer: time.AfterFunc(tick, c.letGo)}
	}
	return c
}

// Manual returns a clock that stands at zero until [Clock.Set] moves it.
func Manual() *Clock { return &Clock{origin: time.Now()} }

// Set moves a [Manual] clock on to now, unless it is there or further already.
func (c *Clock) Set(now int64) {
	for was := c.held.Load(); was < now && !c.held.CompareAndSwap(was, now); {
		was = c.held.Load()
	}
}

func (c *Clock) letGo() { c.held.Store(notHeld) }

// Now returns the time.
func (c *Clock) Now() int64 {
	if now := c.held.Load(); now != notHeld {
		return now
	}
	return c.read()
}

func (c *Clock) read() int64 {
	t := c.ticker
	if t == nil {
		return int64(time.Since(c.origin))
	}
	t.mu.Lock()
	now := c.held.Load()
	if now == notHeld {
		now = int64(time.Since(c.origin))
		c.held.Store(now)
		t.timer.Reset(t.tick)
	}
	t.mu.Unlock()
	return now
}
