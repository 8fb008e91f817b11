package build

import (
	"hash/maphash"
	"strings"
)

// dictionary numbers text keys. A Go map would cost an allocation for each, and
// twice the memory.
type dictionary struct {
	texts []string // by number
	size  int64    // their bytes
	seed  maphash.Seed
	slots []slot          // a power of two of them, at most half in use
	block strings.Builder // what the newest texts are parts of
	sum   byte            // keeps the compiler from dropping the reads of expect
}

type slot struct{ hash, number uint32 } // 1 + the number, or 0 if free

func newDictionary() *dictionary {
	return &dictionary{texts: []string{}, seed: maphash.MakeSeed(), slots: make([]slot, 16)}
}

func (d *dictionary) hashOf(key []byte) uint32 { return uint32(maphash.Bytes(d.seed, key)) }

// expect reads what numberOf is likely to need for some hashes, a step at a time for
// them all, so that it is in the processor's cache.
func (d *dictionary) expect(hashes []uint32) {
	var numbers [queueLen]uint32
	for i, hash := range hashes {
		numbers[i] = d.slots[hash&uint32(len(d.slots)-1)].number
	}
	var texts [queueLen]string
	for i, number := range numbers[:len(hashes)] {
		texts[i] = d.texts[max(number, 1)-1]
	}
	var sum byte
	for _, text := range texts[:len(hashes)] {
		if text != "" {
			sum += text[0] + text[len(text)-1]
		}
	}
	d.sum = sum
}

// numberOf copies a key that is new.
func (d *dictionary) numberOf(key []byte, hash uint32) uint32 {
	mask := uint32(len(d.slots) - 1)
	i := hash & mask
	for ; d.slots[i].number != 0; i = (i + 1) & mask {
		if s := d.slots[i]; s.hash == hash && d.texts[s.number-1] == string(key) {
			return s.number - 1
		}
	}
	if d.block.Len()+len(key) > d.block.Cap() {
		d.block.Reset()
		d.block.Grow(max(len(key), int(min(d.size, 64<<10))))
	}
	d.block.Write(key)
	d.texts, d.size = append(d.texts, d.block.String()[d.block.Len()-len(key):]), d.size+int64(len(key))
	if d.slots[i] = (slot{hash, uint32(len(d.texts))}); 2*len(d.texts) > len(d.slots) {
		d.grow()
	}
	return uint32(len(d.texts) - 1)
}

func (d *dictionary) grow() {
	old := d.slots
	d.slots = make([]slot, 2*len(old))
	mask := uint32(len(d.slots) - 1)
	for _, s := range old {
		if s.number != 0 {
			i := s.hash & mask
			for d.slots[i].number != 0 {
				i = (i + 1) & mask
			}
			d.slots[i] = s
		}
	}
}
