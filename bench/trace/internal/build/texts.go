package build

import (
	"hash/maphash"
	"strings"
)

// textTable numbers text keys. It is a hash table with linear probing. A Go map would
// cost an allocation for each key, and twice the memory.
type textTable struct {
	texts []string // by id
	bytes int64    // the total length of texts

	seed  maphash.Seed
	slots []textSlot // a power of two of them, at most half in use

	// block is the allocation that the newest texts are slices of.
	block strings.Builder
	// sink keeps the compiler from removing the loads in prefetch.
	sink byte
}

type textSlot struct {
	hash      uint32
	idPlusOne uint32 // 0 if the slot is free
}

func newTextTable() *textTable {
	return &textTable{texts: []string{}, seed: maphash.MakeSeed(), slots: make([]textSlot, 16)}
}

func (t *textTable) hash(key []byte) uint32 { return uint32(maphash.Bytes(t.seed, key)) }

// prefetch brings into the processor's cache what id will read for these hashes. Each
// loop does one step for all of them, so that their cache misses overlap.
func (t *textTable) prefetch(hashes []uint32) {
	var idsPlusOne [batchSize]uint32
	for i, hash := range hashes {
		idsPlusOne[i] = t.slots[hash&uint32(len(t.slots)-1)].idPlusOne
	}
	var texts [batchSize]string
	for i, idPlusOne := range idsPlusOne[:len(hashes)] {
		texts[i] = t.texts[max(idPlusOne, 1)-1]
	}
	var sum byte
	for _, text := range texts[:len(hashes)] {
		if text != "" {
			sum += text[0] + text[len(text)-1]
		}
	}
	t.sink = sum
}

// id returns the number of a key. A new key is copied, and gets the next number.
func (t *textTable) id(key []byte, hash uint32) uint32 {
	mask := uint32(len(t.slots) - 1)
	i := hash & mask
	for ; t.slots[i].idPlusOne != 0; i = (i + 1) & mask {
		slot := t.slots[i]
		if slot.hash == hash && t.texts[slot.idPlusOne-1] == string(key) {
			return slot.idPlusOne - 1
		}
	}
	t.texts = append(t.texts, t.copyKey(key))
	t.slots[i] = textSlot{hash: hash, idPlusOne: uint32(len(t.texts))}
	if 2*len(t.texts) > len(t.slots) {
		t.grow()
	}
	return uint32(len(t.texts) - 1)
}

// copyKey returns a copy of key that shares its allocation with other keys.
func (t *textTable) copyKey(key []byte) string {
	const maxBlock = 64 << 10
	if t.block.Len()+len(key) > t.block.Cap() {
		t.block.Reset()
		t.block.Grow(max(len(key), int(min(t.bytes, maxBlock))))
	}
	t.block.Write(key)
	t.bytes += int64(len(key))
	return t.block.String()[t.block.Len()-len(key):]
}

func (t *textTable) grow() {
	old := t.slots
	t.slots = make([]textSlot, 2*len(old))
	mask := uint32(len(t.slots) - 1)
	for _, slot := range old {
		if slot.idPlusOne == 0 {
			continue
		}
		i := slot.hash & mask
		for t.slots[i].idPlusOne != 0 {
			i = (i + 1) & mask
		}
		t.slots[i] = slot
	}
}
