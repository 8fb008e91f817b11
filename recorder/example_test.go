package recorder_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

func ExampleCapture() {
	cache, err := concurrent.New[int, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}

	ctx, stop := context.WithCancel(context.Background())
	r, w := io.Pipe()
	go func() { w.CloseWithError(recorder.Capture(ctx, cache, w, nil)) }()
	file := bufio.NewReader(r)
	if _, err := file.Peek(1); err != nil { // The first byte shows that the capture is running.
		log.Fatal(err)
	}

	// Nothing reads the pipe meanwhile, and yet these calls do not wait.
	for i := range 100 {
		cache.GetOrAdd(i%10, i)
	}
	stop()

	t, err := trace.Read(context.Background(), file, trace.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s scored %d hits in %d requests\n", t.Capture.Strategy, t.Capture.Hits, t.Requests())
	// Output: linkedlist scored 90 hits in 100 requests
}

// An HTTP handler that captures a cache, for "curl URL | lrulab curve -". Like that of
// net/http/pprof, it belongs on an address that only operators can reach.
func ExampleCapture_handler() {
	cache, err := concurrent.New[string, []byte](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	http.HandleFunc("GET /debug/cache", func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), time.Minute)
		defer cancel()
		size := func(_ string, value []byte) int { return len(value) }
		if err := recorder.Capture(ctx, cache, w, size); err != nil {
			log.Print(err)
		}
	})
}
