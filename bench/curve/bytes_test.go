package curve_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func ExampleCurve_Bytes() {
	const file = "key,size\na,10\nb,9000000\na,10\n"
	ctx := context.Background()
	t, _ := trace.Read(ctx, strings.NewReader(file), trace.Options{SizeColumn: "size"})
	c, _ := curve.New(ctx, t, 0)
	for _, limit := range []int64{100, 9_000_000} { // b fits the second, and pushes a out
		b, _ := c.Bytes(ctx, limit)
		fmt.Println(limit, b.Hits)
	}
	// Output:
	// 100 1
	// 9000000 0
}

func TestBytesAgreesWithMaxWeight(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		file := "key,size\n"
		keys := 1 + r.IntN(40)
		largest := 1 + r.IntN(200)
		for range 200 {
			file += fmt.Sprintln(r.IntN(keys), ",", max(r.IntN(largest)-largest/5, 0))
		}
		tr := cachetest.Must(trace.Read(t.Context(), strings.NewReader(file), trace.Options{SizeColumn: "size"}))
		limit := 1 + r.Int64N(1<<r.IntN(12))
		warmup := r.IntN(3) * 50
		cache := cachetest.Must(concurrent.New(linkedlist.New, lru.MaxCapacity, concurrent.MaxWeight(limit, func(_ uint64, size int) int { return size })))
		var hits, hitBytes, allBytes int
		for i, id := range tr.IDs() {
			size := int(tr.Size(i))
			_, hit := cache.GetOrAdd(uint64(id), size)
			if i < warmup {
				continue
			}
			allBytes += size
			if hit {
				hits++
				hitBytes += size
			}
		}
		want := curve.ByteHits{Hits: hits, ByteRatio: float64(hitBytes) / float64(max(allBytes, 1))}
		if got, err := cachetest.Must(curve.New(t.Context(), tr, warmup)).Bytes(t.Context(), limit); got != want || err != nil {
			t.Fatalf("limit %d: got %+v, %v; want %+v", limit, got, err, want)
		}
	}
}

func TestBytesNeedsSizesAndALimit(t *testing.T) {
	for column, want := range map[string]string{"": "no sizes", "size": "invalid limit"} {
		tr := cachetest.Must(trace.Read(t.Context(), strings.NewReader("key,size\na,1\n"), trace.Options{SizeColumn: column}))
		if _, err := cachetest.Must(curve.New(t.Context(), tr, 0)).Bytes(t.Context(), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
