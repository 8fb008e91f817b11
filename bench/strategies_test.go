package bench_test

import (
	"fmt"
	"testing"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// BenchmarkRequest times a Get, and an Add on a miss, in a warm cache.
// Compare the strategies with benchstat -col /impl.
func BenchmarkRequest(b *testing.B) {
	const requests = 1 << 20
	for _, capacity := range []int{16, 1000, 100_000} {
		for _, w := range []struct {
			name string
			keys []uint64
		}{
			{"hits", cachetest.Must(workload.Uniform(requests, capacity, 1))},
			{"zipf", cachetest.Must(workload.Zipf(requests, 10*capacity, 0.99, 1))},
			{"misses", cachetest.Must(workload.Uniform(requests, 100*capacity, 1))},
		} {
			name := fmt.Sprintf("cap=%d/load=%s/key=", capacity, w.name)
			benchmark(b, name+"uint64", capacity, w.keys)
			benchmark(b, name+"string", capacity, cachetest.Must(workload.Strings(w.keys, 8, 32)))
		}
	}
}

func benchmark[K comparable](b *testing.B, name string, capacity int, keys []K) {
	for _, s := range strategies.All[K, uint64]() {
		if capacity > s.MaxRunCapacity {
			continue
		}
		b.Run(name+"/impl="+s.Name, func(b *testing.B) {
			c := cachetest.Must(s.New(capacity))
			bench.Replay(c, keys)
			b.ReportAllocs()
			b.ResetTimer()
			hits := 0
			for remaining := b.N; remaining > 0; remaining -= len(keys) {
				hits += bench.Replay(c, keys[:min(remaining, len(keys))])
			}
			b.ReportMetric(100*float64(hits)/float64(b.N), "hit%")
		})
	}
}
