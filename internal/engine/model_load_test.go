package engine_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// refreshTime returns how long after it was stored e is due for a refresh, or 0 for never.
func (m *model) refreshTime(e modelEntry) time.Duration {
	if own := modelRefreshTime(e.key, e.value); m.has.refreshFunc && own > 0 {
		return own
	}
	if m.has.refreshAfter {
		return modelRefreshAfter
	}
	return 0
}

// startsRefresh reports whether the hit just made on e starts a refresh, and counts
// it. Where the documentation allows either answer, it takes that of the cache.
func (m *model) startsRefresh(e modelEntry) bool {
	age := time.Since(e.storedAt)
	latest := m.refreshTime(e)
	earliest := latest
	if m.has.jitter {
		earliest = shortestWithJitter(latest)
	}
	pause := m.pauses[e.key]
	paused := time.Now().Before(pause.until)
	if latest == 0 || age < earliest || paused && !pause.optional {
		return false
	}
	eitherIsAllowed := paused || age < latest
	if eitherIsAllowed && m.cache.LoadStats().Refreshes == m.loadStats.Refreshes {
		return false
	}
	delete(m.pauses, e.key)
	m.loadStats.Refreshes++
	return true
}

// countFailure notes that a load of key alone has failed.
func (m *model) countFailure(key int) {
	m.loadStats.Failures++
	if m.has.onLoadError {
		m.failedKeys = append(m.failedKeys, key)
	}
}

func (m *model) checkLoadErrors() {
	keys, _ := m.loadErrors.take()
	m.check("the keys of OnLoadError", fmt.Sprint(keys), fmt.Sprint(m.failedKeys))
	m.failedKeys = nil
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
		m.countFailure(key)
		if hit && m.has.refreshLimit {
			m.failRefresh(key, min(delay, modelLoadTimeout), timesOut)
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

// failRefresh waits until the refresh that has just begun fails, which pauses its key.
func (m *model) failRefresh(key int, delay time.Duration, timesOut bool) {
	m.sleep(delay)
	_, present := m.peek(key)
	m.pauses[key] = modelPause{until: time.Now().Add(modelPauseLength), optional: !present}
	if !present || !timesOut {
		return
	}
	// The pause must hold from this very moment, when the timeout's timer may not
	// have run yet.
	m.use(key)
	cachetest.Must(m.cache.GetOrLoad(m.t.Context(), key, hangingLoader))
	m.checkCallbacks()
	m.check("the refreshes after a timeout", m.cache.LoadStats().Refreshes, m.loadStats.Refreshes)
}

// joinComputeThatGivesUp has a GetOrCompute fail at its own deadline, after a
// second caller has joined it. That caller must load again.
func (m *model) joinComputeThatGivesUp(key int) {
	const patience = 10 * time.Millisecond
	otherKey := (key + 1) % modelKeys
	for _, k := range []int{key, otherKey} {
		m.remove(k, lru.Removed)
		m.cache.Remove(k)
	}
	if m.rand.IntN(2) == 0 {
		startCall(timeout(m.t, patience), m.cache.GetOrCompute, key, hangingLoader)
	} else {
		startCall(lateTimeout(m.t, patience), m.cache.GetOrCompute, key, socketLoader)
	}
	m.stats.Misses += 2
	m.stats.Loads += 2
	m.countFailure(key)

	if m.rand.IntN(2) == 0 {
		m.joinWithBatch(key, otherKey, patience)
		return
	}
	e := m.newEntry(key)
	second := startCall(m.t.Context(), m.cache.GetOrLoad, key, instantLoader(e.value))
	m.sleep(patience)
	m.check("a caller who joined", <-second, fmt.Sprint(e.value, nil))
	m.put(m.withDefaultDeadline(e))
}

// joinWithBatch asks for joinedKey, whose load fails after patience, and for ownKey,
// which may be removed while it loads. The second attempt at joinedKey may fail.
func (m *model) joinWithBatch(joinedKey, ownKey int, patience time.Duration) {
	joined := m.newEntry(joinedKey)
	own := m.newEntry(ownKey)
	removeOwn := m.rand.IntN(2) == 0
	retryErr := []error{errBackendDown, nil}[m.rand.IntN(2)]
	batch := startBatch(m.t.Context(), m.cache, func(_ context.Context, missing []int) (map[int]int, error) {
		if missing[0] == joinedKey {
			return map[int]int{joinedKey: joined.value}, retryErr
		}
		if removeOwn {
			m.cache.Remove(ownKey)
		}
		return map[int]int{ownKey: own.value}, nil
	}, ownKey, joinedKey)
	m.stats.Misses++
	m.stats.Loads++
	if !removeOwn {
		m.put(m.withDefaultDeadline(own))
	}
	m.checkCallbacks()
	m.sleep(patience)

	if retryErr == nil {
		m.check("a batch that joined", <-batch, fmt.Sprint(map[int]int{ownKey: own.value, joinedKey: joined.value}, nil))
		m.put(m.withDefaultDeadline(joined))
		return
	}
	m.check("a batch that joined", <-batch, fmt.Sprint(map[int]int{}, retryErr))
	m.countFailure(joinedKey)
	if removeOwn {
		m.unreported[own.value] = lru.Replaced // It was neither stored nor returned.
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
