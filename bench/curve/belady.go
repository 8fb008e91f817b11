package curve

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lru/lru/bench/trace"
)

// future is what Belady's algorithm knows of a trace. Each request and each write is a
// step, and steps are numbered from 0.
type future struct {
	// nextUse holds, for each step, the step of the request that could next hit on its
	// value. It is 0 if the key is written or deleted first, or is never read again.
	// No step points to a write, so a write is a miss that is not scored.
	nextUse []uint32
	// noStore has the steps of the requests that need not store their key on a miss.
	// It is nil for a plain trace.
	noStore stepSet
	// firstScored is the step that follows the warm-up.
	firstScored int
}

func newFuture(t *trace.Trace, warmup int) future {
	if t.Plain() {
		return newPlainFuture(t, warmup)
	}
	f := future{nextUse: make([]uint32, 0, t.Requests()+t.Writes)}
	lastStep := make([]uint32, countKeys(t)) // by key: 1 + its last step, or 0 if it has no value
	var noStore []uint32
	requests := 0
	for e := range t.Events(0, t.Requests()) {
		step := uint32(len(f.nextUse))
		switch e.Op {
		case trace.Renew:
			continue
		case trace.Delete:
			lastStep[e.Key] = 0
			continue
		case trace.Get:
			if requests == warmup {
				f.firstScored = int(step)
			}
			requests++
			switch {
			case lastStep[e.Key] != 0:
				f.nextUse[lastStep[e.Key]-1] = step
			case e.NoStore:
				continue // It misses in any cache, and changes nothing.
			}
			if e.NoStore {
				noStore = append(noStore, step)
			}
		}
		f.nextUse = append(f.nextUse, 0)
		lastStep[e.Key] = step + 1
	}
	f.noStore = newStepSet(len(f.nextUse))
	for _, step := range noStore {
		f.noStore.add(step)
	}
	return f
}

// newPlainFuture goes through the trace backwards. That writes nextUse in order, which
// is twice as fast.
func newPlainFuture(t *trace.Trace, warmup int) future {
	nextUse := make([]uint32, t.Requests())
	upcoming := make([]uint32, t.Distinct()) // by key
	for step, key := range slices.Backward(t.IDs()) {
		nextUse[step] = upcoming[key]
		upcoming[key] = uint32(step)
	}
	return future{nextUse: nextUse, firstScored: warmup}
}

// optimalHits runs Belady's algorithm. It knows each cached entry only by the step of
// its next use, so a request hits if its own step is in that set.
func (f future) optimalHits(ctx context.Context, capacity int) (hits int, err error) {
	cached := newStepSet(len(f.nextUse))
	spare := capacity // the slots that are empty, or hold an entry that is never used again
	for i, nextUse := range f.nextUse {
		if i%cancelInterval == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		step := uint32(i)
		switch {
		case cached.has(step):
			cached.remove(step)
			if i >= f.firstScored {
				hits++
			}
		case spare > 0:
			spare--
		case f.noStore != nil && f.noStore.has(step) && (nextUse == 0 || nextUse > cached.last()):
			// A real cache stores nothing here. Storing only when it pays keeps the
			// result an upper bound.
			continue
		default:
			cached.remove(cached.last())
		}
		if nextUse == 0 {
			spare++
		} else {
			cached.add(nextUse)
		}
	}
	return hits, nil
}

// stepSet is a set of steps that can find its largest quickly. Level 0 has a bit for
// each step, and each level above has a bit for each nonzero word of the one below.
// The top level is one word.
type stepSet [][]uint64

func newStepSet(steps int) stepSet {
	var s stepSet
	for len(s) == 0 || steps > 1 {
		steps = (steps + 63) / 64
		s = append(s, make([]uint64, steps))
	}
	return s
}

func (s stepSet) has(step uint32) bool { return s[0][step/64]&(1<<(step%64)) != 0 }

func (s stepSet) add(step uint32) {
	bit := step
	for _, level := range s {
		level[bit/64] |= 1 << (bit % 64)
		bit /= 64
	}
}

func (s stepSet) remove(step uint32) {
	bit := step
	for _, level := range s {
		level[bit/64] &^= 1 << (bit % 64)
		if level[bit/64] != 0 {
			return
		}
		bit /= 64
	}
}

// last returns the largest step in the set, which must not be empty.
func (s stepSet) last() (step uint32) {
	for _, level := range slices.Backward(s) {
		step = step*64 + uint32(bits.Len64(level[step])-1)
	}
	return step
}
