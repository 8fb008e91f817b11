package amortized

import "github.com/lru/lru/internal/bitset"

// log records each use as the slot number of its entry. A record is stale if its
// slot is free, or has a later record.
//
// A cache with a huge capacity and few entries must stay small, so the log gets
// memory in proportion to the entries. If that runs out before a prune is due, the
// log is compacted: its stale records are discarded but still counted. So the prune
// comes exactly when it would have with unlimited memory.
type log struct {
	// records holds the slots that were used, oldest first.
	records []uint32
	// discarded counts the stale records that compact has taken out since the last prune.
	discarded int
	// limit is the number of records, stored or discarded, at which a prune is due.
	limit int
	// fullAt is the len(records) at which a prune is due or memory runs out. It lets
	// append test for both with one comparison.
	fullAt int
	// scratch has a bit for every slot, so that a prune does not allocate.
	scratch bitset.Set
}

const (
	// recordBytes is the size of a record.
	recordBytes = 4
	// minRecords is the number of records that the log always has memory for, if its
	// limit is that high. Compacting a shorter log would save too little.
	minRecords = 256
)

// append records a use, and reports whether the log is now full. The caller must
// then prune or compact it before the next append.
func (l *log) append(slot uint32) (full bool) {
	n := len(l.records)
	l.records = l.records[:n+1]
	l.records[n] = slot
	return n+1 == l.fullAt
}

// pruneDue reports whether the log has reached its limit, rather than just run out of
// memory.
func (l *log) pruneDue() bool { return len(l.records)+l.discarded == l.limit }

// keepNewest cuts the log down to the newest records of n distinct slots. It ignores
// the slots that are in seen, and adds those that it keeps to seen.
func (l *log) keepNewest(n int, seen bitset.Set) {
	newest := gatherNewest(l.records, n, seen)
	l.records = append(l.records[:0], newest...)
	l.discarded = 0
	l.updateFullAt()
}

// compact discards the stale records, but still counts them towards the limit.
func (l *log) compact(freeSlots bitset.Set) {
	count := len(l.records) + l.discarded
	l.keepNewest(count, freeSlots)
	l.discarded = count - len(l.records)
	l.updateFullAt()
}

// grow gives the log the memory that goes with a table of numSlots slots. With two
// records for each slot, a compaction always frees at least half of it.
func (l *log) grow(numSlots int) {
	wanted := max(2*int64(numSlots), minRecords)
	size := int(min(wanted, int64(l.limit)))
	if size > cap(l.records) {
		l.records = append(make([]uint32, 0, size), l.records...)
	}
	l.scratch = l.scratch.Grown(numSlots)
	l.updateFullAt()
}

func (l *log) updateFullAt() { l.fullAt = min(cap(l.records), l.limit-l.discarded) }

// gatherNewest walks back from the end of records, and finds the first n slots that
// are not yet in seen. It adds them to seen, moves them to the end of records, and
// returns that part, oldest first.
func gatherNewest(records []uint32, n int, seen bitset.Set) []uint32 {
	start := len(records) // The slots gathered so far are records[start:].
	lowestStart := len(records) - n
	for i := len(records) - 1; i >= 0 && start > lowestStart; i-- {
		// Copy every record, but keep the copy only if its slot is new. An if
		// statement here would be mispredicted about half the time.
		slot := records[i]
		records[start-1] = slot
		start -= seen.Add(slot)
	}
	return records[start:]
}
