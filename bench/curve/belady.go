package curve

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lru/lru/bench/trace"
)

// stride is the number of requests between looks at the context.
const stride = 1 << 16

// nextUses has a place for each request and each write. It holds the place of the
// request that could next hit on what is stored there, or 0 if the key is written or
// deleted first. So a write, which nothing awaits, is a miss that is not scored.
// firstScored is the place that follows the warm-up.
func nextUses(t *trace.Trace, warmup int) (next []uint32, firstScored int) {
	if t.Plain() { // backwards, which writes next in order, and is twice as fast
		next, upcoming := make([]uint32, t.Requests()), make([]uint32, t.Distinct())
		for i, id := range slices.Backward(t.IDs()) {
			next[i], upcoming[id] = upcoming[id], uint32(i)
		}
		return next, warmup
	}
	next = make([]uint32, 0, t.Requests()+t.Writes)
	last, requests := make([]uint32, keysOf(t)), 0 // 1 + the place of each key's last use, or 0
	for e := range t.Events(0, t.Requests()) {
		switch e.Op {
		case trace.Renew:
			continue
		case trace.Delete:
			last[e.Key] = 0
			continue
		case trace.Get:
			if last[e.Key] != 0 {
				next[last[e.Key]-1] = uint32(len(next))
			}
			if requests++; requests == warmup+1 {
				firstScored = len(next)
			}
		}
		next = append(next, 0)
		last[e.Key] = uint32(len(next))
	}
	return next, firstScored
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
