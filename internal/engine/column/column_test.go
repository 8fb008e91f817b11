package column_test

import (
	"slices"
	"testing"

	"github.com/lru/lru/internal/engine/column"
)

func TestGrowKeepsTheElementsAndWastesNothing(t *testing.T) {
	grown := column.Grow([]int{1, 2}, 5)
	if !slices.Equal(grown, []int{1, 2, 0, 0, 0}) || cap(grown) != 5 {
		t.Errorf("got %v, with capacity %d", grown, cap(grown))
	}
}

func TestGrowLeavesALongEnoughColumnAlone(t *testing.T) {
	original := []int{1, 2, 3}
	for _, size := range []int{0, 2, 3} {
		if got := column.Grow(original, size); len(got) != 3 || &got[0] != &original[0] {
			t.Errorf("size %d gave another column, %v", size, got)
		}
	}
}

func TestRenumber(t *testing.T) {
	tests := []struct {
		column []int
		from   []uint32
		want   []int
	}{
		{[]int{10, 11, 12, 13}, []uint32{3, 0, 2}, []int{13, 10, 12}},
		{[]int{10, 11}, nil, nil},
		{nil, []uint32{3, 0}, nil}, // A column that is not in use stays so.
	}
	for _, tt := range tests {
		if got := column.Renumber(tt.column, tt.from); !slices.Equal(got, tt.want) {
			t.Errorf("Renumber(%v, %v) = %v, want %v", tt.column, tt.from, got, tt.want)
		}
	}
}
