package curve_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func Example() {
	ctx := context.Background()
	t, err := trace.Read(ctx, strings.NewReader("a\nb\nc\na\nb\nc\n"), trace.Options{})
	if err != nil {
		log.Fatal(err)
	}
	c, err := curve.New(ctx, t, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Hits(2), c.Hits(3))
	fmt.Println(c.Optimal(ctx, 2, 3))
	fmt.Println(c.Smallest(3))
	fmt.Println(c.Smallest(4))
	// Output:
	// 0 3
	// [2 3] <nil>
	// 3 true
	// 0 false
}

// slowBelady looks ahead afresh at every eviction.
func slowBelady(keys []uint64, capacity, warmup int) (hits int) {
	var cached []uint64
	for i, key := range keys {
		wait := func(k uint64) uint { return uint(slices.Index(keys[i:], k)) } // never is the longest
		switch {
		case slices.Contains(cached, key):
			if i >= warmup {
				hits++
			}
		case len(cached) < capacity:
			cached = append(cached, key)
		default:
			victim := 0
			for j := range cached {
				if wait(cached[j]) > wait(cached[victim]) {
					victim = j
				}
			}
			cached[victim] = key
		}
	}
	return hits
}

func TestAgainstSimulation(t *testing.T) {
	for seed, requests := range []int{1, 63, 64, 65, 128, 1000, 4097} {
		keys := cachetest.Must(workload.Zipf(requests, 150, 0.7, uint64(seed)))
		for _, warmup := range []int{0, requests / 3} {
			c := cachetest.Must(curve.New(t.Context(), cachetest.Must(trace.FromKeys(t.Context(), keys)), warmup))
			for _, capacity := range []int{1, 2, 5, 30, 149, 150, 1000} {
				cache := cachetest.Must(linkedlist.New[uint64, int](capacity))
				bench.Replay(cache, keys[:warmup])
				want := bench.Replay(cache, keys[warmup:])
				if got := c.Hits(capacity); got != want {
					t.Errorf("%d requests, capacity %d: %d hits, want %d", requests, capacity, got, want)
				}
				if n, ok := c.Smallest(want); !ok || c.Hits(n) < want || n > 1 && c.Hits(n-1) >= want {
					t.Errorf("%d requests: Smallest(%d) is %d, %t", requests, want, n, ok)
				}
				if got, want := cachetest.Must(c.Optimal(t.Context(), capacity))[0], slowBelady(keys, capacity, warmup); got != want {
					t.Errorf("%d requests, capacity %d: %d optimal hits, want %d", requests, capacity, got, want)
				}
			}
		}
	}
}

