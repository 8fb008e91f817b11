package engine

import (
	"time"

	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/engine/flight"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/observe"
)

// This file makes a Cache an [observe.Target].

// readObserver is the half of an [observe.Observer] that needs no key or value.
type readObserver interface {
	Read(shard int, hash uint64, now int64, kind observe.ReadKind)
}

// Describe implements [observe.Target].
func (c *Cache[K, V]) Describe() observe.Settings { return c.State.settings() }

func (c *cacheState) settings() observe.Settings {
	return observe.Settings{
		Strategy:     c.strategy,
		Capacity:     c.Cap(),
		Shards:       c.Shards(),
		MaxWeight:    c.MaxWeight(),
		Expiring:     c.clock != nil,
		TTL:          max(c.policy.TTL, 0),
		Sliding:      c.policy.Sliding,
		RefreshAfter: c.policy.RefreshAfter,
		Jitter:       c.policy.Jitter,
	}
}

// Observe implements [observe.Target].
func (c *Cache[K, V]) Observe(o observe.Observer[K, V]) (observe.Entries[K, V], error) {
	if !c.State.observing.CompareAndSwap(false, true) {
		return nil, observe.ErrBusy
	}
	c.observer = o
	c.State.readObserver = o

	var copies []shardCopy[K, V]
	defer func() {
		if copies == nil { // A callback has panicked.
			c.Detach()
		}
	}()
	var start int64
	copies = c.copyShards(true, func(s *shardState) {
		s.features |= isObserved
		if s.index() == 0 {
			start = s.cache.task.now
		}
	})

	return func(yield func(observe.Event, K, V) bool) {
		size := func(shard int) int { return len(copies[shard].entries) }
		oldestFirst(len(copies), size, func(shard, i int) bool {
			e := &copies[shard].entries[i]
			event := observe.Event{Kind: observe.Present, Shard: shard, Hash: c.hash(e.Key), Now: start}
			c.State.describeValue(&event, copies[shard].details[i])
			return yield(event, e.Key, e.Value)
		})
	}, nil
}

// Sync implements [observe.Target].
func (c *Cache[K, V]) Sync() { c.State.forEachShard(func(*shardState) {}) }

// Detach implements [observe.Target].
func (c *Cache[K, V]) Detach() {
	c.State.forEachShard(func(s *shardState) { s.features &^= isObserved })
	c.observer = nil
	c.State.readObserver = nil
	c.State.observing.Store(false)
}

// eventTimeLocked returns the last reading of the clock, or 0 if the cache has none.
func (s *shardState) eventTimeLocked() int64 {
	if !s.deadlines.Enabled() {
		return 0
	}
	return s.deadlines.Now()
}

// applyTimeAndObserveLocked is applyTimeLocked for an observed shard, where every lookup needs the time.
func (s *shardState) applyTimeAndObserveLocked(slot uint32, result lookupResult, l lookup) lookupResult {
	var now int64
	if s.deadlines.Enabled() {
		// Within a shard, the times of events must not go backwards.
		s.advanceLocked(s.cache.now(l.batch))
		now = s.deadlines.Now()
		result = s.applyTimeLocked(now, slot, result, l.mode)
	}
	if l.mode == forRetry {
		return result
	}
	var kind observe.ReadKind
	if result != miss {
		kind |= observe.Hit
	}
	if l.mode == forLoad {
		kind |= observe.WithLoader
	}
	s.cache.readObserver.Read(s.index(), l.wide, now, kind)
	return result
}

// loadResult is what an event says about the load that caused it.
type loadResult struct {
	flight     *flight.Flight
	began      time.Duration
	superseded bool
}

var processStart = time.Now()

// observeTime is the clock that times loads, which a cache without expiry needs too. It is never 0.
func observeTime() time.Duration { return time.Since(processStart) | 1 }

// observeLocked reports an event that has just happened. attrs is nil unless the event has a value, and
// load is nil unless it is the end of a load.
func (s *shard[K, V]) observeLocked(kind observe.Kind, key K, value V, attrs *attributes, load *loadResult) {
	wide := s.cache.hash(key)
	slot := noSlot
	if attrs != nil {
		if found, e := s.store.Find(keyhash.Short(wide), key); e != nil {
			slot = found
		}
	}
	s.cache.observer.Change(s.state.newEventLocked(kind, wide, slot, attrs, load), key, value)
}

// newEventLocked describes an event. slot is that of the key, or noSlot.
func (s *shardState) newEventLocked(kind observe.Kind, wide uint64, slot uint32, attrs *attributes, load *loadResult) observe.Event {
	if kind == observe.Purge {
		s.readClockLocked()
	}
	event := observe.Event{Kind: kind, Shard: s.index(), Hash: wide, Now: s.eventTimeLocked()}
	if load != nil {
		event.First = load.flight.First()
		event.Background = load.flight.Load.Mode() == flight.Refresh
		event.Superseded = load.superseded
		if load.began != 0 {
			event.Duration = observeTime() - load.began
		}
	}
	if attrs == nil {
		return event
	}

	rule := &attrs.rule
	if rule.IsInherited() {
		event.Kind = observe.Update
	}
	event.OwnTTL = !rule.IsDefault() && !rule.IsInherited()
	event.OwnRefresh = rule.RefreshAfter > 0
	if slot != noSlot && !event.Superseded {
		s.cache.describeValue(&event, s.detailsLocked(slot))
		return event
	}
	// The value was not stored, so say what would have become of it.
	details := slotDetails{weight: attrs.weight}
	details.deadline, details.refreshAt = rule.Predict(&s.cache.policy, event.Now)
	s.cache.describeValue(&event, details)
	return event
}

func (c *cacheState) describeValue(event *observe.Event, details slotDetails) {
	event.Weight = details.weight
	if c.clock != nil {
		event.TTL = timeLeft(details.deadline, event.Now)
		event.Refresh = timeLeft(details.refreshAt, event.Now)
		event.Span = details.span
	}
}

func timeLeft(deadline, now int64) time.Duration {
	if deadline == clock.Never {
		return observe.Forever
	}
	return time.Duration(max(deadline, now) - now)
}
