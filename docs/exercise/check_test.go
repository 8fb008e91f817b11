package exercise

import (
	"testing"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/conformance"
	"github.com/lru/lru/linkedlist"
)

func TestConformance(t *testing.T) {
	conformance.Test(t, newStamps[any, any])
}

func TestAgainstLinkedlist(t *testing.T) {
	keys, err := workload.Zipf(100_000, 1000, 0.99, 1)
	if err != nil {
		t.Fatal(err)
	}
	results, err := bench.Run(t.Context(), keys, []bench.Entrant[uint64, int]{
		bench.Enter("stamps", newStamps[uint64, int], 32),
		bench.Enter("linkedlist", linkedlist.New[uint64, int], 32),
	}, bench.Config{})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		t.Logf("%-10s %d hits, %.1f ns a request, %d bytes", r.Name, r.Hits, r.NsPerRequest, r.Bytes)
	}
	if results[0].Hits != results[1].Hits {
		t.Error("two exact caches must have the same number of hits")
	}
}
