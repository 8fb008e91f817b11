package recorder_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/capture"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

// startCapture starts a capture in a synctest bubble, and waits until it is running or
// stuck in a write. stop ends it, and returns its error.
func startCapture[K comparable](c lru.Cache[K, int], w io.Writer, size func(K, int) int) (stop func() error) {
	ctx, cancel := context.WithCancel(context.Background())
	result := make(chan error, 1)
	go func() { result <- recorder.Capture(ctx, c, w, size) }()
	synctest.Wait()
	return func() error {
		cancel()
		return <-result
	}
}

// decode returns the events of a capture, and the Reader that has its settings and ending.
func decode(t *testing.T, file []byte) ([]capture.Event, *capture.Reader) {
	t.Helper()
	r, err := capture.NewReader(bytes.NewReader(file))
	var events []capture.Event
	for err == nil {
		var e capture.Event
		if err = r.Next(&e); err == nil {
			events = append(events, e)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return events, r
}

func newSharded(capacity int) *concurrent.Cache[int, int] {
	return cachetest.Must(concurrent.NewSharded[int, int](linkedlist.New, capacity, 4))
}

func valueAsSize(_, value int) int { return value }

// writerFunc adapts a function to io.Writer.
type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestCaptureRecordsEveryCall(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const second = time.Second
		c := cachetest.Must(expiring.New(linkedlist.New, 10, time.Minute, expiring.RefreshAfter[int, int](30*second)))
		loader := func(value int, err error) func(context.Context, int) (int, error) {
			return func(context.Context, int) (int, error) {
				time.Sleep(second)
				return value, err
			}
		}
		c.Add(1, 100)
		time.Sleep(10 * second)
		c.Add(2, 200)
		c.Get(1)

		var file bytes.Buffer
		stop := startCapture(c, &file, valueAsSize)
		c.Get(2)
		c.Get(3)
		c.Peek(2)
		c.AddWithTTL(3, 300, time.Hour)
		c.Remove(3)
		_, _ = c.GetOrLoad(t.Context(), 4, loader(400, nil))
		_, _ = c.GetOrCompute(t.Context(), 5, loader(0, lru.ErrNotFound))
		_, _ = c.GetOrLoad(t.Context(), 5, loader(0, os.ErrClosed))
		time.Sleep(17 * second)
		_, _ = c.GetOrLoad(t.Context(), 1, loader(101, nil))
		time.Sleep(2 * second)
		c.Update(2, func(value int, _ bool) (int, bool) { return value + 1, true })
		c.Purge()
		if err := stop(); err != nil {
			t.Fatal(err)
		}
		c.Get(1)

		got, r := decode(t, file.Bytes())
		numbers := map[uint64]uint64{} // The keys are numbered as they first appear.
		for i, e := range got {
			if numbers[e.Key] == 0 {
				numbers[e.Key] = uint64(len(numbers) + 1)
			}
			got[i].Key = numbers[e.Key]
		}
		want := []capture.Event{
			{Kind: capture.Present, Key: 1, Size: 200, Weight: 200},
			{Kind: capture.Present, Key: 2, Size: 100, Weight: 100, TTL: 50 * second, Refresh: 20 * second},
			{Kind: capture.Read, Key: 1, Hit: true},
			{Kind: capture.Read, Key: 3},
			{Kind: capture.Write, Key: 3, Size: 300, Weight: 300, TTL: time.Hour, OwnTTL: true},
			{Kind: capture.Remove, Key: 3},
			{Kind: capture.Read, Key: 4, WithLoader: true},
			{Kind: capture.Loaded, Time: second, Key: 4, Size: 400, Weight: 400, Duration: second, First: true},
			{Kind: capture.Read, Time: second, Key: 5, WithLoader: true},
			{Kind: capture.NotFound, Time: 2 * second, Key: 5, Duration: second, First: true},
			{Kind: capture.Read, Time: 2 * second, Key: 5, WithLoader: true},
			{Kind: capture.Failed, Time: 3 * second, Key: 5, Duration: second, First: true},
			{Kind: capture.Read, Time: 20 * second, Key: 2, Hit: true, WithLoader: true},
			{Kind: capture.Loaded, Time: 21 * second, Key: 2, Size: 101, Weight: 101, Duration: second, First: true, Background: true},
			{Kind: capture.Update, Time: 22 * second, Key: 1, Size: 201, Weight: 201, TTL: 38 * second},
			{Kind: capture.Purge, Time: 22 * second, Key: 6},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("the events differ (-want +got):\n%s", diff)
		}
		settings := capture.Settings{Strategy: "linkedlist", Capacity: 10, Shards: 1, Expiring: true, TTL: time.Minute, RefreshAfter: 30 * second, Sized: true}
		if r.Settings != settings || r.Ending != capture.Finished {
			t.Errorf("got the settings %+v, and the ending %d", r.Settings, r.Ending)
		}
	})
}

