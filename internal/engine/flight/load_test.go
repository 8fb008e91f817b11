package flight_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/flight"
)

// runInGoroutine runs the load of o as the engine does. The test must not touch the table
// until that ends or blocks.
func (s *shard) runInGoroutine(o *owner, fetch func(context.Context) error) {
	l := o.flight.Load
	go func() {
		defer l.Exit()
		defer l.ReportFailure()
		defer s.table.Complete(&o.flight)
		l.Run(fetch)
	}()
	synctest.Wait()
}

// outcomeOf returns the text of wait's error or panic.
func outcomeOf(ctx context.Context, wait func(context.Context) error) (text string) {
	defer func() {
		if p := recover(); p != nil {
			text = fmt.Sprint("panic: ", p)
		}
	}()
	return fmt.Sprint(wait(ctx))
}

func TestEveryWayForALoadToEnd(t *testing.T) {
	tests := []struct {
		name        string
		fetch       func(context.Context) error
		wantWait    string
		wantFailure string // a part of the error that is reported, or "" for no failure
	}{
		{"success", func(context.Context) error { return nil }, "<nil>", ""},
		{"not found", func(context.Context) error { return fmt.Errorf("row 1: %w", lru.ErrNotFound) }, "<nil>", ""},
		{"error", func(context.Context) error { return errBackendDown }, "<nil>", "the backend is down"},
		{"panic", func(context.Context) error { panic("boom") }, "panic: boom", "load_test.go"},
		{"Goexit", func(context.Context) error {
			runtime.Goexit()
			return nil
		}, "<nil>", "runtime.Goexit"},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var s shard
				s.group.ReportsFailures = true
				o := s.start(t.Context(), flight.InGoroutine, 1)
				l := o.flight.Load
				o.flight.Join()
				s.runInGoroutine(o, tt.fetch)

				starter, joiner := outcomeOf(t.Context(), l.Wait), outcomeOf(t.Context(), o.flight.Wait)
				if starter != tt.wantWait || joiner != tt.wantWait {
					t.Errorf("the waits gave %q and %q, want %q", starter, joiner, tt.wantWait)
				}
				if l.NotFound() != (tt.name == "not found") {
					t.Errorf("NotFound is %t", l.NotFound())
				}
				wantFailures := min(len(tt.wantFailure), 1)
				_, failures := o.calls()
				if l.Failed() != (wantFailures == 1) || s.group.Failures() != uint64(wantFailures) || len(failures) != wantFailures {
					t.Fatalf("Failed is %t, with %d failures counted and %v reported", l.Failed(), s.group.Failures(), failures)
				}
				if !strings.Contains(fmt.Sprint(failures), tt.wantFailure) {
					t.Errorf("the failure is %v, want one with %q", failures, tt.wantFailure)
				}
			})
		})
	}
}

func TestContextEndsWithTheLastHold(t *testing.T) {
	type tag struct{}
	for _, timeout := range []time.Duration{0, time.Hour} {
		var s shard
		s.group.Timeout = timeout
		callers, cancel := context.WithCancel(context.WithValue(t.Context(), tag{}, 1))
		f := &s.start(callers, flight.InGoroutine, 1).flight
		f.Load.Run(func(ctx context.Context) error {
			f.Join()
			cancel()
			f.Load.Release()
			if _, hasDeadline := ctx.Deadline(); ctx.Err() != nil || ctx.Value(tag{}) != 1 || hasDeadline != (timeout > 0) {
				t.Errorf("with one waiter left: Err is %v, the value %v, and it has a deadline: %t", ctx.Err(), ctx.Value(tag{}), hasDeadline)
			}
			f.Load.Release()
			<-ctx.Done()
			if !errors.Is(ctx.Err(), context.Canceled) || f.InProgress() || f.Join() {
				t.Errorf("with no waiter left, Err is %v, or the load can be joined", ctx.Err())
			}
			return nil
		})
	}
}

