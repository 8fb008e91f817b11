package engine_test

// This file has the stress test's calls that load, and its checks on them.

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/lru/lru"
)

// stressLoad is the record of one GetOrLoad or GetOrCompute. The caller and the
// loader write different fields, which are read once both have ended.
type stressLoad struct {
	// These are set by the caller.
	calledAt time.Time
	received int // 0 after an error

	// These are set by the caller's own loader, if it ran.
	loaded   int
	failedAt time.Time // zero unless it failed or timed out
}

// isRefresh reports whether the loader ran although the call got another value.
func (l *stressLoad) isRefresh() bool {
	return l.received != 0 && l.loaded != 0 && l.received != l.loaded
}

// ownTimeoutError is what a loader returns when the deadline of its own caller has
// come. No other caller may get it.
type ownTimeoutError struct{ load *stressLoad }

func (ownTimeoutError) Error() string { return "i/o timeout" }

// shortContext returns a context that often ends before a load does. Its timeout
// is never stressLoadTimeout, so a loader can tell whose deadline it has.
func (s *stress) shortContext(r *rand.Rand) context.Context {
	milliseconds := []time.Duration{1, 1, 3, 4, 5}[r.IntN(5)]
	return lateTimeout(s.t, milliseconds*time.Millisecond)
}

func (s *stress) checkError(err error, own *stressLoad) {
	if timeout, ok := errors.AsType[ownTimeoutError](err); ok && timeout.load != own {
		s.t.Error("a caller got the timeout of another")
	}
}

func (s *stress) noteReceived(key, value int) {
	s.checkKey(key, value)
	s.received.Store(value, true)
}

// pollOneKey loads a key that few other calls touch, so that its value lives long
// enough to be refreshed again and again.
func (s *stress) pollOneKey(r *rand.Rand) {
	for range 60 {
		s.load(r, stressKeys-1)
		time.Sleep(time.Millisecond)
	}
}

func (s *stress) load(r *rand.Rand, key int) {
	record := &stressLoad{calledAt: time.Now()}
	s.loads.Store(record, true)
	delay := time.Duration(r.IntN(4)) * time.Millisecond
	loadErr := []error{errBackendDown, lru.ErrNotFound, nil, nil, nil, nil}[r.IntN(6)]
	call := s.cache.GetOrLoad
	if r.IntN(2) == 0 {
		call = s.cache.GetOrCompute
	}
	callersContext := s.shortContext(r)
	callersDeadline, _ := callersContext.Deadline()

	value, err := call(callersContext, key, func(ctx context.Context, _ int) (int, error) {
		record.loaded = s.newValue(key)
		end := time.Now().Add(delay)
		deadline, hasDeadline := ctx.Deadline()
		timesOut := hasDeadline && !end.Before(deadline)
		switch {
		case timesOut && deadline.Equal(callersDeadline):
			time.Sleep(time.Until(deadline))
			return 0, ownTimeoutError{record}
		case timesOut:
			record.failedAt = deadline
		case errors.Is(loadErr, errBackendDown):
			record.failedAt = end
		}
		time.Sleep(delay)
		if loadErr == nil {
			s.loaded.Store(record.loaded, true)
		}
		return record.loaded, loadErr
	})
	s.checkError(err, record)
	if err == nil {
		record.received = value
		s.noteReceived(key, value)
	}
}

// loadMany asks for key and the hot keys. The loader leaves some out, and fails if
// it is called a second time.
func (s *stress) loadMany(r *rand.Rand, key int) {
	delay := time.Duration(r.IntN(4)) * time.Millisecond
	began := time.Now()
	load := func(_ context.Context, keys []int) (map[int]int, error) {
		if time.Now().After(began) {
			return nil, errBackendDown
		}
		time.Sleep(delay)
		loaded := map[int]int{}
		for _, key := range keys[len(keys)/3:] {
			loaded[key] = s.newValue(key)
			s.loaded.Store(loaded[key], true)
		}
		return loaded, nil
	}
	found, err := s.cache.GetOrLoadMany(s.shortContext(r), append(firstKeys(stressHotKeys), key), load)
	s.checkError(err, nil)
	for key, value := range found {
		s.noteReceived(key, value)
	}
}

// checkNoLoadedValueIsLost checks that somebody had the chance to release each
// value that a loader made.
func (s *stress) checkNoLoadedValueIsLost() {
	for value := range s.loaded.Range {
		_, reported := s.reported.Load(value)
		_, received := s.received.Load(value)
		if !reported && !received {
			s.t.Errorf("loaded value %d was neither returned nor reported", value)
		}
	}
}

// checkPauses checks that no value was refreshed within the pause after a refresh
// of that value failed.
func (s *stress) checkPauses() {
	refreshesOf := map[int][]*stressLoad{}
	for record := range s.loads.Range {
		if l := record.(*stressLoad); l.isRefresh() {
			refreshesOf[l.received] = append(refreshesOf[l.received], l)
		}
	}
	for value, refreshes := range refreshesOf {
		for _, failed := range refreshes {
			for _, next := range refreshes {
				if next == failed || failed.failedAt.IsZero() {
					continue
				}
				gap := next.calledAt.Sub(failed.failedAt)
				if gap >= 0 && gap < stressPause-stressClockTick {
					s.t.Errorf("value %d was refreshed %v after a refresh failed", value, gap)
				}
			}
		}
	}
}

func (s *stress) onLoadError(key int, err error) {
	s.loadErrors.Add(1)
	if err == nil || errors.Is(err, lru.ErrNotFound) {
		s.t.Errorf("OnLoadError was called with %v", err)
	}
	s.cache.Contains(key) // This would deadlock if a lock were held.
}

// checkLoadErrors checks that OnLoadError was called for each failure, and at most
// once for each key of the largest batch.
func (s *stress) checkLoadErrors() {
	calls, failures := s.loadErrors.Load(), s.cache.LoadStats().Failures
	if calls < failures || calls > (stressHotKeys+1)*failures {
		s.t.Errorf("%d calls of OnLoadError for %d failures", calls, failures)
	}
}
