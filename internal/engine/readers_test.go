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

// wideValue cannot be written in one step, so a reader beside a writer would see a mixture.
type wideValue [8]int

// biasedCache returns a cache of one shard whose readers need no lock for key 0, and the
// number of hits that this took.
func biasedCache(t *testing.T) (c *Cache[int, wideValue], s *shard[int, wideValue], hits uint64) {
	c = cachetest.Must(New(twomap.New, &Config[int, wideValue]{Capacity: 200, Shards: 1}))
	c.AddValue(0, wideValue{})
	for range creditsForBias {
		c.GetValue(0)
	}
	if !c.shards[0].state.bias.Enabled() {
		t.Fatal("a run of read-only hits did not enable the bias")
	}
	return c, c.shards[0], uint64(creditsForBias)
}

func TestSharedHitTakesNoLock(t *testing.T) {
	c, s, hits := biasedCache(t)
	s.state.mu.Lock()
	_, foundPresent := c.GetValue(0)
	_, foundAbsent := c.GetValue(1)
	s.state.mu.Unlock()
	want := lru.Stats{Hits: hits + 1, Misses: 1}
	if got := c.State.Stats(); !foundPresent || foundAbsent || got != want {
		t.Errorf("got %t, %t and %+v", foundPresent, foundAbsent, got)
	}
}

func TestWriterWaitsForAReaderAndTurnsNewOnesBack(t *testing.T) {
	c, s, _ := biasedCache(t)
	seat := s.state.beginSharedRead()
	var readerLeft atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		c.AddValue(0, wideValue{1})
		if !readerLeft.Load() {
			t.Error("the writer came in beside a reader")
		}
	})
	for s.state.bias.Enabled() {
		runtime.Gosched()
	}
	if _, _, done := s.readShared(c.hasher.Sum(0), 0, forGet, nil); done {
		t.Error("a reader came in after the writer")
	}
	time.Sleep(10 * time.Millisecond) // A writer that does not wait finishes meanwhile.
	readerLeft.Store(true)
	seat.EndRead()
	wg.Wait()
}

// A reader that skipped the lock would otherwise see an entry after the moment of a Purge.
func TestReaderTurnsBackWhileATaskWaits(t *testing.T) {
	c, s, _ := biasedCache(t)
	s.state.mu.Lock() // This keeps Purge from making its visit.
	var wg sync.WaitGroup
	wg.Go(c.State.Purge)
	for c.State.task.id.Load() == 0 {
		runtime.Gosched()
	}
	if _, _, done := s.readShared(c.hasher.Sum(0), 0, forGet, nil); done {
		t.Error("a reader came in after the moment of the Purge")
	}
	s.state.mu.Unlock()
	wg.Wait()
}

// The writer ends only if constant readers cannot starve it. It waits for the bias before
// each write, so every write has to revoke it.
func TestReadersBesideAWriter(t *testing.T) {
	c, s, hits := biasedCache(t)
	var stop atomic.Bool
	var gets atomic.Uint64
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			newest := 0
			for !stop.Load() {
				for range 100 {
					v, ok := c.GetValue(0)
					if ok && (v[0] != v[7] || v[0] < newest) {
						t.Errorf("got %v after %d", v, newest)
					}
					newest = max(newest, v[0])
				}
				gets.Add(100)
				runtime.Gosched()
			}
		})
	}
	for i := range cachetest.Length(1500, 10_000) {
		for !s.state.bias.Enabled() {
			runtime.Gosched()
		}
		c.AddValue(i+1, wideValue{}) // New keys grow the table, and end rounds.
		switch i % 500 {
		case 450:
			cachetest.Must(c.State.Resize(201 + i/500))
		case 499:
			c.State.Purge()
		}
		c.AddValue(0, wideValue{i, i, i, i, i, i, i, i})
	}
	stop.Store(true)
	wg.Wait()
	if got := c.State.Stats(); got.Hits+got.Misses != gets.Load()+hits {
		t.Errorf("%d calls, and %+v", gets.Load()+hits, got)
	}
}

func TestShardFillsWholeCacheLines(t *testing.T) {
	if keyhash.Size[uintptr]() != 8 {
		t.Skip("the layout is for 64-bit machines")
	}
	if size := keyhash.Size[shard[int, wideValue]](); size != 256 {
		t.Errorf("a shard takes %d bytes, want 256", size)
	}
}
