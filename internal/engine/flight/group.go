package flight

import (
	"sync/atomic"
	"time"
)

// Group is the settings and the counters that all loads of a cache share. It is safe for
// concurrent use.
type Group struct {
	// These do not change once a load has begun.
	Timeout         time.Duration // 0 for none
	MaxRefreshes    int           // how many may run at once; 0 for no limit
	ReportsFailures bool          // whether to call Owner.ReportFailure

	failures   atomic.Uint64
	refreshes  atomic.Uint64
	refreshing atomic.Int64 // the refreshes that are running, under MaxRefreshes
}

// Failures returns the number of loads that failed or timed out.
func (g *Group) Failures() uint64 { return g.failures.Load() }

// Refreshes returns the number of refreshes that have begun.
func (g *Group) Refreshes() uint64 { return g.refreshes.Load() }

// AdmitRefresh reports whether another refresh may begin. If so, the caller must Init and
// Run one, which keeps its place until its loader returns.
func (g *Group) AdmitRefresh() bool {
	for g.MaxRefreshes > 0 {
		running := g.refreshing.Load()
		if running >= int64(g.MaxRefreshes) {
			return false
		}
		if g.refreshing.CompareAndSwap(running, running+1) {
			break
		}
	}
	g.refreshes.Add(1)
	return true
}

func (g *Group) endRefresh() {
	if g.MaxRefreshes > 0 {
		g.refreshing.Add(-1)
	}
}
