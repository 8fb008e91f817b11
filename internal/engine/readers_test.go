package engine

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/twomap"
)

// wide is a value that cannot be written in one step.
type wide [8]int

// calmCache returns a cache of one shard, whose readers need no lock for key 0.
func calmCache(t *testing.T) (*Cache[int, wide], *shard[int, wide]) {
	c := cachetest.Must(New(twomap.New, &Config[int, wide]{Capacity: 200, Shards: 1}))
	c.Add(0, wide{})
	for range calmRun {
		c.Get(0)
	}
	if c.shards[0].core.flags.Load() != biased {
		t.Fatal("a calm run did not set the bias")
	}
	return c, c.shards[0]
}

func TestSharedHitTakesNoLock(t *testing.T) {
	c, s := calmCache(t)
	s.core.mu.Lock()
	_, hit := c.Get(0)
	_, missed := c.Get(1)
	s.core.mu.Unlock()
	if want := (lru.Stats{Hits: calmRun + 1, Misses: 1}); !hit || missed || c.Whole.Stats() != want {
		t.Errorf("got %t, %t and %+v", hit, missed, c.Whole.Stats())
	}
}

func TestWriterWaitsForAReaderAndTurnsNewOnesBack(t *testing.T) {
	c, s := calmCache(t)
	seat := c.Whole.readers.enter(s.core.id)
	var left atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		if c.Add(0, wide{1}); !left.Load() {
			t.Error("the writer came in beside a reader")
		}
	})
	for s.core.flags.Load() != 0 {
		runtime.Gosched()
	}
	if _, _, done := s.read(c.hasher.Sum(0), 0, asGet); done {
		t.Error("a reader came in after the writer")
	}
	time.Sleep(10 * time.Millisecond) // for a writer who would not wait
	left.Store(true)
	seat.shard.Store(0)
	wg.Wait()
}

// The writer only ends if constant readers cannot starve it. It waits for the bias
// before each write, so every one of them has to revoke it.
func TestReadersBesideAWriter(t *testing.T) {
	c, s := calmCache(t)
	var stop atomic.Bool
	var gets atomic.Uint64
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for last := 0; !stop.Load(); runtime.Gosched() {
				for range 100 {
					v, ok := c.Get(0)
					if ok && (v[0] != v[7] || v[0] < last) {
						t.Errorf("got %v after %d", v, last)
					}
					last = max(last, v[0])
				}
				gets.Add(100)
			}
		})
	}
	for i := range cachetest.Length(1500, 10_000) {
		for s.core.flags.Load()&biased == 0 {
			runtime.Gosched()
		}
		switch c.Add(i+1, wide{}); i % 500 { // which grows the table, and ends rounds
		case 450:
			cachetest.Must(c.Whole.Resize(201 + i/500))
		case 499:
			c.Whole.Purge()
		}
		c.Add(0, wide{i, i, i, i, i, i, i, i})
	}
	stop.Store(true)
	wg.Wait()
	if got := c.Whole.Stats(); got.Hits+got.Misses != gets.Load()+calmRun {
		t.Errorf("%d calls, and %+v", gets.Load()+calmRun, got)
	}
}

func TestShardsAndSeatsFillWholeCacheLines(t *testing.T) {
	if keyhash.Size[uintptr]() != 8 {
		t.Skip("laid out for 64-bit machines")
	}
	if shard, seat := keyhash.Size[shard[string, wide]](), keyhash.Size[seat](); shard != 256 || seat != 64 {
		t.Errorf("a shard takes %d bytes, and a seat %d", shard, seat)
	}
}
