package engine_test

// The model in model_test.go checks results, on a few keys. This one sends many
// keys through a cache that chooses its own shards, and checks resources:
//
//   - Memory follows the entries that are held, whatever was held or failed before.
//   - Expired entries do not pile up, whatever a callback does.
//   - The hit ratio is close to that of one shard.

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

const (
	longRunMaxWeight = 16 << 20
	longRunHotKeys   = 128 // they are replaced every second
	longRunTTL       = 5 * time.Second
)

// longRun is one mix of options and mishaps.
type longRun struct {
	name           string
	maxWeight      bool // 256 values fit
	smallFirst     bool // the cache is first filled with very small values
	failingRefresh bool // every refresh fails, and pauses its key for good
	stuckCallback  bool // one callback never returns
}

func TestResourcesAgainstModel(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	setProcessors(t, 4)
	for _, run := range []longRun{
		{name: "weight", maxWeight: true},
		{name: "failing refreshes", failingRefresh: true},
		{name: "stuck callback", stuckCallback: true},
		{name: "everything", maxWeight: true, smallFirst: true, failingRefresh: true, stuckCallback: true},
	} {
		t.Run(run.name, func(t *testing.T) {
			eachLargeStrategy(t, func(t *testing.T, s expiringStrategy) {
				if s.Name != "linkedlist" && !cachetest.Thorough() {
					t.Skip("run by make thorough")
				}
				sharded := run.play(t, s, 0)
				if !run.maxWeight {
					return // Nothing is evicted, so the shards cannot cost a hit.
				}
				if oneShard := run.play(t, s, 1); sharded < oneShard-0.02 {
					t.Errorf("the hit ratio is %.3f, and %.3f in one shard", sharded, oneShard)
				}
			})
		})
	}
}

func (run longRun) options(t *testing.T) []option {
	opts := []option{hangOnStuckKey(t)}
	if run.maxWeight {
		opts = append(opts, concurrent.MaxWeight(longRunMaxWeight, weighByValue))
	}
	if run.failingRefresh {
		opts = append(opts,
			expiring.RefreshAfter[int, int](time.Second/2),
			expiring.RefreshLimit[int, int](longRunHotKeys, 1000*time.Hour))
	}
	return opts
}

// play runs the traffic, checks memory and the backlog, and returns the hit ratio.
func (run longRun) play(t *testing.T, s expiringStrategy, shards int) float64 {
	var held atomic.Int64 // the values that were stored, and are not yet reported
	countReport := lru.OnEvict(func(int, int, lru.Reason) { held.Add(-1) })
	c := cachetest.Must(expiring.NewSharded(s.New, lru.MaxCapacity, shards, longRunTTL, append(run.options(t), countReport)...))
	before := heapMetric(liveBytes)
	if run.stuckCallback {
		startStuckCallback(c)
	}
	if run.smallFirst {
		const small = 116
		for i := range longRunMaxWeight / small {
			c.Add(stuckKey-1-i, small)
			held.Add(1)
		}
	}

	load := func(ctx context.Context, _ int) (int, error) {
		if ctx != t.Context() { // Only a refresh has a context of its own.
			return 0, errBackendDown
		}
		held.Add(1)
		return longRunMaxWeight / (2 * longRunHotKeys), nil
	}
	r := rand.New(rand.NewPCG(1, 1))
	for second := range cachetest.Length(60, 150) {
		for range 4 {
			for range 2 * longRunHotKeys {
				key := second*longRunHotKeys + r.IntN(longRunHotKeys)
				_, _ = c.GetOrCompute(t.Context(), key, load) // A miss may join a failing refresh.
			}
			time.Sleep(time.Second / 4)
		}
	}
	synctest.Wait()

	const mostLive = int64(longRunTTL/time.Second) * longRunHotKeys
	if held.Load() > 3*mostLive {
		t.Errorf("%d entries are held, of which at most %d are live", held.Load(), mostLive)
	}
	if bytes := heapMetric(liveBytes) - before; bytes > longRunMaxWeight/8 {
		t.Errorf("%d entries take %d bytes", held.Load(), bytes)
	}
	c.Purge()
	if bytes := heapMetric(liveBytes) - before; bytes > 200_000 {
		t.Errorf("%d bytes stay after Purge", bytes)
	}
	return c.Stats().HitRatio()
}
