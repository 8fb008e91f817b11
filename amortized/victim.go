package amortized

import "github.com/lru/lru/internal/bitset"

// victimSearch is the state that Victim keeps between calls. A wrapper with a weight
// limit evicts one entry at a time, and needs the oldest record that is not stale.
//
// The search starts from a compacted log, in which no record is stale:
//
//	records  | passed over | candidates | appended since | not read yet |
//	         0            next         end              read
//
// A candidate has become stale if its slot is free or was used again. The search
// passes each record once, and compacts again when it runs out of candidates, so it
// takes O(1) amortized time.
type victimSearch struct {
	next, end, read int
	// usedAgain holds the slots of records[end:read].
	usedAgain bitset.Set
}

// restart must be called whenever the log's records move. It keeps the memory.
func (v *victimSearch) restart() { *v = victimSearch{usedAgain: v.usedAgain} }

// Victim can ignore the protected slot: that entry was just used, so it is the oldest
// only if it is alone.
func (s *slotStore[K, V]) Victim(uint32) uint32 {
	c := &s.cache
	search := &s.search
	search.usedAgain = search.usedAgain.Grown(c.table.NumSlots())
	if search.end > 0 {
		for ; search.read < len(c.log.records); search.read++ {
			search.usedAgain.Add(c.log.records[search.read])
		}
	}
	for ; search.next < search.end; search.next++ {
		slot := c.log.records[search.next]
		if c.table.Occupied(slot) && !search.usedAgain.Has(slot) {
			return slot
		}
	}

	c.log.compact(c.freeSlots())
	clear(search.usedAgain)
	search.next = 0
	search.end = len(c.log.records)
	search.read = search.end
	return c.log.records[0]
}
