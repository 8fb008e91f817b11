package recorder_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

// An HTTP handler that captures a cache, for "curl URL | lrulab curve -". Like that of
// net/http/pprof, it belongs on an address that only operators can reach.
func ExampleCapture() {
	cache, err := concurrent.New[int, int](linkedlist.New, 1000)
	if err != nil {
		log.Fatal(err)
	}
	handler := func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 200*time.Millisecond)
		defer cancel()
		size := func(_, _ int) int { return 8 }
		if err := recorder.Capture(ctx, cache, w, size); err != nil {
			log.Print(err)
		}
	}

	// The program goes on using its cache meanwhile.
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go func() {
		for i := 0; ctx.Err() == nil; i++ {
			cache.GetOrAdd(i%10, i)
			time.Sleep(time.Millisecond)
		}
	}()

	response := httptest.NewRecorder()
	handler(response, httptest.NewRequestWithContext(ctx, http.MethodGet, "/debug/cache", nil))
	t, err := trace.Read(ctx, response.Body, trace.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(t.Capture.Strategy, t.Capture.Capacity)
	// Output: linkedlist 1000
}
