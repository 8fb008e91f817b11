package engine

import (
	"runtime"
	"time"
	"weak"
)

// RemoveExpired sweeps all that is due, and gives back storage that is mostly unused.
func (w *Whole) RemoveExpired() (removed int) {
	removed = w.sweepInSlices()
	w.compact()
	return removed
}

// sweepInSlices lets other calls in between, and leaves what expires meanwhile.
// From a callback it reports nothing until all is swept, so that the next
// callback's call finds nothing to do.
func (w *Whole) sweepInSlices() (removed int) {
	if w.clock == nil {
		return 0
	}
	var left reports
	defer left.run()
	start, hushed := w.clock.Now(), w.hushed()
	for _, s := range w.members {
		for {
			n, more := s.sweepSome(start, &left)
			if removed += n; !hushed {
				left.run()
			}
			if !more {
				break
			}
			runtime.Gosched() // or this goroutine would get the lock again first
		}
	}
	return removed
}

func (s *core) sweepSome(start int64, left *reports) (removed int, more bool) {
	s.lock()
	defer s.release(left)
	if s.next > start {
		return 0, false
	}
	s.now = max(s.now, start)
	return s.sweep(sweepSlice), s.next <= start
}

// leastCompacted is the storage, in slots, that is not worth giving back.
const leastCompacted = 64

func (w *Whole) compact() {
	for _, s := range w.members {
		s.alone(func() {
			if size := s.slots.NumSlots(); size > max(int(s.reserved), leastCompacted) && s.slots.Len() < size/4 {
				_ = s.rebuild(s.slots.Cap()) // it has that capacity already
			}
		})
	}
}

// sweepLater keeps a timer, which does not keep the cache alive, and no goroutine.
func sweepLater(cache weak.Pointer[Whole], d time.Duration) {
	time.AfterFunc(d, func() {
		if w := cache.Value(); w != nil {
			defer sweepLater(cache, d)
			for !w.sweepQuietly() {
				continue
			}
		}
	})
}

// sweepQuietly reports false if a callback's panic cut the sweep short.
func (w *Whole) sweepQuietly() (finished bool) {
	defer func() { _ = recover() }()
	w.RemoveExpired()
	return true
}