// A write or a delete makes a new key of the old one, and a write then misses on it.
func TestOptimalWithWritesAndDeletes(t *testing.T) {
	opts := trace.Options{Writes: cachetest.Must(trace.ParseFilter("op=set")), Deletes: cachetest.Must(trace.ParseFilter("op=del"))}
	for seed := range uint64(10) {
		r := rand.New(rand.NewPCG(seed, 1))
		text := "op,key\n"
		versions := map[uint64]uint64{}
		var keys []uint64
		var places []int // of the requests, in keys
		for range 400 {
			op := []string{"get", "get", "get", "get", "set", "del"}[r.IntN(6)]
			key := r.Uint64N(30)
			text += fmt.Sprintf("%s,k%d\n", op, key)
			if op == "get" {
				places = append(places, len(keys))
			} else {
				versions[key]++
			}
			if op != "del" {
				keys = append(keys, versions[key]<<32|key)
			}
		}
		tr := cachetest.Must(trace.Read(t.Context(), strings.NewReader(text), opts))
		for _, warmup := range []int{0, len(places) / 3} {
			c := cachetest.Must(curve.New(t.Context(), tr, warmup))
			for _, capacity := range []int{1, 2, 5, 15, 30} {
				if got, want := cachetest.Must(c.Optimal(t.Context(), capacity))[0], slowBelady(keys, capacity, places[warmup]); got != want {
					t.Errorf("seed %d, warm-up %d, capacity %d: %d optimal hits, want %d", seed, warmup, capacity, got, want)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	tr := cachetest.Must(trace.FromKeys(t.Context(), []uint64{1, 2}))
	if _, err := curve.New(t.Context(), tr, 2); err == nil {
		t.Error("a warm-up of the whole trace was accepted")
	}
	c := cachetest.Must(curve.New(t.Context(), tr, 0))
	if _, err := c.Optimal(t.Context(), 0); err == nil {
		t.Error("capacity 0 was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := c.Optimal(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

// BenchmarkScaling takes a trace and one ten times as long, with ten times the
// keys. Equal figures per request mean that the cost is linear.
func BenchmarkScaling(b *testing.B) {
	for _, requests := range []int{1_000_000, 10_000_000} {
		keys := cachetest.Must(workload.Zipf(requests, requests/10, 0.99, 1))
		t := cachetest.Must(trace.FromKeys(b.Context(), keys))
		c := cachetest.Must(curve.New(b.Context(), t, 0))
		for _, job := range []struct {
			name string
			run  func()
		}{
			{"replay", func() { bench.Replay(cachetest.Must(linkedlist.New[uint64, int](requests/100)), keys) }},
			{"curve", func() { cachetest.Must(curve.New(b.Context(), t, 0)) }},
			{"optimal", func() { cachetest.Must(c.Optimal(b.Context(), requests/100)) }},
		} {
			b.Run(fmt.Sprintf("job=%s/requests=%d", job.name, requests), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					job.run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(requests), "ns/request")
			})
		}
	}
}

func ExampleCurve_Score() {
	ctx := context.Background()
	t, err := trace.FromKeysAt(ctx, []uint64{1, 2, 1, 2, 1, 2}, 1) // one a second
	if err != nil {
		log.Fatal(err)
	}
	c, err := curve.New(ctx, t, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, ttl := range []time.Duration{2 * time.Second, 3 * time.Second, time.Minute} {
		s, err := c.Score(ctx, curve.Cache{Capacity: 2, TTL: ttl})
		fmt.Println(ttl, s.Hits, err)
	}
	// Output:
	// 2s 0 <nil>
	// 3s 2 <nil>
	// 1m0s 4 <nil>
}

func ExampleCurve_Search() {
	ctx := context.Background()
	t, err := trace.FromKeysAt(ctx, []uint64{1, 2, 3, 1, 2, 3, 1, 2, 3}, 1) // one a second
	if err != nil {
		log.Fatal(err)
	}
	c, err := curve.New(ctx, t, 0)
	if err != nil {
		log.Fatal(err)
	}
	// How large must a cache that refreshes after 5 s be, to make at most 6 loads?
	fmt.Println(c.Search(ctx, curve.Cache{Refresh: 5 * time.Second}, func(s curve.Score) bool { return s.Loads <= 6 }))
	// Output: 3 <nil>
}

func TestColdMisses(t *testing.T) {
	opts := trace.Options{Rate: 1, Times: true, TTLColumn: "ttl", SizeColumn: "size", Writes: cachetest.Must(trace.ParseFilter("op=set")), Deletes: cachetest.Must(trace.ParseFilter("op=del"))}
	for _, tt := range []struct {
		name   string
		rows   string // one a second
		warmup int
		cache  curve.Cache
		want   int
	}{
		{"each first request", "get,a,0 get,b,0 get,a,0 get,c,0", 0, curve.Cache{}, 3},
		{"not in the warm-up", "get,a,0 get,b,0 get,a,0 get,c,0", 2, curve.Cache{}, 1},
		{"not once it has been full", "get,a,0 get,b,0 del,a,0 get,c,0", 0, curve.Cache{Capacity: 2}, 2},
		{"not once it has evicted by size", "get,a,0 get,b,0 get,c,0 get,d,0", 0, curve.Cache{Bytes: 25}, 3},
		{"not after one TTL", "get,a,0 get,b,0 get,c,0 get,d,0", 0, curve.Cache{TTL: 2 * time.Second}, 2},
		{"not after the key's own TTL", "get,a,0 get,b,0 get,c,0 set,b,1 set,c,9", 0, curve.Cache{}, 2},
		{"not after a delete", "del,a,0 get,a,0 get,b,0", 0, curve.Cache{}, 1},
	} {
		text := "op,key,ttl,size\n" + strings.ReplaceAll(tt.rows+" ", " ", ",10\n")
		tr := cachetest.Must(trace.Read(t.Context(), strings.NewReader(text), opts))
		c := cachetest.Must(curve.New(t.Context(), tr, tt.warmup))
		if got := cachetest.Must(c.Score(t.Context(), tt.cache)).ColdMisses; got != tt.want {
			t.Errorf("%s: got %d, want %d", tt.name, got, tt.want)
		}
	}
}

func TestAssumptionsAboutAServersKeys(t *testing.T) {
	// Key a is never written, and b only long after it is read. Each is read four times.
	reads := `1772528400.000000 [0 lua] "GET" "a"` + "\n" + `1772528400.000000 [0 lua] "GET" "b"` + "\n"
	text := strings.Repeat(reads, 4) + `1772528700.000000 [0 lua] "SET" "b" "v"` + "\n"
	tr := cachetest.Must(trace.Read(t.Context(), strings.NewReader(text), trace.Options{}))
	c := cachetest.Must(curve.New(t.Context(), tr, 0))
	for assumption, want := range map[curve.Assumption]int{curve.KeysAbsent: 0, curve.AsLogged: 3, curve.KeysPresent: 6} {
		got := cachetest.Must(c.Score(t.Context(), curve.Cache{Uncertain: assumption}))
		if got.Hits != want || got.ColdMisses != 2 {
			t.Errorf("assumption %d: got %+v, want %d hits and 2 cold misses", assumption, got, want)
		}
	}
	if _, err := c.Score(t.Context(), curve.Cache{Uncertain: curve.KeysPresent + 1}); err == nil {
		t.Error("an unknown assumption was accepted")
	}
}

// A trace without times is scored from its stack distances. A refresh that never
// comes sends the same trace through the model.
func TestStackDistancesAgreeWithTheModel(t *testing.T) {
	keys := cachetest.Must(workload.Zipf(2000, 150, 0.7, 1))
	tr := cachetest.Must(trace.FromKeysAt(t.Context(), keys, 1))
	for _, warmup := range []int{0, 30, 1500} {
		c := cachetest.Must(curve.New(t.Context(), tr, warmup))
		for _, capacity := range []int{0, 1, 20, 100, 1000} {
			got := cachetest.Must(c.Score(t.Context(), curve.Cache{Capacity: capacity}))
			want := cachetest.Must(c.Score(t.Context(), curve.Cache{Capacity: capacity, Refresh: time.Hour}))
			if got != want {
				t.Errorf("warm-up %d, capacity %d: got %+v, want %+v", warmup, capacity, got, want)
			}
		}
	}
}
