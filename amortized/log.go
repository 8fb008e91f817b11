package amortized

import "github.com/lru/lru/internal/bitset"

// log is the record of uses, as slot numbers. A record is stale if its slot is
// free or has a later record.
//
// A cache with a huge capacity and few entries must stay small, so the log has
// room in proportion to the entries. If that runs out before a prune is due,
// the stale records are squeezed out but still counted, and the prune comes
// exactly when it would have.
type log struct {
	slots    []uint32   // oldest first
	squeezed int        // stale records that are counted but not stored
	limit    int        // the count at which a prune is due
	stop     int        // the len(slots) at which it is due or room runs out
	seen     bitset.Set // scratch space, with a bit for every slot
}

// smallLog is the number of records that is not worth squeezing.
const smallLog = 256

// grow makes room for the records of a table with size slots.
func (l *log) grow(size int) {
	room := int(min(int64(l.limit), max(2*int64(size), smallLog)))
	if room > cap(l.slots) {
		l.slots = append(make([]uint32, 0, room), l.slots...)
	}
	l.seen = l.seen.Grown(size)
	l.setStop()
}

func (l *log) setStop() { l.stop = min(cap(l.slots), l.limit-l.squeezed) }

// append records a use, and reports whether the log is now full.
func (l *log) append(slot uint32) (full bool) {
	n := len(l.slots)
	l.slots = l.slots[:n+1]
	l.slots[n] = slot
	return n+1 == l.stop
}

// due reports whether the log has reached its limit, and not just its room.
func (l *log) due() bool { return len(l.slots)+l.squeezed == l.limit }

// keepNewest cuts the log down to the newest records of n distinct slots. It
// skips the slots in free, and returns that set with the kept slots added.
func (l *log) keepNewest(n int, free bitset.Set) bitset.Set {
	l.slots = append(l.slots[:0], newest(l.slots, n, free)...)
	l.squeezed = 0
	l.setStop()
	return free
}

// squeeze drops the stale records, and goes on counting them.
func (l *log) squeeze(free bitset.Set) {
	count := len(l.slots) + l.squeezed
	l.keepNewest(count, free)
	l.squeezed = count - len(l.slots)
	l.setStop()
}

// newest walks back from the end of records, and gathers there the first n
// slots that are not yet in seen. It returns them, oldest first.
func newest(records []uint32, n int, seen bitset.Set) []uint32 {
	start, enough := len(records), len(records)-n
	for i := len(records) - 1; i >= 0 && start > enough; i-- {
		// Always copy, and step only past a fresh slot. An if statement here
		// would be mispredicted about every other time.
		slot := records[i]
		records[start-1] = slot
		start -= seen.Add(slot)
	}
	return records[start:]
}
