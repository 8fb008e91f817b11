package swar

import "testing"

func TestLowest(t *testing.T) {
	for place := range uint32(64) {
		if alone, first := Lowest(uint64(1)<<place), Lowest(^uint64(0)<<place); alone != place || first != place {
			t.Errorf("bit %d: got %d and %d", place, alone, first)
		}
	}
}
