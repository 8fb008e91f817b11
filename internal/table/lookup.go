package table

import "github.com/lru/lru/internal/inline"

// Every lookup has the same two steps. It probes the hash's home group in the index,
// which nearly always settles the matter: either the first candidate is the key, or
// there is no candidate and the group's overflow count is zero. Otherwise it calls search.
//
// FindHashed is the plain form. Find and FindToAdd repeat it rather than call it, because
// nested inlining makes a user's program larger. Read inline.Do2 as a plain block: it calls
// its argument, and makes the compiler inline it. Package internal/inline says how.

// FindHashed returns the slot of key, whose hash is given. It writes nothing.
func (t *Table[K, V]) FindHashed(hash uint32, key K) (slot uint32, found bool) {
	inline.Do2(func() {
		probe := t.index.Probe(hash)
		if probe.HasCandidate() {
			slot = probe.Candidate()
			if t.Hasher.Equal(&t.entries[slot].Key, key) {
				found = true
				return
			}
		} else if probe.NoOverflow() {
			return
		}
		slot, found, _ = t.search(hash, key)
	})
	return slot, found
}

// Find returns the slot of key. It remembers a miss, because the next call is likely to
// be a FindToAdd of the same key.
func (t *Table[K, V]) Find(key K) (slot uint32, found bool) {
	inline.Do2(func() {
		hash := t.Hasher.Sum(key)
		probe := t.index.Probe(hash)
		if probe.HasCandidate() {
			slot = probe.Candidate()
			if t.Hasher.Equal(&t.entries[slot].Key, key) {
				found = true
				return
			}
		} else if probe.NoOverflow() {
			t.missedHash = uint64(hash) + 1
			return
		}
		var hashAbsent bool
		slot, found, hashAbsent = t.search(hash, key)
		if hashAbsent {
			t.missedHash = uint64(hash) + 1
		}
	})
	return slot, found
}

// FindToAdd returns the slot of key if it is present, and in any case the hash that
// Insert and ReuseSlot need.
func (t *Table[K, V]) FindToAdd(key K) (slot, hash uint32, found bool) {
	inline.Do2(func() {
		hash = t.Hasher.Sum(key)
		if t.missedHash == uint64(hash)+1 {
			return
		}
		probe := t.index.Probe(hash)
		if probe.HasCandidate() {
			slot = probe.Candidate()
			if t.Hasher.Equal(&t.entries[slot].Key, key) {
				found = true
				return
			}
		} else if probe.NoOverflow() {
			return
		}
		slot, found, _ = t.search(hash, key)
	})
	return slot, hash, found
}

// FindReadOnly returns the slot of key, and writes nothing. The less frequent calls share this
// one copy of the lookup, which keeps the program small.
//
//go:noinline
func (t *Table[K, V]) FindReadOnly(key K) (slot uint32, found bool) {
	return t.FindHashed(t.Hasher.Sum(key), key)
}

// Peek returns the value of key. It writes nothing.
func (t *Table[K, V]) Peek(key K) (value V, found bool) {
	if slot, found := t.FindReadOnly(key); found {
		return t.entries[slot].Value, true
	}
	return value, false
}

// Contains reports whether key is present. It writes nothing.
func (t *Table[K, V]) Contains(key K) bool {
	_, found := t.FindReadOnly(key)
	return found
}

// search is the complete lookup, for when a probe was not enough. It also reports
// whether no entry has this hash, not even one with another key.
//
//go:noinline
func (t *Table[K, V]) search(hash uint32, key K) (slot uint32, found, hashAbsent bool) {
	hashAbsent = true
	slot, found = t.index.Find(hash, func(slot uint32) bool {
		if t.hashAt(slot) != hash {
			return false
		}
		hashAbsent = false
		return t.entries[slot].Key == key
	})
	return slot, found, hashAbsent
}
