package recorder_test

import (
	"bytes"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

func ExampleCache_WithEvents() {
	inner, err := linkedlist.New[string, int](100)
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	c := recorder.New(inner, &file).WithEvents()
	if _, ok := c.Get("user:42"); !ok {
		c.Add("user:42", 1) // part of the read
	}
	c.Add("user:42", 2)
	c.Remove("user:42")
	if err := c.Flush(); err != nil {
		log.Fatal(err)
	}
	for line := range bytes.Lines(file.Bytes()) {
		event, _, _ := bytes.Cut(line, []byte(`,"time"`))
		fmt.Printf("%s...\n", event)
	}
	// Output:
	// {"key":"user:42","lru_event":"read"...
	// {"key":"user:42","lru_event":"write"...
	// {"key":"user:42","lru_event":"delete"...
}

// serve makes the same calls on any cache, and returns its hits and their record.
func serve(capacity int) (hits int, record []byte) {
	var file bytes.Buffer
	inner := cachetest.Must(expiring.New[int, int](linkedlist.New, capacity, time.Minute))
	r := rand.New(rand.NewPCG(1, 1))
	c := recorder.New(inner, &file).WithEvents()
	for range 200 {
		time.Sleep(time.Duration(r.IntN(3000)) * time.Millisecond)
		key := r.IntN(12)
		switch n := r.IntN(100); {
		case n < 2:
			c.Purge()
		case n < 10:
			c.Remove(key)
		case n < 20:
			c.Add(key, 0)
		case n < 25: // on a key that is only written
			c.RecordWrite(-1, time.Second)
			inner.AddWithTTL(-1, 0, time.Second)
		default:
			if _, ok := c.Get(key); ok {
				hits++
			} else {
				c.Add(key, 0)
			}
		}
	}
	cachetest.Must(0, c.Flush())
	return hits, file.Bytes()
}

// A trace that was recorded around one cache predicts the hits of any other. The stored
// file is such a trace, and must never be changed.
func TestEventsPredictOtherSizes(t *testing.T) {
	stored := cachetest.Must(os.ReadFile("../testdata/stored/recorder-v1/events.jsonl"))
	synctest.Test(t, func(t *testing.T) {
		_, fresh := serve(4)
		for _, record := range [][]byte{fresh, stored} {
			tr := cachetest.Must(trace.Read(t.Context(), bytes.NewReader(record), trace.Options{Times: true}))
			c := cachetest.Must(curve.New(t.Context(), tr, 0))
			for _, capacity := range []int{1, 4, 8, 20} {
				want, _ := serve(capacity)
				got := cachetest.Must(c.Score(t.Context(), curve.Cache{Capacity: capacity, TTL: time.Minute}))
				if got.Hits != want || len(tr.Warnings) > 0 || !tr.Numeric() {
					t.Errorf("capacity %d: %d hits, want %d; %q", capacity, got.Hits, want, tr.Warnings)
				}
			}
		}
	})
}

func TestOnlyReadsAreRecordedWithoutEvents(t *testing.T) {
	var file bytes.Buffer
	c := recorder.New(cachetest.Must(linkedlist.New[int, int](2)), &file)
	c.Get(1)
	c.Add(2, 0)
	c.RecordWrite(3, time.Second)
	c.RecordDelete(3)
	present := c.Remove(2)
	c.Purge()
	err := c.Flush()
	if err != nil || !present || file.String() != `{"key":1}`+"\n" {
		t.Errorf("got %q, %v, %v", &file, present, err)
	}
}

func TestConcurrentAddsThatFillMissesAreNotWrites(t *testing.T) {
	var file bytes.Buffer
	c := recorder.NewHashed(cachetest.Must(concurrent.New[int, int](linkedlist.New, 4)), &file).WithEvents()
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for i := range 2000 {
				if _, ok := c.Get(i % 9); !ok {
					c.Add(i%9, 0)
				}
			}
		})
	}
	wg.Wait()
	cachetest.Must(0, c.Flush())
	tr := cachetest.Must(trace.Read(t.Context(), &file, trace.Options{Times: true}))
	if tr.Requests() != 8000 || tr.Writes != 0 {
		t.Errorf("%d requests and %d writes", tr.Requests(), tr.Writes)
	}
}
