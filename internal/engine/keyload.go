package engine

import (
	"context"
	"errors"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/engine/flight"
	"github.com/lru/lru/internal/observe"
)

// keyLoad is the loading of one key: a flight, with the key and the value that package flight does
// not know. The calls in load.go and batch.go are made of these steps.
type keyLoad[K comparable, V any] struct {
	_      [0]func() // keeps the compiler from generating == for this type
	flight flight.Flight
	shard  *shard[K, V]
	key    K
	began  time.Duration // on the clock of observeTime; 0 unless the shard was observed

	// The goroutine that runs the load writes these. Waiters read them once it is complete.
	value V
	attrs attributes
}

// keyLoadOf returns the keyLoad to which a flight belongs.
func keyLoadOf[K comparable, V any](key flight.Owner) *keyLoad[K, V] { return key.(*keyLoad[K, V]) }

var errNilLoader = errors.New("lru: the loader is nil")

// checkLoad returns the reason why a caller that has missed cannot have a load, or nil.
func checkLoad(ctx context.Context, hasLoader bool) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if !hasLoader {
		return errNilLoader
	}
	return nil
}

// newestFlightLocked returns the newest registered flight of key, or nil.
func (s *shard[K, V]) newestFlightLocked(hash uint32, key K) *flight.Flight {
	if s.state.flights.Empty() {
		return nil
	}
	return s.state.flights.Find(hash, func(other flight.Owner) bool { return keyLoadOf[K, V](other).key == key })
}

// invalidateLoadsLocked keeps the loads of key that are in progress from storing their values.
func (s *shard[K, V]) invalidateLoadsLocked(hash uint32, key K) {
	if f := s.newestFlightLocked(hash, key); f != nil {
		s.state.flights.Invalidate(f)
	}
}

// startLocked registers k as a flight of load. newest is the key's newest flight, or nil.
func (k *keyLoad[K, V]) startLocked(at lockedKey[K, V], key K, load *flight.Load, newest *flight.Flight) {
	k.shard = at.shard
	k.key = key
	state := &at.shard.state
	state.flights.Start(&k.flight, load, k, at.hash, newest)
	if k.flight.First() {
		state.loads++
		state.runningLoads++
	}
	if state.has(isObserved) {
		k.began = observeTime()
	}
}

// setValue records the value that the loader found.
func (k *keyLoad[K, V]) setValue(value V) {
	k.value = value
	k.flight.Found = true
	if c := k.shard.cache; c.funcs.DescribeValues() {
		c.evaluate(k.key, value, &k.attrs)
	}
}

// completeLocked ends the flight, and applies its result to the shard. The shard's timers must have
// been told the time.
func (k *keyLoad[K, V]) completeLocked() {
	s, f := k.shard, &k.flight
	state := &s.state
	if f.First() {
		state.runningLoads--
	}
	current := f.Registered()
	switch state.flights.Complete(f) {
	case flight.Store:
		s.putLocked(f.Hash, k.key, k.value, &k.attrs)
	case flight.Remove:
		s.removeLocked(f.Hash, k.key)
	case flight.ReportLost:
		s.discardLocked(k.key, k.value, lru.Replaced)
	}
	if state.has(isObserved) {
		k.observeLocked(current)
	}
}

func (k *keyLoad[K, V]) observeLocked(current bool) {
	result := &loadResult{flight: &k.flight, began: k.began, superseded: !current}
	switch {
	case k.flight.HasValue():
		k.shard.observeLocked(observe.Loaded, k.key, k.value, &k.attrs, result)
	case k.flight.Load.Failed(), k.flight.Load.Mode() == flight.Refresh && !k.flight.Load.NotFound():
		k.shard.observeLocked(observe.Failed, k.key, *new(V), nil, result)
	default:
		k.shard.observeLocked(observe.NotFound, k.key, *new(V), nil, result)
	}
}

// leave ends the wait of a caller, which has received the result or not. It may lock the shard. If
// nobody has the value and the cache did not take it, its callback is added to later.
func (k *keyLoad[K, V]) leave(received bool, later *callbackQueue) {
	f := &k.flight
	if !f.NeedsLeave(received) {
		return
	}
	unattended := f.Load.Unattended()
	f.Load.Release()
	k.shard.state.lock()
	defer k.shard.state.unlockInto(later)
	if lost := f.Leave(received, unattended); lost {
		k.shard.discardLocked(k.key, k.value, lru.Replaced)
	}
}

// PauseRefresh implements [flight.Owner]. A key that is no longer cached needs no pause.
func (k *keyLoad[K, V]) PauseRefresh() {
	s := k.shard
	s.state.lock()
	defer s.unlock() // Nothing is removed, so this runs no callback.
	if slot, e := s.store.Find(k.flight.Hash, k.key); e != nil {
		s.state.pauseRefreshLocked(slot)
	}
}

func (s *shardState) pauseRefreshLocked(slot uint32) {
	s.readClockLocked()
	s.deadlines.PauseRefresh(slot, clock.After(s.deadlines.Now(), s.cache.refreshPause))
}

// ReportFailure implements [flight.Owner].
func (k *keyLoad[K, V]) ReportFailure(err error) { k.shard.cache.funcs.OnLoadError(k.key, err) }
