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
	results, err := bench.Run(context.Background(), keys, []bench.Entrant[uint64, uint64]{
		bench.Enter("linkedlist", linkedlist.New[uint64, uint64], 100),
		bench.Enter("twomap", twomap.New[uint64, uint64], 100),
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

// fixedCosts is a fake cache whose measurements are known. It takes a megabyte. On
// virtual time, a Get takes 1 µs, and the Add of key 7 takes 1 ms and makes the only
// allocation. Even keys hit.
type fixedCosts struct {
	_       [1 << 20]byte
	garbage *[64]byte
}

func (*fixedCosts) Get(key uint64) (uint64, bool) {
	time.Sleep(time.Microsecond)
	return 0, key%2 == 0
}

func (k *fixedCosts) Add(key, _ uint64) bool {
	if key == 7 {
		time.Sleep(time.Millisecond)
		k.garbage = new([64]byte)
	}
	return false
}

func TestRunMeasuresKnownCosts(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the performance counter does not follow virtual time")
	}
	synctest.Test(t, func(t *testing.T) {
		keys := make([]uint64, 10_004)
		for i := range keys {
			keys[i] = uint64(i)
		}
		e := bench.Entrant[uint64, uint64]{New: func(int) (bench.Cache[uint64, uint64], error) { return new(fixedCosts), nil }}
		stepsLeft := 0
		config := bench.Config{Rounds: 2, Warmup: 4, Progress: func(done, total int) { stepsLeft = total - done }}
		r := cachetest.Must(bench.Run(t.Context(), keys, []bench.Entrant[uint64, uint64]{e}, config))[0]
		if r.Requests != 10_000 || r.Hits != 5000 || r.NsPerRequest != 1100 || r.Spread != 0 || stepsLeft != 0 ||
			r.MaxPause != time.Millisecond || r.P9999Pause != time.Microsecond ||
			r.Bytes < 1<<20 || r.Bytes > 1<<20+1<<14 || r.AllocsPerRequest < 1e-4 || r.AllocsPerRequest > 1e-2 {
			t.Errorf("got %+v", r)
		}
		if quick := cachetest.Must(bench.Footprint(t.Context(), keys, e, config)); quick.Hits != r.Hits || quick.Bytes < 1<<20 {
			t.Errorf("Footprint gave %+v", quick)
		}
	})
}

func TestAllocationElsewhereIsNotCounted(t *testing.T) {
	kept := make(chan []byte, 10)
	e := bench.Entrant[uint64, uint64]{New: func(int) (bench.Cache[uint64, uint64], error) {
		// This runs as the cache is dropped, between the two readings of the heap.
		c := new(fixedCosts)
		runtime.AddCleanup(c, func(size int) { kept <- make([]byte, size) }, 2<<20)
		return c, nil
	}}
	if bytes := cachetest.Must(bench.Footprint(t.Context(), []uint64{0}, e, bench.Config{})).Bytes; bytes < 1<<20 || bytes > 1<<20+1<<14 {
		t.Errorf("a megabyte measures %d bytes", bytes)
	}
	runtime.KeepAlive(kept)
}

func TestRunRefusesBadInput(t *testing.T) {
	run := func(ctx context.Context, keys []uint64, capacity int, config bench.Config) error {
		_, err := bench.Run(ctx, keys, []bench.Entrant[uint64, uint64]{bench.Enter("list", linkedlist.New[uint64, uint64], capacity)}, config)
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, refused := range map[string]bool{
		"no requests":     run(t.Context(), nil, 1, bench.Config{}) != nil,
		"all warm-up":     run(t.Context(), []uint64{1}, 1, bench.Config{Warmup: 1}) != nil,
		"negative rounds": run(t.Context(), []uint64{1}, 1, bench.Config{Rounds: -1}) != nil,
		"capacity 0":      errors.Is(run(t.Context(), []uint64{1}, 0, bench.Config{}), lru.ErrCapacity),
		"cancellation":    errors.Is(run(cancelled, []uint64{1}, 1, bench.Config{}), context.Canceled),
	} {
		if !refused {
			t.Errorf("%s: no error, or the wrong one", name)
		}
	}
}
