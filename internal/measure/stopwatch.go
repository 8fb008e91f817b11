package measure

import "time"

// Stopwatch times single calls with the most precise clock that the system has.
type Stopwatch struct {
	overhead time.Duration // the cost of one reading, which is taken off each time
}

func newStopwatch() Stopwatch {
	overhead := time.Hour
	for range 100 {
		start := preciseNow()
		overhead = min(overhead, preciseNow()-start)
	}
	return Stopwatch{overhead: overhead}
}

// Now returns a reading. Only the difference between two readings has a meaning.
func (Stopwatch) Now() time.Duration { return preciseNow() }

func (w Stopwatch) timeRequest(p Player, request int) (hit bool, took time.Duration) {
	hit, took = p.Time(request, w)
	return hit, max(took-w.overhead, 0)
}

// CanTimeCalls reports whether the system's clock is fine enough to time a single call.
// If it is not, the pauses in a [Result] are meaningless.
func CanTimeCalls() bool { return isFine(preciseNow) }

// isFine reports whether a clock advances in steps of a few microseconds at most.
func isFine(now func() time.Duration) bool {
	const coarsest, readings = 5 * time.Microsecond, 10_000
	last := now()
	for range readings {
		next := now()
		if next > last && next-last <= coarsest {
			return true
		}
		last = next
	}
	return false
}
