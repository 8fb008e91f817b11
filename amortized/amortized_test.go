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
	"github.com/lru/lru/internal/cachetest"
)

// invariant checks that the log has room, and is long enough for the entries.
func invariant(c *Cache[int, int]) error {
	n := len(c.log.records)
	if n < c.Len() || n+c.log.discarded > c.MaxLen() || n > 0 && n >= c.log.fullAt {
		return fmt.Errorf("the log has %d records and %d discarded, and is full at %d, for %d entries", n, c.log.discarded, c.log.fullAt, c.Len())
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

// A log that was sized for the old capacity fills with live records before a prune is
// due, so compacting it is not enough.
func TestLogGrowsAfterResize(t *testing.T) {
	c := cachetest.Must(New[int, int](200))
	for key := range 1000 {
		if key == 399 {
			cachetest.Must(c.Resize(1000))
		}
		c.Add(key, key)
		if err := invariant(c); err != nil || c.Len() != key+1 {
			t.Fatalf("after %d keys, Len is %d; invariant: %v", key+1, c.Len(), err)
		}
	}
}

func TestGrowingLeavesNoStaleRecord(t *testing.T) {
	c := cachetest.Must(New[int, int](3))
	for _, key := range []int{1, 2, 3, 1} {
		c.Add(key, key)
	}
	c.Remove(3)
	cachetest.Must(c.Resize(4))
	if got, want := c.String(), "amortized 2/4 log [2:2 1:1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFactor(t *testing.T) {
	if _, err := NewWithFactor[int, int](0, 9); err == nil || !strings.Contains(err.Error(), "238609294") {
		t.Errorf("capacity 0: got the error %v, want one with the limit at factor 9", err)
	}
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
