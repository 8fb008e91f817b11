package workload_test

import (
	"fmt"
	"log"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
)

func ExampleLoop() {
	keys, err := workload.Loop(4, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(keys[0] == keys[1], keys[0] == keys[3])
	// Output: false true
}

// counts returns how often each key comes, most frequent first.
func counts[K comparable](keys []K) []int {
	n := map[K]int{}
	for _, key := range keys {
		n[key]++
	}
	return slices.SortedFunc(maps.Values(n), func(a, b int) int { return b - a })
}

func TestZipfFollowsItsLaw(t *testing.T) {
	for _, exponent := range []float64{0, 0.5, 0.99, 1, 1.5} {
		n := counts(cachetest.Must(workload.Zipf(400_000, 10, exponent, 1)))
		if got, want := float64(n[0])/float64(n[9]), math.Pow(10, exponent); math.Abs(got/want-1) > 0.06 {
			t.Errorf("exponent %v: the first key comes %.2f times as often as the tenth, want %.2f", exponent, got, want)
		}
	}
	if _, err := workload.Zipf(1, 1, math.NaN(), 1); err == nil {
		t.Error("NaN was accepted")
	}
}

func TestShapesAndSeeds(t *testing.T) {
	for name, tt := range map[string]struct {
		generate func(requests, keys int, seed uint64) ([]uint64, error)
		distinct int
	}{
		"uniform": {workload.Uniform, 4},
		"loop":    {workload.Loop, 4},
		"scan":    {workload.Scan, 4 + 100},
		"shift":   {workload.Shift, 4 + 9*2},
	} {
		keys := cachetest.Must(tt.generate(400, 4, 1))
		texts := cachetest.Must(workload.Strings(keys, 8, 32))
		if n := counts(keys); len(n) != tt.distinct || !slices.Equal(n, counts(texts)) {
			t.Errorf("%s: %d keys and %d strings, want %d", name, len(n), len(counts(texts)), tt.distinct)
		}
		if !slices.Equal(keys, cachetest.Must(tt.generate(400, 4, 1))) || slices.Equal(keys, cachetest.Must(tt.generate(400, 4, 2))) {
			t.Errorf("%s does not follow its seed", name)
		}
		if _, err := tt.generate(1, 0, 1); err == nil {
			t.Errorf("%s accepted no keys", name)
		}
	}
}
