package cachetest

import (
	"math/rand/v2"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/work"
)

// MatchWork wants the work that the lessons show for each call to be what the textbook
// version counts, which done returns.
func MatchWork[C lru.Cache[int, int], T Textbook](t *testing.T, tuned func(int, ...lru.Option[int, int]) (C, error), plain func(int) T, done func(T) int) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	for _, capacity := range []int{1, 2, 3, 8, 17, 128} {
		var socket store.Registration[int, int]
		var count work.Count
		c, book := Must(tuned(capacity, socket.Option())), plain(capacity)
		for i := range 1000 {
			call, key := []work.Call{work.Get, work.Get, work.Add, work.Add, work.Add, work.Remove}[r.IntN(6)], r.IntN(3*capacity)
			before := socket.Strategy.State()
			for _, side := range []Textbook{c, book} {
				switch call {
				case work.Get:
					side.Get(key)
				case work.Add:
					side.Add(key, i)
				default:
					side.Remove(key)
				}
			}
			if work.Tally(&count, call, key, before, socket.Strategy.State()); count.Total() != done(book) {
				t.Fatalf("call %d of %d on %v: the work comes to %+v, and in the textbook to %d", call, key, before, count, done(book))
			}
		}
		if count.Total() == 0 {
			t.Errorf("no work at capacity %d", capacity)
		}
	}
}
