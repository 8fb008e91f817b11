package table

import (
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/prefetch"
)

// Expect prefetches for the next two calls of Replace, on the slots first and
// then second, and for the owner's record of second.
//
// A victim's place in the index follows from its entry. So the entry is fetched
// two evictions ahead, and the place one ahead, when the entry has arrived.
func (t *Table[K, V]) Expect(first, second uint32, record *uint32) {
	inline.Do2(func() {
		hash := record // fetched twice, if there are no hashes
		if !t.Hasher.Cheap() {
			hash = &t.hashes[second]
		}
		prefetch.Lines(record, hash, &t.entries[second], t.index.Home(t.hashAt(first)))
	})
}
