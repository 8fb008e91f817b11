package engine_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru"
)

// refreshes reports whether a hit on e begins a refresh, and counts it.
func (m *model) refreshes(e held) bool {
	if !m.refreshing || time.Since(e.stored) < modelRefresh || time.Now().Before(m.pauses[e.key]) {
		return false
	}
	m.loadStats.Refreshes++
	return true
}

func (m *model) load(key int) {
	old, hit := m.use(key)
	e, late, inCaller := m.fresh(key), m.timed && m.IntN(8) == 0, m.IntN(2) == 0
	failure := []error{errors.ErrUnsupported, lru.ErrNotFound, nil, nil, nil, nil}[m.IntN(6)]
	delay, call := time.Millisecond, m.c.GetOrLoad
	if late {
		delay = 2 * modelTimeout
	}
	if inCaller {
		call = m.c.GetOrCompute
	}
	began := time.Now()
	value, err := call(m.Context(), key, func(context.Context, int) (int, error) {
		time.Sleep(delay)
		return e.value, failure
	})
	switch {
	case hit:
		m.same("a hit of a read-through call", pair(value, err == nil), pair(old.value, true))
	case late && !inCaller:
		m.same("a late load", errors.Is(err, context.DeadlineExceeded), true)
	default:
		m.same("a load", fmt.Sprint(value, err), fmt.Sprint(e.value, failure))
	}
	if hit && !m.refreshes(old) {
		return
	}
	if m.stats.Loads++; hit {
		m.settle() // the use may have evicted
		m.same("Running", m.c.LoadStats().Running, uint64(1))
	}
	if late || errors.Is(failure, errors.ErrUnsupported) {
		if m.loadStats.Failures++; hit && m.throttled {
			m.pauses[key] = began.Add(min(delay, modelTimeout) + modelPause)
		}
	}
	if m.sleep(delay - time.Since(began)); failure == nil {
		m.put(m.usual(e))
	} else if errors.Is(failure, lru.ErrNotFound) {
		m.drop(m.index(key), lru.Removed)
	}
}

// loadMany asks for a key twice, and for one that the loader never has.
func (m *model) loadMany(key int) {
	const nobody = -1
	old, hit := m.use(key)
	e, gone := m.fresh(key), m.IntN(4) == 0
	got, err := m.c.GetOrLoadMany(m.Context(), []int{key, nobody, key}, func(context.Context, []int) (map[int]int, error) {
		if gone {
			return nil, lru.ErrNotFound
		}
		return map[int]int{key: e.value, -2: 0}, nil
	})
	want := map[int]int{}
	m.stats.Misses++
	if m.stats.Loads++; hit {
		want[key] = old.value
	} else if !gone {
		want[key] = e.value
	}
	m.same("GetOrLoadMany", fmt.Sprint(got, err), fmt.Sprint(want, nil))
	if hit {
		if !m.refreshes(old) {
			return
		}
		m.stats.Loads++
	}
	if gone {
		m.drop(m.index(key), lru.Removed)
	} else {
		m.put(m.usual(e))
	}
}