func TestCaptureWithoutSizeUsesTheWeight(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		weighted := cachetest.Must(concurrent.New(linkedlist.New, 10, concurrent.MaxWeight(1000, valueAsSize)))
		for c, want := range map[*concurrent.Cache[int, int]]int64{weighted: 70, newSharded(10): 0} {
			var file bytes.Buffer
			c.Add(1, 70)
			stop := startCapture(c, &file, nil)
			c.Add(2, 70)
			cachetest.Must(0, stop())
			events, r := decode(t, file.Bytes())
			if len(events) != 2 || events[0].Size != want || events[1].Size != want || r.Settings.Sized != (want > 0) {
				t.Errorf("got %+v under %+v, want sizes of %d", events, r.Settings, want)
			}
		}
	})
}

func TestCaptureRefusesOtherCachesAndASecondCapture(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newSharded(10)
		var file bytes.Buffer
		stop := startCapture(c, &file, nil)
		for name, refused := range map[string]lru.Cache[int, int]{
			"a second capture":       c,
			"a strategy":             cachetest.Must(linkedlist.New[int, int](10)),
			"a recorder":             recorder.New(newSharded(10), io.Discard),
			"a type that embeds one": struct{ *concurrent.Cache[int, int] }{newSharded(10)},
			"nil":                    nil,
		} {
			var out bytes.Buffer
			err := recorder.Capture(t.Context(), refused, &out, nil)
			if err == nil || out.Len() > 0 {
				t.Errorf("%s: wrote %d bytes, with the error %v", name, out.Len(), err)
			}
		}
		c.Get(1)
		cachetest.Must(0, stop())
		if events, _ := decode(t, file.Bytes()); len(events) != 1 {
			t.Errorf("the first capture has %d events, want 1", len(events))
		}
		if err := startCapture(c, io.Discard, nil)(); err != nil {
			t.Errorf("a capture after the first has ended: %v", err)
		}
	})
}

func TestCaptureRevealsNoKeyOrValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const value = 0x5ec2e75e
		c := cachetest.Must(concurrent.New[string, int](linkedlist.New, 10))
		c.Add("secret-1", value)
		var hashes []uint64
		for range 2 {
			var file bytes.Buffer
			stop := startCapture(c, &file, nil)
			c.Get("secret-1")
			c.Add("secret-password2", value)
			c.Remove("secret-password2")
			cachetest.Must(0, stop())

			for _, secret := range [][]byte{
				[]byte("secret"),
				fmt.Append(nil, value),
				binary.AppendUvarint(nil, value),
				binary.LittleEndian.AppendUint32(nil, value),
				binary.BigEndian.AppendUint32(nil, value),
			} {
				if bytes.Contains(file.Bytes(), secret) {
					t.Errorf("the file contains %q", secret)
				}
			}
			events, r := decode(t, file.Bytes())
			if !r.Settings.StringKeys || r.Settings.KeyBytes != 12 {
				t.Errorf("got the settings %+v, want string keys of 12 bytes", r.Settings)
			}
			hashes = append(hashes, events[0].Key)
		}
		if hashes[0] == hashes[1] {
			t.Error("a key has the same hash in two captures, so that is not under a seed of their own")
		}
	})
}

