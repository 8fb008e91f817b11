package engine_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru"
)

// startsRefresh reports whether a hit on e starts a refresh, and counts it.
func (m *model) startsRefresh(e modelEntry) bool {
	stale := m.has.refreshAfter && time.Since(e.storedAt) >= modelRefreshAfter
	if !stale || time.Now().Before(m.pausedUntil[e.key]) {
		return false
	}
	m.loadStats.Refreshes++
	return true
}

// load calls GetOrLoad or GetOrCompute with a loader that may fail, find nothing
// or time out. It then waits for the loader, even if that runs as a refresh.
func (m *model) load(key int) {
	old, hit := m.use(key)
	e := m.newEntry(key)
	timesOut := m.has.loadTimeout && m.rand.IntN(8) == 0
	inCaller := m.rand.IntN(2) == 0
	loadErr := []error{errBackendDown, lru.ErrNotFound, nil, nil, nil, nil}[m.rand.IntN(6)]

	delay := time.Millisecond
	if timesOut {
		delay = 2 * modelLoadTimeout
	}
	call := m.cache.GetOrLoad
	if inCaller {
		call = m.cache.GetOrCompute
	}
	began := time.Now()
	value, err := call(m.t.Context(), key, func(context.Context, int) (int, error) {
		time.Sleep(delay)
		return e.value, loadErr
	})
	switch {
	case hit:
		m.check("a hit of a call with a loader", result{value, err == nil}, result{old.value, true})
	case timesOut && !inCaller:
		m.check("a load that times out", errors.Is(err, context.DeadlineExceeded), true)
	default:
		m.check("a load", fmt.Sprint(value, err), fmt.Sprint(e.value, loadErr))
	}
	if hit && !m.startsRefresh(old) {
		return
	}

	m.stats.Loads++
	if hit {
		m.checkCallbacks() // A hit can evict in a cache that is not exact.
		m.check("Running", m.cache.LoadStats().Running, uint64(1))
	}
	if timesOut || errors.Is(loadErr, errBackendDown) {
		m.loadStats.Failures++
		if hit && m.has.refreshLimit {
			failedAt := began.Add(min(delay, modelLoadTimeout))
			m.pausedUntil[key] = failedAt.Add(modelPause)
		}
	}
	m.sleep(delay - time.Since(began))
	switch {
	case loadErr == nil:
		m.put(m.withDefaultDeadline(e))
	case errors.Is(loadErr, lru.ErrNotFound):
		m.remove(key, lru.Removed)
	}
}

// loadMany asks for a key twice, and for one that the loader never has.
func (m *model) loadMany(key int) {
	const absentKey, unaskedKey = -1, -2
	old, hit := m.use(key)
	e := m.newEntry(key)
	deleted := m.rand.IntN(4) == 0
	got, err := m.cache.GetOrLoadMany(m.t.Context(), []int{key, absentKey, key}, func(context.Context, []int) (map[int]int, error) {
		if deleted {
			return nil, lru.ErrNotFound
		}
		return map[int]int{key: e.value, unaskedKey: 0}, nil
	})

	// The absent key always costs a miss and a load.
	m.stats.Misses++
	m.stats.Loads++
	want := map[int]int{}
	if hit {
		want[key] = old.value
	} else if !deleted {
		want[key] = e.value
	}
	m.check("GetOrLoadMany", fmt.Sprint(got, err), fmt.Sprint(want, nil))

	if hit {
		if !m.startsRefresh(old) {
			return
		}
		m.stats.Loads++
	}
	if deleted {
		m.remove(key, lru.Removed)
	} else {
		m.put(m.withDefaultDeadline(e))
	}
}
