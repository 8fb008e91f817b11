package bench_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

func ExampleRun() {
	keys, err := workload.Loop(1010, 101, 1)
	if err != nil {
		log.Fatal(err)
	}
	results, err := bench.Run(context.Background(), keys, []bench.Entrant[uint64, int]{
		bench.Enter("linkedlist", linkedlist.New[uint64, int], 100),
		bench.Enter("twomap", twomap.New[uint64, int], 100),
	}, bench.Config{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%s: %d hits, up to %d entries\n", r.Name, r.Hits, r.PeakEntries)
	}
	// Output:
	// linkedlist: 0 hits, up to 100 entries
	// twomap: 900 hits, up to 101 entries
}

// known has known costs: a megabyte, and on a fake clock 1 µs a Get and 1 ms for
// the Add of key 7, which is its only allocation. Even keys hit.
type known struct {
	_       [1 << 20]byte
	garbage *[64]byte
}

func (*known) Get(key int) (int, bool) {
	time.Sleep(time.Microsecond)
	return 0, key%2 == 0
}

func (k *known) Add(key, _ int) bool {
	if key == 7 {
		time.Sleep(time.Millisecond)
		k.garbage = new([64]byte)
	}
	return false
}

func TestRunMeasuresKnownCosts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		keys := make([]int, 10_004)
		for i := range keys {
			keys[i] = i
		}
		e := bench.Entrant[int, int]{New: func(int) (bench.Cache[int, int], error) { return new(known), nil }}
		steps := 0
		config := bench.Config{Rounds: 2, Warmup: 4, Progress: func(done, total int) { steps = total - done }}
		r := cachetest.Must(bench.Run(t.Context(), keys, []bench.Entrant[int, int]{e}, config))[0]
		if r.Requests != 10_000 || r.Hits != 5000 || r.NsPerRequest != 1100 || r.Spread != 0 || steps != 0 ||
			r.MaxPause != time.Millisecond || r.P9999Pause != time.Microsecond ||
			r.Bytes < 1<<20 || r.Bytes > 1<<20+1<<14 || r.AllocsPerRequest < 1e-4 || r.AllocsPerRequest > 1e-2 {
			t.Errorf("got %+v", r)
		}
		if quick := cachetest.Must(bench.Footprint(t.Context(), keys, e, config)); quick.Hits != r.Hits || quick.Bytes < 1<<20 {
			t.Errorf("Footprint gave %+v", quick)
		}
	})
}

func TestAllocationElsewhereIsNotWeighed(t *testing.T) {
	kept := make(chan []byte, 10)
	e := bench.Entrant[int, int]{New: func(int) (bench.Cache[int, int], error) {
		// This runs as the cache is dropped, between the two looks at the heap.
		c := new(known)
		runtime.AddCleanup(c, func(size int) { kept <- make([]byte, size) }, 2<<20)
		return c, nil
	}}
	if bytes := cachetest.Must(bench.Footprint(t.Context(), []int{0}, e, bench.Config{})).Bytes; bytes < 1<<20 || bytes > 1<<20+1<<14 {
		t.Errorf("a megabyte weighs %d bytes", bytes)
	}
	runtime.KeepAlive(kept)
}

func TestRunRefuses(t *testing.T) {
	run := func(ctx context.Context, keys []int, capacity int, config bench.Config) error {
		_, err := bench.Run(ctx, keys, []bench.Entrant[int, int]{bench.Enter("list", linkedlist.New[int, int], capacity)}, config)
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, refused := range map[string]bool{
		"no requests":     run(t.Context(), nil, 1, bench.Config{}) != nil,
		"all warm-up":     run(t.Context(), []int{1}, 1, bench.Config{Warmup: 1}) != nil,
		"negative rounds": run(t.Context(), []int{1}, 1, bench.Config{Rounds: -1}) != nil,
		"capacity 0":      errors.Is(run(t.Context(), []int{1}, 0, bench.Config{}), lru.ErrCapacity),
		"cancellation":    errors.Is(run(cancelled, []int{1}, 1, bench.Config{}), context.Canceled),
	} {
		if !refused {
			t.Errorf("%s: no error, or the wrong one", name)
		}
	}
}
