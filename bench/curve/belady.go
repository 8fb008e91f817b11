package curve

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lru/lru/bench/trace"
)

// stride is the number of requests between looks at the context.
const stride = 1 << 16

// nextUses returns for each request the time of the next one for its key, or 0.
func nextUses(t *trace.Trace) []uint32 {
	next, upcoming := make([]uint32, t.Requests()), make([]uint32, t.Distinct())
	for i, id := range slices.Backward(t.IDs()) {
		next[i], upcoming[id] = upcoming[id], uint32(i)
	}
	return next
}

// belady knows each cached key only by the time of its next use. So a request
// hits if its own time is in the set.
func belady(ctx context.Context, next []uint32, capacity, warmup int) (hits int, err error) {
	awaited := newTimeSet(len(next))
	cached, useless := 0, 0 // the useless are never asked for again
	for now, then := range next {
		if now%stride == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		switch {
		case awaited.has(uint32(now)):
			awaited.remove(uint32(now))
			if now >= warmup {
				hits++
			}
		case cached < capacity:
			cached++
		case useless > 0:
			useless--
		default:
			awaited.remove(awaited.latest())
		}
		if then == 0 {
			useless++
		} else {
			awaited.add(then)
		}
	}
	return hits, nil
}

// timeSet is a bit for each time, under levels that have a bit for each word
// below that is not zero. The top level is one word.
type timeSet [][]uint64

func newTimeSet(times int) (s timeSet) {
	for len(s) == 0 || times > 1 {
		times = (times + 63) / 64
		s = append(s, make([]uint64, times))
	}
	return s
}

func (s timeSet) has(t uint32) bool { return s[0][t/64]>>(t%64)&1 != 0 }

func (s timeSet) add(t uint32) {
	for _, level := range s {
		level[t/64] |= 1 << (t % 64)
		t /= 64
	}
}

func (s timeSet) remove(t uint32) {
	for _, level := range s {
		if level[t/64] &^= 1 << (t % 64); level[t/64] != 0 {
			return
		}
		t /= 64
	}
}

func (s timeSet) latest() (t uint32) {
	for _, level := range slices.Backward(s) {
		t = t*64 + uint32(bits.Len64(level[t])-1)
	}
	return t
}
