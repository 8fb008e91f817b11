package evict

import (
	"slices"
	"testing"
)

func TestEachContinuesAfterPanics(t *testing.T) {
	items := []int{1, 2, 3, 4}
	var called []int
	defer func() {
		if p := recover(); p != 2 || !slices.Equal(called, []int{1, 2, 3, 4}) || slices.Max(items) != 0 {
			t.Errorf("got the panic %v, the calls %v and the items %v", p, called, items)
		}
	}()
	Each(items, func(i int) {
		called = append(called, i)
		if i == 2 || i == 3 {
			panic(i)
		}
	})
}
