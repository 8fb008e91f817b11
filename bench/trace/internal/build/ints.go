package build

import (
	"math/bits"
	"math/rand/v2"
)

// intTable numbers integer keys. It is a hash table with linear probing. A lookup costs
// one CPU cache miss, where one in a Go map costs two.
type intTable struct {
	slots []intSlot // a power of two of them, at most three quarters in use
	len   int
	seed  uint64
}

type intSlot struct {
	// The key is in two halves, because a uint64 would pad the slot to 16 bytes.
	low, high uint32
	idPlusOne uint32 // 0 if the slot is free
}

func (s *intSlot) key() uint64 { return uint64(s.low) | uint64(s.high)<<32 }

func newIntTable() *intTable {
	return &intTable{slots: make([]intSlot, 16), seed: rand.Uint64()}
}

// id returns the number of a key. A new key gets the next number.
func (t *intTable) id(key uint64) uint32 {
	slot := t.find(key)
	if slot.idPlusOne != 0 {
		return slot.idPlusOne - 1
	}
	t.len++
	*slot = intSlot{low: uint32(key), high: uint32(key >> 32), idPlusOne: uint32(t.len)}
	if 4*t.len > 3*len(t.slots) {
		t.grow()
	}
	return uint32(t.len - 1)
}

// find returns the slot of key, or the free slot that it would take.
func (t *intTable) find(key uint64) *intSlot {
	high, low := bits.Mul64(key^t.seed, 0x9e3779b97f4a7c15)
	mask := uint32(len(t.slots) - 1)
	for i := uint32((high ^ low) * 0xbb67ae8584caa73b >> 32); ; i++ {
		if slot := &t.slots[i&mask]; slot.key() == key || slot.idPlusOne == 0 {
			return slot
		}
	}
}

func (t *intTable) grow() {
	old := t.slots
	t.slots = make([]intSlot, 2*len(old))
	for _, slot := range old {
		if slot.idPlusOne != 0 {
			*t.find(slot.key()) = slot
		}
	}
}