func TestEventsOfAQuietCacheReachTheWriter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newSharded(100)
		var file bytes.Buffer
		stop := startCapture(c, &file, nil)
		c.Get(1)
		time.Sleep(time.Minute)
		c.Get(2)
		cachetest.Must(c.Resize(200))
		time.Sleep(time.Second)
		synctest.Wait()
		events, r := decode(t, file.Bytes())
		if len(events) != 2 || events[1].Time != time.Minute || r.Settings.Capacity != 200 {
			t.Errorf("while the capture runs, the file has %+v under %+v", events, r.Settings)
		}
		cachetest.Must(0, stop())
	})
}

func TestCaptureOfGoroutinesAtOnceMatchesTheCounters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newSharded(500)
		var file bytes.Buffer
		stop := startCapture(c, &file, valueAsSize)
		var wg sync.WaitGroup
		for g := range 4 {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(1, uint64(g)))
				for range 10_000 {
					_, _ = c.GetOrCompute(t.Context(), r.IntN(1000), func(_ context.Context, key int) (int, error) { return key, nil })
				}
			})
		}
		wg.Wait()
		cachetest.Must(0, stop())

		events, _ := decode(t, file.Bytes())
		var hits, misses, loads uint64
		for _, e := range events {
			switch {
			case e.Kind == capture.Loaded:
				loads++
			case e.Hit:
				hits++
			default:
				misses++
			}
		}
		stats := c.Stats()
		if hits != stats.Hits || misses != stats.Misses || loads != stats.Loads {
			t.Errorf("recorded %d hits, %d misses and %d loads; the cache counted %+v and %+v", hits, misses, loads, stats, c.LoadStats())
		}
	})
}

// Every request here misses, and stores a value with a size, a weight, a TTL and a load
// time of its own, at a time of its own.
func TestCostliestTrafficTakesAtMost16BytesAnEvent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 1))
		c := cachetest.Must(expiring.New(linkedlist.New, 100, time.Hour,
			concurrent.MaxWeight(1<<30, func(_, value int) int { return 100 + value }),
			expiring.DeadlineFunc(func(_, value int) time.Time { return time.Now().Add(time.Duration(value) * 1234567) })))
		var file bytes.Buffer
		stop := startCapture(c, &file, valueAsSize)
		for key := range 2000 {
			time.Sleep(time.Duration(r.IntN(1e7)))
			_, _ = c.GetOrCompute(t.Context(), key, func(context.Context, int) (int, error) {
				time.Sleep(time.Duration(r.IntN(1e7)))
				return 1 + r.IntN(1e6), nil
			})
		}
		cachetest.Must(0, stop())
		events, _ := decode(t, file.Bytes())
		if len(events) != 4000 || file.Len() > 16*len(events) {
			t.Errorf("%d events took %d bytes", len(events), file.Len())
		}
	})
}

// The framing of the blocks counts for most where there are few events in each.
func TestQuietTrafficTakesAtMost16BytesAnEvent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const requests = 500
		c := newSharded(10)
		var file bytes.Buffer
		stop := startCapture(c, &file, nil)
		for key := range requests {
			time.Sleep(200 * time.Millisecond)
			c.Get(key)
		}
		cachetest.Must(0, stop())
		if file.Len() > 16*requests {
			t.Errorf("%d events took %d bytes", requests, file.Len())
		}
	})
}

func heapBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// checkNoHoles checks the capture of Adds whose sizes count up from 0.
func checkNoHoles(t *testing.T, events []capture.Event) {
	t.Helper()
	var sizes []int64
	for _, e := range events {
		sizes = append(sizes, e.Size)
	}
	slices.Sort(sizes)
	if len(sizes) == 0 || sizes[len(sizes)-1] != int64(len(sizes)-1) {
		t.Errorf("the %d events in the file are not the first ones", len(sizes))
	}
}

