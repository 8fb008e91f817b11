package engine

import (
	"context"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/option"
)

// stale reports whether the value that was just used is due for a refresh. It
// needs the lock, and RefreshAfter.
func (s *core) stale(slot uint32) bool {
	if s.next == clock.Never { // so the use has not read the clock
		s.tick()
	}
	return s.now >= s.timers.staleAt[slot]
}

// wantsRefresh reports whether a stale key has neither a load under way nor a
// pause. It needs the lock.
func (s *shard[K, V]) wantsRefresh(hash, slot uint32, key K) bool {
	f := s.flights.newest(hash, key)
	return (f == nil || !f.crew.joinable(f.load)) && !s.core.paused(hash, slot)
}

// prepareRefresh is prepare for a refresh, which holds itself.
func (l *load) prepareRefresh(ctx context.Context, w *Whole) {
	l.prepare(ctx, w, false)
	l.refresh = true
	w.refreshes.Add(1)
}

func (l *load) noteKey(id keyID) {
	if l.whole.throttle != nil {
		l.keys = append(l.keys, id)
	}
}

// keyID stands for a key: its shard and its hash. Two keys that share one at worst
// share a pause.
type keyID struct{ shard, hash uint32 }

func (s *core) keyID(hash uint32) keyID { return keyID{s.id, hash} }

// throttle is RefreshLimit. A nil one lets every refresh begin.
type throttle struct {
	limit   option.RefreshLimit
	running atomic.Int64

	mu     sync.Mutex      // guards the fields below; taken after the lock of a shard
	pauses map[keyID]int64 // when each ends
	weedAt int             // the size at which those that have ended are thrown out
	last   int64           // when the last ends
}

// enter reports whether one more refresh may run. If so, leave must follow.
func (t *throttle) enter() bool {
	for t != nil {
		n := t.running.Load()
		if n >= int64(t.limit.AtOnce) {
			return false
		}
		if t.running.CompareAndSwap(n, n+1) {
			break
		}
	}
	return true
}

func (t *throttle) leave() {
	if t != nil {
		t.running.Add(-1)
	}
}

// pause holds back the next refresh of each key.
func (w *Whole) pause(keys ...keyID) {
	if len(keys) == 0 {
		return
	}
	t := w.throttle
	t.mu.Lock()
	defer t.mu.Unlock()
	now := w.clock.Now()
	if len(t.pauses) >= t.weedAt || t.pauses == nil {
		maps.DeleteFunc(t.pauses, func(_ keyID, end int64) bool { return end <= now })
		t.pauses = maps.Collect(maps.All(t.pauses)) // a map does not shrink
		t.weedAt = 2*len(t.pauses) + 64
	}
	t.last = clock.After(now, t.limit.Pause)
	for _, key := range keys {
		t.pauses[key] = t.last
	}
}

// paused reports whether the key in slot has a pause. It then puts off the moment
// when the value is stale, so that the hits until then need not ask.
func (s *core) paused(hash, slot uint32) bool {
	t := s.whole.throttle
	if t == nil {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.last <= s.now {
		t.pauses = nil
	}
	end, ok := t.pauses[s.keyID(hash)]
	if ok = ok && s.now < end; ok {
		s.timers.staleAt[slot] = end
	}
	return ok
}
