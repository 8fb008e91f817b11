package build

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// pendingRanges holds ranges of keys that have not been expanded to requests yet. A few
// bytes of input can stand for more keys than fit in memory, so many ranges are checked
// against the limits before any is expanded.
type pendingRanges struct {
	list     []keyRange
	requests int
	timed    bool
}

// keyRange is a request for each key from start up to but not including end.
type keyRange struct {
	start, end uint64
	time       int64
}

func (b *Builder) addRange(e *model.Event) error {
	const maxPending = 1 << 14
	if err := b.checkCount(e.Length, e.Op); err != nil {
		return err
	}
	length := min(e.Length, b.remaining())
	if e.Number > math.MaxUint64-length {
		return fmt.Errorf("%d keys from %d do not fit 64 bits", length, e.Number)
	}
	pending := &b.ranges
	pending.list = append(pending.list, keyRange{start: e.Number, end: e.Number + length, time: e.Time})
	pending.requests += int(length)
	pending.timed = e.Timed
	switch {
	case b.Requests()+pending.requests > MaxRequests:
		return errTooManyRequests
	case len(pending.list) == maxPending || b.remaining() == 0:
		return b.expandRanges()
	}
	return nil
}

// expandRanges appends the requests of the pending ranges.
func (b *Builder) expandRanges() error {
	ranges := b.ranges.list
	if len(ranges) == 0 {
		return nil
	}
	keys := int(min(distinctKeys(ranges), MaxDistinct+1))
	if err := b.checkLimits(b.Requests()+b.ranges.requests, keys); err != nil {
		return err
	}
	b.ranges.list = ranges[:0]
	b.ranges.requests = 0

	request := model.Event{Timed: b.ranges.timed}
	for _, r := range ranges {
		request.Time = r.time
		for key := r.start; key < r.end; key++ {
			if err := b.appendEvent(b.keys.intID(key, false), &request); err != nil {
				return err
			}
		}
	}
	return nil
}

// distinctKeys returns the size of the union of the ranges.
func distinctKeys(ranges []keyRange) uint64 {
	sorted := slices.Clone(ranges)
	slices.SortFunc(sorted, func(a, b keyRange) int { return cmp.Compare(a.start, b.start) })
	var keys, coveredTo uint64
	for _, r := range sorted {
		if r.end > coveredTo {
			keys += r.end - max(r.start, coveredTo)
			coveredTo = r.end
		}
	}
	return keys
}
