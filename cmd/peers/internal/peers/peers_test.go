package peers

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/lru/lru"
	"github.com/lru/lru/array"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

func TestExactCachesMatchHashicorp(t *testing.T) {
	for _, capacity := range []int{1, 2, 7, 16, 17, 64, 65, 300} {
		matchHashicorp(t, cachetest.Must(linkedlist.New[int, int](capacity)))
		matchHashicorp(t, cachetest.Must(array.New[int, int](capacity)))
	}
}

func matchHashicorp(t *testing.T, ours lru.Exact[int, int]) {
	capacity := ours.Cap()
	theirs := cachetest.Must(simplelru.NewLRU[int, int](capacity, nil))
	r := rand.New(rand.NewPCG(uint64(capacity), 0))
	for step := range 20_000 {
		var got, want string
		key := r.IntN(3 * capacity)
		switch n := r.IntN(1000); {
		case n < 450:
			got = fmt.Sprint(ours.Add(key, step))
			want = fmt.Sprint(theirs.Add(key, step))
		case n < 750:
			got = fmt.Sprint(ours.Get(key))
			want = fmt.Sprint(theirs.Get(key))
		case n < 820:
			got = fmt.Sprint(ours.Peek(key))
			want = fmt.Sprint(theirs.Peek(key))
		case n < 860:
			got = fmt.Sprint(ours.Contains(key))
			want = fmt.Sprint(theirs.Contains(key))
		case n < 940:
			got = fmt.Sprint(ours.Remove(key))
			want = fmt.Sprint(theirs.Remove(key))
		case n < 970:
			got = fmt.Sprint(ours.Oldest())
			want = fmt.Sprint(theirs.GetOldest())
		case n < 995:
			got = fmt.Sprint(ours.RemoveOldest())
			want = fmt.Sprint(theirs.RemoveOldest())
		case n < 999:
			got = fmt.Sprint(cachetest.Must(ours.Resize(1 + key/2)))
			want = fmt.Sprint(theirs.Resize(1 + key/2))
		default:
			ours.Purge()
			theirs.Purge()
		}
		if got != want || !slices.Equal(cachetest.Keys(ours), theirs.Keys()) {
			t.Fatalf("%T, step %d: got %s and %v, want %s and %v", ours, step, got, cachetest.Keys(ours), want, theirs.Keys())
		}
	}
}

// A peer that did less work, through a bug in its adapter, would look faster.
func TestPeersScoreTheSameHits(t *testing.T) {
	keys := cachetest.Must(workload.Zipf(50_000, 10_000, 0.9, 1))
	checkSameHits(t, keys)
	checkSameHits(t, cachetest.Must(workload.Strings(keys, 8, 32)))
}

func checkSameHits[K comparable](t *testing.T, keys []K) {
	const capacity = 1024
	want := bench.Replay(cachetest.Must(linkedlist.New[K, int](capacity)), keys)
	for _, e := range Unlocked[K, int](capacity) {
		if got := bench.Replay(cachetest.Must(e.New(capacity)), keys); got != want {
			t.Errorf("%s has %d hits, want %d", e.Name, got, want)
		}
	}
}
