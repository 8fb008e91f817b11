package build

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lru/lru/bench/trace/internal/choose"
)

// runs are held back, and checked against the limits in batches, since a few bytes
// of them can stand for more keys than fit in memory.
type runs struct {
	list     []run
	requests int
	event    choose.Event // what their requests have in common
}

// run is requests for the keys from start up to but not including end.
type run struct {
	start, end uint64
	time       int64
}

func (b *Builder) addRun(e *choose.Event) error {
	const batch = 1 << 14
	if err := b.checkCount(e.Length, e.Op); err != nil {
		return err
	}
	r, length := &b.runs, min(e.Length, b.room())
	if e.Number > math.MaxUint64-length {
		return fmt.Errorf("%d keys from %d do not fit 64 bits", length, e.Number)
	}
	r.list, r.requests, r.event.Timed = append(r.list, run{e.Number, e.Number + length, e.Time}), r.requests+int(length), e.Timed
	switch {
	case b.Requests()+r.requests > MaxRequests:
		return errRequests
	case len(r.list) == batch || b.room() == 0:
		return b.expandRuns()
	}
	return nil
}

func (b *Builder) expandRuns() error {
	held, e := b.runs.list, &b.runs.event
	if len(held) == 0 {
		return nil
	}
	if err := b.checkRoom(b.Requests()+b.runs.requests, int(min(distinctKeys(held), MaxDistinct+1))); err != nil {
		return err
	}
	b.runs.list, b.runs.requests = held[:0], 0
	for _, r := range held {
		e.Time = r.time
		for key := r.start; key < r.end; key++ {
			if err := b.add(b.ofInt(key, false), e); err != nil {
				return err
			}
		}
	}
	return nil
}

func distinctKeys(runs []run) (n uint64) {
	var covered uint64
	for _, r := range slices.SortedFunc(slices.Values(runs), func(a, b run) int { return cmp.Compare(a.start, b.start) }) {
		if r.end > covered {
			n, covered = n+r.end-max(r.start, covered), r.end
		}
	}
	return n
}
