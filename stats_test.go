package lru_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/lru/lru"
)

// The Stats method of a cache from package concurrent or expiring returns totals.
// Subtract two of them for the hit ratio of the time in between.
func ExampleStats_HitRatio() {
	earlier := lru.Stats{Hits: 50, Misses: 50}
	now := lru.Stats{Hits: 140, Misses: 60}
	fmt.Println("since the start:", now.HitRatio())

	recent := lru.Stats{Hits: now.Hits - earlier.Hits, Misses: now.Misses - earlier.Misses}
	fmt.Println("recently:", recent.HitRatio())
	// Output:
	// since the start: 0.7
	// recently: 0.9
}

func TestHitRatio(t *testing.T) {
	tests := []struct {
		stats lru.Stats
		want  float64
	}{
		{lru.Stats{}, 0},
		{lru.Stats{Misses: 3}, 0},
		{lru.Stats{Hits: 3}, 1},
		{lru.Stats{Hits: 3, Misses: 1, Evictions: 9, Expirations: 9, Loads: 9}, 0.75},
		{lru.Stats{Hits: math.MaxUint64, Misses: math.MaxUint64}, 0.5},
	}
	for _, tt := range tests {
		if got := tt.stats.HitRatio(); got != tt.want {
			t.Errorf("%+v.HitRatio() = %v, want %v", tt.stats, got, tt.want)
		}
	}
}