// A call that waited for the writer would deadlock the bubble, which fails the test.
func TestHungWriterDelaysNoCallAndBoundsMemory(t *testing.T) {
	const limit = 512 << 10
	recorder.SetBacklogLimit(t, limit)
	synctest.Test(t, func(t *testing.T) {
		c := newSharded(100)
		file := &stalledWriter{release: make(chan struct{})}
		stop := startCapture(c, file, valueAsSize)
		before := heapBytes()
		for i := range 200_000 { // over 6 MB of events
			c.Add(i, i)
		}
		if grown := heapBytes() - before; grown > 2*limit {
			t.Errorf("the heap grew by %d bytes, under a limit of %d", grown, limit)
		}

		synctest.Wait()
		if err := startCapture(c, io.Discard, nil)(); err != nil {
			t.Errorf("the hung capture is still attached: %v", err)
		}
		close(file.release)
		if err := stop(); err == nil || !strings.Contains(err.Error(), "behind") {
			t.Errorf("got the error %v", err)
		}
		events, r := decode(t, file.Bytes())
		checkNoHoles(t, events)
		if r.Ending != capture.FellBehind {
			t.Errorf("got the ending %d", r.Ending)
		}
	})
}

func TestCaptureDetachesFromAHungWriterWhenItsContextEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newSharded(100)
		file := &stalledWriter{release: make(chan struct{})}
		stop := startCapture(c, file, nil)
		c.Get(1)
		var err error
		go func() { err = stop() }()
		synctest.Wait()
		cachetest.Must(0, startCapture(c, io.Discard, nil)())
		c.Get(2)
		close(file.release)
		synctest.Wait()
		if events, _ := decode(t, file.Bytes()); len(events) != 1 || err != nil {
			t.Errorf("got %d events, want 1; the error is %v", len(events), err)
		}
	})
}

func TestSlowWriterDoesNotHoldUpTheError(t *testing.T) {
	recorder.SetBacklogLimit(t, 4<<20)
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 100))
		var file bytes.Buffer
		stop := startCapture(c, writerFunc(func(p []byte) (int, error) {
			time.Sleep(time.Second)
			return file.Write(p)
		}), valueAsSize)
		for i := range 150_000 { // The backlog would take about 25 writes.
			c.Add(i, i)
		}
		began := time.Now()
		err := stop()
		if err == nil || time.Since(began) > 8*time.Second {
			t.Errorf("after %v, got the error %v", time.Since(began), err)
		}
		events, _ := decode(t, file.Bytes())
		checkNoHoles(t, events)
	})
}

func TestFailingWriterEndsTheCapture(t *testing.T) {
	for _, failure := range []error{os.ErrClosed, nil} {
		synctest.Test(t, func(t *testing.T) {
			const room = 100_000
			c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 100))
			var file bytes.Buffer
			disk := writerFunc(func(p []byte) (int, error) {
				n, _ := file.Write(p[:min(len(p), room-file.Len())])
				if n < len(p) {
					return n, failure
				}
				return n, nil
			})
			result := make(chan error)
			go func() { result <- recorder.Capture(t.Context(), c, disk, valueAsSize) }()
			synctest.Wait()
			for i := range 30_000 {
				c.Add(i, i)
			}
			err := <-result // without the context having ended
			if failure != nil && !errors.Is(err, failure) || failure == nil && !errors.Is(err, io.ErrShortWrite) {
				t.Errorf("got the error %v from a writer that returned %v", err, failure)
			}
			events, _ := decode(t, file.Bytes())
			checkNoHoles(t, events)
			cachetest.Must(0, startCapture(c, io.Discard, nil)())
		})
	}
}

func TestBadSizeEndsOnlyTheCapture(t *testing.T) {
	for want, bad := range map[string]func() int{
		"negative": func() int { return -1 },
		"no size":  func() int { panic("no size") },
	} {
		for _, atStart := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 100))
				fill := func() {
					for i := range 10 {
						c.Add(i, i)
					}
				}
				if atStart {
					fill()
				}
				var file bytes.Buffer
				stop := startCapture(c, &file, func(_, value int) int {
					if value == 5 {
						return bad()
					}
					return value
				})
				fill()
				err := stop()
				if err == nil || !strings.Contains(err.Error(), want) || c.Len() != 10 {
					t.Errorf("got the error %v, and %d entries", err, c.Len())
				}
				if events, r := decode(t, file.Bytes()); len(events) != 5 || r.Ending != capture.Aborted {
					t.Errorf("got %d events, want 5; the ending is %d", len(events), r.Ending)
				}
			})
		}
	}
}
