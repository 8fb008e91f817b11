package flight_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/flight"
)

var errBackendDown = errors.New("the backend is down")

// owner is a [flight.Owner] that records its calls.
type owner struct {
	flight flight.Flight
	key    int

	pausePanics bool // as it does if a third-party cache panics

	mu       sync.Mutex // guards the fields below
	pauses   int
	failures []error
}

func (o *owner) PauseRefresh() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.pauses++
	if o.pausePanics {
		panic("the pause failed")
	}
}

func (o *owner) ReportFailure(err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.failures = append(o.failures, err)
}

func (o *owner) calls() (pauses int, failures []error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.pauses, o.failures
}

// shard does for a Table what the engine does. Its hash gives two keys the same value.
type shard struct {
	group flight.Group
	table flight.Table
}

func hashOf(key int) uint32 { return uint32(key / 2) }

func (s *shard) find(key int) *flight.Flight {
	return s.table.Find(hashOf(key), func(o flight.Owner) bool { return o.(*owner).key == key })
}

func (s *shard) addFlight(l *flight.Load, key int) *owner {
	o := &owner{key: key}
	s.table.Start(&o.flight, l, o, hashOf(key), s.find(key))
	return o
}

// start registers a load of one key.
func (s *shard) start(ctx context.Context, mode flight.Mode, key int) *owner {
	l := new(flight.Load)
	l.Init(ctx, &s.group, mode)
	return s.addFlight(l, key)
}

// finish runs a loader that returns err, or else finds a value, and completes the flight.
func (s *shard) finish(o *owner, err error) flight.Action {
	o.flight.Load.Run(func(context.Context) error {
		o.flight.Found = err == nil
		return err
	})
	return s.table.Complete(&o.flight)
}

// The number of loads rises and falls, so that the table grows and shrinks.
func TestTableAgainstModel(t *testing.T) {
	const keys = 150
	r := rand.New(rand.NewPCG(1, 1))
	var s shard
	var running []*owner
	var registered [keys][]*owner // for each key, oldest first

	for step := range 8000 {
		key := r.IntN(keys)
		startsOf100 := []int{75, 20}[step/500%2]
		switch n := r.IntN(100); {
		case n < startsOf100:
			o := s.start(t.Context(), flight.Refresh, key)
			running = append(running, o)
			registered[key] = append(registered[key], o)
		case n < 95 && len(running) > 0:
			i := r.IntN(len(running))
			o := running[i]
			running = slices.Delete(running, i, i+1)
			err := []error{nil, lru.ErrNotFound, errBackendDown}[r.IntN(3)]
			var want flight.Action
			registered[o.key], want = completeInModel(registered[o.key], o, err)
			if got := s.finish(o, err); got != want {
				t.Fatalf("step %d: after %v, Complete gave action %d, want %d", step, err, got, want)
			}
		case step%100 == 0:
			s.table.InvalidateAll()
			registered = [keys][]*owner{}
		case len(registered[key]) > 0:
			s.table.Invalidate(s.find(key))
			registered[key] = nil
		}

		keysInFlight := 0
		for key, flights := range registered {
			var want *flight.Flight
			if len(flights) > 0 {
				want = &flights[len(flights)-1].flight
				keysInFlight++
			}
			if s.find(key) != want {
				t.Fatalf("step %d: Find does not give the newest of the %d flights of key %d", step, len(flights), key)
			}
		}
		if got := len(s.table.Newest()); got != keysInFlight || s.table.Empty() != (keysInFlight == 0) {
			t.Fatalf("step %d: the table has %d keys and Empty is %t, want %d keys", step, got, s.table.Empty(), keysInFlight)
		}
	}
}

// completeInModel returns the flights of a key that stay registered when that of o ends in
// err, and what to do with its result. Nobody waits for it.
func completeInModel(registered []*owner, o *owner, err error) ([]*owner, flight.Action) {
	i := slices.Index(registered, o)
	switch {
	case i < 0 && err == nil:
		return registered, flight.ReportLost
	case i < 0:
		return registered, flight.Ignore
	case err == nil:
		return registered[i+1:], flight.Store
	case errors.Is(err, lru.ErrNotFound):
		return registered[i+1:], flight.Remove
	}
	return slices.Delete(registered, i, i+1), flight.Ignore
}

func TestSupersededValueIsLostOnlyIfNoWaiterReceivesIt(t *testing.T) {
	for _, received := range [][2]bool{{false, false}, {true, false}, {false, true}} {
		var s shard
		o := s.start(t.Context(), flight.InGoroutine, 1)
		f := &o.flight
		f.Join()
		s.table.Invalidate(f)
		if action := s.finish(o, nil); action != flight.Ignore || !f.NeedsLeave(true) {
			t.Fatalf("with two waiters, Complete gave action %d", action)
		}
		lostAtFirst := f.Leave(received[0], false)
		lostAtLast := f.Leave(received[1], false)
		if lostAtFirst || lostAtLast != (received == [2]bool{}) {
			t.Errorf("received %v: Leave reported %t and %t", received, lostAtFirst, lostAtLast)
		}
	}
}

func TestFlightIsPrivateUnlessJoined(t *testing.T) {
	for _, joined := range []bool{false, true} {
		var s shard
		o := s.start(t.Context(), flight.InCaller, 1)
		if joined {
			o.flight.Join()
		}
		s.finish(o, nil)
		if o.flight.Private() == joined {
			t.Errorf("joined is %t, and so is Private", joined)
		}
	}
}

func TestDesertedRefreshIsCancelledByTheNextLoad(t *testing.T) {
	var s shard
	f := &s.start(t.Context(), flight.Refresh, 1).flight
	f.Load.Run(func(ctx context.Context) error {
		// A miss joins the refresh, and gives up.
		f.Join()
		unattended := f.Load.Unattended()
		f.Load.Release()
		f.Leave(false, unattended)
		if f.InProgress() || f.Join() || ctx.Err() != nil {
			t.Errorf("the deserted refresh can be joined, or its context has ended: %v", ctx.Err())
		}
		s.start(t.Context(), flight.InGoroutine, 1)
		if ctx.Err() == nil {
			t.Error("the refresh goes on beside the new load")
		}
		return nil
	})
}
