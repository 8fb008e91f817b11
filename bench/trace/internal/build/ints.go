package build

import (
	"math/bits"
	"math/rand/v2"
)

// intTable numbers integer keys. A lookup waits for one line of memory, where one in
// a Go map waits for two.
type intTable struct {
	slots []intSlot // a power of two of them, at most three quarters in use
	len   int
	seed  uint64
}

type intSlot struct {
	low, high uint32 // the key; a uint64 would pad the slot to 16 bytes
	number    uint32 // 1 + the number, or 0 if free
}

func newIntTable() *intTable { return &intTable{slots: make([]intSlot, 16), seed: rand.Uint64()} }

func (t *intTable) numberOf(key uint64) uint32 {
	s := t.slotOf(key)
	if s.number != 0 {
		return s.number - 1
	}
	t.len++
	if *s = (intSlot{uint32(key), uint32(key >> 32), uint32(t.len)}); 4*t.len > 3*len(t.slots) {
		old := t.slots
		t.slots = make([]intSlot, 2*len(old))
		for _, s := range old {
			if s.number != 0 {
				*t.slotOf(s.key()) = s
			}
		}
	}
	return uint32(t.len - 1)
}

func (s *intSlot) key() uint64 { return uint64(s.low) | uint64(s.high)<<32 }

// slotOf returns the slot of key, or the free one that it would take.
func (t *intTable) slotOf(key uint64) *intSlot {
	high, low := bits.Mul64(key^t.seed, 0x9e3779b97f4a7c15)
	mask := uint32(len(t.slots) - 1)
	for i := uint32((high ^ low) * 0xbb67ae8584caa73b >> 32); ; i++ {
		if s := &t.slots[i&mask]; s.key() == key || s.number == 0 {
			return s
		}
	}
}
