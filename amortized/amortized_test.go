package amortized

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/conformance"
	"github.com/lru/lru/internal/cachetest"
)

// invariant checks that the log has room, and is long enough for the entries.
func invariant(c *Cache[int, int]) error {
	if n := len(c.log.slots); n < c.Len() || n+c.log.squeezed > c.MaxLen() || n > 0 && n >= c.log.stop {
		return fmt.Errorf("the log has %d records and %d squeezed, and stops at %d, for %d entries", n, c.log.squeezed, c.log.stop, c.Len())
	}
	return nil
}

func TestAllAndShrinkingFollowOrderOfUse(t *testing.T) {
	c := cachetest.Must(New[int, int](20))
	r := rand.New(rand.NewPCG(1, 1))
	var order []int
	for step := range 3000 {
		key := r.IntN(60)
		c.Add(key, step)
		order = append(slices.DeleteFunc(order, func(k int) bool { return k == key }), key)
		if step%100 == 99 {
			cachetest.Must(c.Resize(1 + r.IntN(30)))
		}
		if got, want := cachetest.Keys(c), order[len(order)-c.Len():]; !slices.Equal(got, want) {
			t.Fatalf("step %d: All yields %v, want %v", step, got, want)
		}
	}
}

func TestFactor(t *testing.T) {
	for _, factor := range []int{1, 0, -1} {
		if _, err := NewWithFactor[int, int](8, factor); err == nil || !strings.Contains(err.Error(), fmt.Sprint("factor ", factor)) {
			t.Errorf("factor %d: got the error %v", factor, err)
		}
	}
	c := cachetest.Must(NewWithFactor[int, int](1, math.MaxInt32))
	if _, err := c.Resize(2); !errors.Is(err, lru.ErrCapacity) || c.MaxLen() != math.MaxInt32-1 {
		t.Errorf("Resize past the largest log: got the error %v, and MaxLen %d", err, c.MaxLen())
	}
	if got := cachetest.Must(New[int, int](8)).MaxLen(); got != 15 {
		t.Errorf("MaxLen is %d at capacity 8, want 15", got)
	}
}

func TestConformanceAtFactor5(t *testing.T) {
	conformance.Test(t, func(capacity int, opts ...lru.Option[int, int]) (*Cache[int, int], error) {
		return NewWithFactor(capacity, 5, opts...)
	})
}
