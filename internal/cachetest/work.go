package cachetest

import (
	"math/rand/v2"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/work"
)

// MatchWork checks that the work which the lessons show for each call equals what the
// textbook version counts. The function textbookWork returns that count so far.
func MatchWork[C lru.Cache[int, int], T Textbook](t *testing.T, newTuned func(int, ...lru.Option[int, int]) (C, error), newTextbook func(int) T, textbookWork func(T) int) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	calls := []work.Call{work.Get, work.Get, work.Add, work.Add, work.Add, work.Remove}
	for _, capacity := range []int{1, 2, 3, 8, 17, 128} {
		var registration store.Registration[int, int]
		var count work.Count
		tuned := Must(newTuned(capacity, registration.Option()))
		textbook := newTextbook(capacity)
		for i := range 1000 {
			call := calls[r.IntN(len(calls))]
			key := r.IntN(3 * capacity)
			before := registration.Strategy.State()
			for _, c := range []Textbook{tuned, textbook} {
				switch call {
				case work.Get:
					c.Get(key)
				case work.Add:
					c.Add(key, i)
				default:
					c.Remove(key)
				}
			}
			work.Tally(&count, call, key, before, registration.Strategy.State())
			if count.Total() != textbookWork(textbook) {
				t.Fatalf("call %d of %d on %v: the work is %+v, and the textbook counts %d", call, key, before, count, textbookWork(textbook))
			}
		}
		if count.Total() == 0 {
			t.Errorf("no work at capacity %d", capacity)
		}
	}
}
