package bench_test

import (
	"testing"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestGoroutinesMakeEveryRequestOnce(t *testing.T) {
	const requests, warmup = 10_001, 100
	var last *concurrent.Cache[uint64, uint64]
	entrant := bench.Entrant[uint64, uint64]{Capacity: warmup, New: func(n int) (bench.Cache[uint64, uint64], error) {
		last = cachetest.Must(concurrent.New[uint64, uint64](linkedlist.New, n))
		return last, nil
	}}
	keys := cachetest.Must(workload.Loop(requests, warmup, 1))
	r := cachetest.Must(bench.Run(t.Context(), keys, []bench.Entrant[uint64, uint64]{entrant}, bench.Config{Rounds: 1, Warmup: warmup, Goroutines: 5}))[0]
	if s := last.Stats(); r.Hits != requests-warmup || r.PeakEntries != warmup || s.Hits+s.Misses != requests {
		t.Errorf("got %+v, and the cache counted %+v", r, s)
	}
}
