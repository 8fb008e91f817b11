package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

// The section capture measures what recorder.Capture costs a sharded cache around
// linkedlist.

const captureCapacity = 6000

func runCapture(out *results) {
	timeCapturedHits(out)
	summary := out.summary("A capture to a file, at 95% hits", "calls")
	measureCaptureFile(summary, "`Get` and `Add`", func(c shardedCache) client[uint64] { return getAndAdd("", c) })
	measureCaptureFile(summary, "`GetOrCompute`", func(c shardedCache) client[uint64] { return readThrough("", c.GetOrCompute) })
}

// timeCapturedHits times two caches side by side, of which one is being captured.
// The capture's own goroutine shares the cores with the callers, so its work counts.
func timeCapturedHits(out *results) {
	summary := out.summary("A hit during a capture", "wrapper, goroutines")

	// The laps are long, so that each has its share of the capture's writes.
	const lap = 1 << 20
	keys := hotSet("100% hits", 2, 0).keys(shortestLap+*rounds*lap, captureCapacity)
	s := sequence[uint64]{keys: keys, warmup: shortestLap, lap: lap}

	for _, wrapper := range []struct {
		name     string
		newCache func() shardedCache
	}{
		{"`concurrent`", func() shardedCache {
			return must(concurrent.NewSharded[uint64, uint64](linkedlist.New, captureCapacity, 0))
		}},
		{"`expiring`", func() shardedCache { return newExpiringList(captureCapacity) }},
	} {
		for _, goroutines := range []int{1, 2} {
			captured := wrapper.newCache()
			capture := startCapture(captured, io.Discard)
			clients := []client[uint64]{getAndAdd("plain", wrapper.newCache()), getAndAdd("captured", captured)}
			result := timeClients(clients, s, goroutines)
			check(capture.stop())

			row := fmt.Sprintf("%s, %d", wrapper.name, goroutines)
			summary.add(row, "no capture", result.fastest("plain"), asTime)
			summary.add(row, "during one", result.fastest("captured"), asTime)
			summary.add(row, "times as long", result.fastest("captured")/result.fastest("plain"), asRatio)
			summary.add(row, "round trip between cores", float64(coreRoundTrip()), asTime)
		}
	}
}

// measureCaptureFile finds a rate of requests that a capture keeps up with. It
// starts with as many as one goroutine can make, and halves the rate each time
// that the capture falls behind.
func measureCaptureFile(summary *table, row string, newClient func(shardedCache) client[uint64]) {
	// These events are three times as many as a capture can hold in memory, so it
	// cannot pass by falling slowly behind.
	const requests = 12 << 20
	const slowestRate = 500_000
	keys := mostHits.sequence(captureCapacity, 1).keys

	for limit := 64e6; limit >= slowestRate; limit /= 2 {
		cache := newExpiringList(captureCapacity)
		file := must(os.CreateTemp("", "capture"))
		capture := startCapture(cache, file)
		start := time.Now()
		hits := sendPaced(newClient(cache), keys, requests, limit)
		err := capture.stop()
		rate := requests / time.Since(start).Seconds()
		check(file.Close())
		check(os.Remove(file.Name()))
		if err != nil {
			log.Printf("at up to %s requests a second: %v", comma(int(limit)), err)
			continue
		}

		// Each request is a read, and each miss is also a write or a load.
		events := 2*requests - hits
		summary.add(row, "bytes an event", float64(capture.written)/float64(events), asTenths)
		summary.add(row, "requests a second", rate, asMillions)
		return
	}
	log.Fatalf("a capture cannot keep up with %s requests a second", comma(slowestRate))
}

// sendPaced makes so many requests, going through keys again and again, at no
// more than perSecond. It returns the hits.
func sendPaced(c client[uint64], keys []uint64, requests int, perSecond float64) (hits int) {
	chunks := slices.Collect(slices.Chunk(keys, chunk))
	start := time.Now()
	for i := range requests / chunk {
		hits += c.request(chunks[i%len(chunks)])
		due := time.Duration(float64((i+1)*chunk) / perSecond * float64(time.Second))
		time.Sleep(due - time.Since(start))
	}
	return hits
}

// A runningCapture is a call of recorder.Capture in another goroutine. It is also
// the writer of that call, which passes the bytes on to out.
type runningCapture struct {
	out      io.Writer
	written  int    // Only the capture's goroutine uses it until stop has returned.
	attached func() // tells startCapture that the header was written
	cancel   func()
	result   chan error
}

// startCapture returns once the capture is attached to the cache.
func startCapture(cache lru.Cache[uint64, uint64], out io.Writer) *runningCapture {
	ctx, cancel := context.WithCancel(context.Background())
	attached := make(chan struct{})
	c := &runningCapture{
		out:      out,
		attached: sync.OnceFunc(func() { close(attached) }),
		cancel:   cancel,
		result:   make(chan error, 1),
	}
	go func() { c.result <- recorder.Capture(ctx, cache, c, weightOf[uint64]) }()
	select {
	case <-attached:
	case err := <-c.result:
		log.Fatalf("the capture did not start: %v", err)
	}
	return c
}

func (c *runningCapture) Write(p []byte) (int, error) {
	c.attached()
	n, err := c.out.Write(p)
	c.written += n
	return n, err
}

// stop ends the capture, waits until it has written everything, and returns its error.
func (c *runningCapture) stop() error {
	c.cancel()
	return <-c.result
}
