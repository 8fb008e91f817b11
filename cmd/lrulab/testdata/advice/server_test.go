// Package advice is the program that TestPrintedLinesHoldOnFreshTraffic pastes lrulab's
// lines of Go into. It uses them as a server would, with real keys and values.
package advice

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
)

// cache is what both wrappers offer.
type cache interface {
	lru.Cache[string, []byte]
	GetOrLoad(ctx context.Context, key string, load func(context.Context, string) ([]byte, error)) ([]byte, error)
}

// These types are the same as those in advice_test.go.
type (
	event struct {
		Op, Key string
		Size    int
	}
	trial struct {
		Line      int    // an index into lines, which is generated
		Traffic   string // a JSON file of events
		Warmup    int    // events
		ValueSize *int   // in place of the events' sizes
		Load      bool   // read through GetOrLoad
	}
	outcome struct {
		Requests, Hits int
		Heap           int64
	}
)

const eventsPerSecond = 100

func TestTrials(t *testing.T) {
	var outcomes []outcome
	traffic := map[string][]event{}
	for _, tr := range readJSON[[]trial](t, "trials.json") {
		if traffic[tr.Traffic] == nil {
			traffic[tr.Traffic] = readJSON[[]event](t, tr.Traffic)
		}
		synctest.Test(t, func(t *testing.T) { outcomes = append(outcomes, run(t, tr, traffic[tr.Traffic])) })
	}
	text, err := json.Marshal(outcomes)
	if err == nil {
		err = os.WriteFile("outcomes.json", text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func readJSON[T any](t *testing.T, path string) (v T) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &v)
	}
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func run(t *testing.T, tr trial, events []event) (o outcome) {
	c, err := lines[tr.Line]()
	if err != nil {
		t.Fatal(err)
	}
	peak := 0
	play := func(i int) (hit bool) {
		if i > 0 && i%eventsPerSecond == 0 {
			time.Sleep(time.Second)
		}
		e := events[i]
		if tr.ValueSize != nil {
			e.Size = *tr.ValueSize
		}
		return serve(t.Context(), c, e, tr.Load)
	}
	for i, e := range events {
		hit := play(i)
		if i%16 == 0 {
			peak = max(peak, c.Len())
		}
		if e.Op == "get" && i >= tr.Warmup {
			o.Requests++
			if hit {
				o.Hits++
			}
		}
	}
	// The report gives the peak, and a strategy that evicts in batches is often far below it.
	for i := 0; i < len(events) && c.Len() < peak*95/100; i++ {
		play(i)
	}
	withCache := liveHeap()
	runtime.KeepAlive(c)
	o.Heap = withCache - liveHeap()
	runtime.KeepAlive(events)
	return o
}

func serve(ctx context.Context, c cache, e event, load bool) (hit bool) {
	key := strings.Clone(e.Key) // Each request to a server has its own.
	switch {
	case e.Op == "del":
		c.Remove(key)
	case e.Op == "set":
		c.Add(key, make([]byte, e.Size))
	case load:
		hit = c.Contains(key)
		if _, err := c.GetOrLoad(ctx, key, func(context.Context, string) ([]byte, error) { return make([]byte, e.Size), nil }); err != nil {
			panic(fmt.Sprint("the load failed: ", err))
		}
		synctest.Wait() // for any refresh
	default:
		_, hit = c.Get(key)
		if !hit {
			c.Add(key, make([]byte, e.Size))
		}
	}
	return hit
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}
