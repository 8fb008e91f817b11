package swar

import "testing"

func TestLowestBit(t *testing.T) {
	for position := range uint32(64) {
		if alone, first := LowestBit(uint64(1)<<position), LowestBit(^uint64(0)<<position); alone != position || first != position {
			t.Errorf("bit %d: got %d and %d", position, alone, first)
		}
	}
}
