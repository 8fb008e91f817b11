package engine

import (
	"fmt"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/prefetch"
)

// reports are callbacks that wait until no lock is held.
type reports []func()

func (r *reports) run() {
	due := *r
	*r = nil
	evict.Each(due, func(report func()) { report() })
}

// release frees a shard that has gained no weight, and keeps its callbacks for later.
func (s *core) release(left *reports) {
	if s.weights != nil {
		s.publishWeight()
	}
	if report := s.contents().takeLeft(); report != nil {
		*left = append(*left, report)
	}
	s.mu.Unlock()
}

// alone calls f with the shard locked.
func (s *core) alone(f func()) {
	var left reports
	defer left.run()
	s.lock()
	defer s.release(&left)
	f()
}

// each visits the shards with all of them locked, so that what it sees or does
// is true of one moment.
func (w *Whole) each(visit func(s *core)) {
	for _, s := range w.members {
		s.lock()
	}
	defer func() {
		var left reports
		for _, s := range w.members {
			s.release(&left)
		}
		left.run()
	}()
	for _, s := range w.members {
		visit(s.core)
	}
}

// Len is that of [lru.Cache].
func (w *Whole) Len() (sum int) {
	w.sweepInSlices()
	w.each(func(s *core) {
		s.sweepAll()
		sum += s.slots.Len()
	})
	return sum
}

// MaxLen is that of [lru.Cache].
func (w *Whole) MaxLen() (sum int) {
	w.each(func(s *core) { sum += s.slots.MaxLen() })
	return sum
}

// Stats adds up the counters of the shards, and of the readers, none of whom can
// count anything meanwhile.
func (w *Whole) Stats() (sum lru.Stats) {
	w.each(func(s *core) {
		if s.id == 1 {
			sum.Hits, sum.Misses = w.readers.counts()
		}
		sum.Hits += s.hits
		sum.Misses += s.misses
		sum.Evictions += s.evictions
		sum.Expirations += s.expirations
		sum.Loads += s.loads
	})
	return sum
}

// LoadStats returns the counters of the loads.
func (w *Whole) LoadStats() (sum lru.LoadStats) {
	w.each(func(s *core) { sum.Running += uint64(s.running) })
	sum.Failures, sum.Refreshes = w.failures.Load(), w.refreshes.Load()
	return sum
}

// Purge is that of [lru.Cache].
func (w *Whole) Purge() {
	w.each(func(s *core) {
		if s.next != clock.Never {
			s.tick()
		}
		s.contents().outdateAll()
		s.slots.Clear()
		s.reserved = 0
		s.renumber(nil)
	})
}

// Resize is that of [lru.Cache]. A store with a limit of its own refuses at the
// first shard, which gets the largest share, so nothing has changed by then.
func (w *Whole) Resize(capacity int) (evicted int, err error) {
	if err := lru.CheckCapacity(capacity); err != nil {
		return 0, err
	}
	if capacity < w.Shards() {
		return 0, fmt.Errorf("%w %d: must be from %d to %d, to leave an entry for each shard",
			lru.ErrCapacity, capacity, w.Shards(), lru.MaxCapacity)
	}
	w.each(func(s *core) {
		if err != nil {
			return
		}
		s.sweepAll()
		before := s.evictions
		if share := w.share(capacity, int(s.id-1)); share != s.slots.Cap() {
			s.reserved = 0
			err = s.rebuild(share)
			s.notes.Large = prefetch.Worthwhile(capacity)
		}
		if evicted += int(s.evictions - before); err == nil && int(s.id) == w.Shards() {
			w.capacity.Store(int32(capacity))
		}
	})
	return evicted, err
}

// Describe sums the cache up in a line. It shows no entries: formatting them
// would run the user's String methods under a lock.
func (w *Whole) Describe(name string) string {
	return fmt.Sprintf("%s %d/%d shards %d %+v", name, w.Len(), w.Cap(), w.Shards(), w.Stats())
}
