// Package clock tells a cache the time, as nanoseconds since the clock was made.
package clock

import (
	"math"
	"sync"
	"sync/atomic"
	"time"
)

// Clock is safe for concurrent use, and never runs backwards. There are three kinds:
//
//   - A real clock reads the system's monotonic time on every call.
//   - A ticked clock holds each reading for one tick, after which a timer discards it. So
//     the timer runs only while the clock is being read.
//   - A manual clock holds the time that it was last given. Replays of a trace use it.
type Clock struct {
	held   atomic.Int64 // the time, or notHeld if the system's time has to be read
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
		c.discardReading()
	} else {
		c.ticker = &ticker{tick: tick, timer: time.AfterFunc(tick, c.discardReading)}
	}
	return c
}

// Manual returns a clock that stands at zero until [Clock.Set] moves it.
func Manual() *Clock { return &Clock{origin: time.Now()} }

// Set moves a [Manual] clock on to now, unless it is there or further already.
func (c *Clock) Set(now int64) {
	for {
		old := c.held.Load()
		if old >= now || c.held.CompareAndSwap(old, now) {
			return
		}
	}
}

func (c *Clock) discardReading() { c.held.Store(notHeld) }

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
