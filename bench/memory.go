package bench

import (
	"runtime"

	"golang.org/x/exp/stats"
)

// Footprint returns the live heap bytes of a cache of e after a replay of keys.
func Footprint[K comparable, V any](e Entrant[K, V], keys []K) (int64, error) {
	return weigh(func() (Cache[K, V], error) {
		c, err := e.build()
		if err == nil {
			Replay(c, keys)
		}
		return c, err
	})
}

// weigh calls fill three times, and returns the median of what its result
// keeps alive. The runtime's own allocations can disturb any one reading.
func weigh[T any](fill func() (T, error)) (int64, error) {
	var readings [3]float64
	for i := range readings {
		c, err := fill()
		if err != nil {
			return 0, err
		}
		with := liveHeap()
		runtime.KeepAlive(c)
		readings[i] = float64(with - liveHeap())
	}
	return max(int64(stats.Median(readings[:])), 0), nil
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // what a sync.Pool holds survives one collection
	return int64(memStats().HeapAlloc)
}

func memStats() (m runtime.MemStats) {
	runtime.ReadMemStats(&m)
	return m
}