func TestCallerGone(t *testing.T) {
	for _, mode := range []flight.Mode{flight.InCaller, flight.InGoroutine} {
		for _, cancelled := range []bool{false, true} {
			var s shard
			ctx, cancel := context.WithCancel(t.Context())
			o := s.start(ctx, mode, 1)
			if cancelled {
				cancel()
			}
			s.finish(o, errBackendDown)
			cancel()
			if got := o.flight.Load.CallerGone(); got != (cancelled && mode == flight.InCaller) {
				t.Errorf("mode %d, cancelled %t: CallerGone is %t", mode, cancelled, got)
			}
		}
	}
}

func TestTimeoutIsRecordedOnceAndFreesTheWaiters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s shard
		s.group.Timeout = time.Second
		s.group.MaxRefreshes = 1
		s.group.ReportsFailures = true
		s.group.AdmitRefresh()
		o := s.start(t.Context(), flight.Refresh, 1)
		o.flight.Join()
		began := time.Now()
		s.runInGoroutine(o, func(ctx context.Context) error {
			<-ctx.Done()
			if !errors.Is(ctx.Err(), context.DeadlineExceeded) {
				t.Errorf("the loader's context ended in %v", ctx.Err())
			}
			time.Sleep(time.Minute)
			return errBackendDown
		})

		err := o.flight.Wait(t.Context())
		if !errors.Is(err, context.DeadlineExceeded) || time.Since(began) != time.Second {
			t.Errorf("the wait ended in %v after %v", err, time.Since(began))
		}
		if o.flight.InProgress() || o.flight.Join() {
			t.Error("the load can be joined after its timeout")
		}
		if s.group.AdmitRefresh() {
			t.Error("the refresh gave up its place before its loader returned")
		}

		time.Sleep(time.Hour)
		pauses, failures := o.calls()
		if s.group.Failures() != 1 || pauses != 1 || len(failures) != 1 || !errors.Is(failures[0], context.DeadlineExceeded) {
			t.Errorf("%d failures were counted, with %d pauses, and %v reported", s.group.Failures(), pauses, failures)
		}
		if !s.group.AdmitRefresh() || s.group.Refreshes() != 2 {
			t.Errorf("no refresh is admitted afterwards, or %d are counted", s.group.Refreshes())
		}
	})
}

func TestFailedBatchCountsOnceAndTellsEveryKey(t *testing.T) {
	var s shard
	s.group.MaxRefreshes = 1
	s.group.ReportsFailures = true
	s.group.AdmitRefresh()
	first := s.start(t.Context(), flight.Refresh, 1)
	l := first.flight.Load
	owners := []*owner{first, s.addFlight(l, 2), s.addFlight(l, 3)}
	l.Run(func(context.Context) error { return errBackendDown })
	for _, o := range owners {
		s.table.Complete(&o.flight)
	}
	l.ReportFailure()

	for _, o := range owners {
		pauses, failures := o.calls()
		if pauses != 1 || len(failures) != 1 || o.flight.First() != (o == first) {
			t.Errorf("key %d: %d pauses, the failures %v, and First is %t", o.key, pauses, failures, o.flight.First())
		}
	}
	if s.group.Failures() != 1 || !s.table.Empty() {
		t.Errorf("%d failures, and Empty is %t", s.group.Failures(), s.table.Empty())
	}
}

func TestRefreshIsCleanedUpIfItsPausePanics(t *testing.T) {
	for _, timeout := range []time.Duration{0, time.Second, time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			var s shard
			s.group.MaxRefreshes = 1
			s.group.Timeout = timeout
			s.group.AdmitRefresh()
			o := s.start(t.Context(), flight.Refresh, 1)
			o.pausePanics = true

			contexts := make(chan context.Context, 1)
			s.runInGoroutine(o, func(ctx context.Context) error {
				contexts <- ctx
				time.Sleep(time.Minute)
				return errBackendDown
			})
			time.Sleep(2 * time.Minute)

			if ctx := <-contexts; ctx.Err() == nil {
				t.Errorf("timeout %v: the loader's context has not ended", timeout)
			}
			if !s.group.AdmitRefresh() {
				t.Errorf("timeout %v: the refresh still counts against the limit", timeout)
			}
		})
	}
}
