package twomap

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// invariant checks that the follower is a counted, unfinished part of the leader.
func invariant(c *Cache[int, int]) error {
	count := 0
	for slot := range uint32(c.leader.Size()) {
		if c.follower.Has(slot) {
			if count++; !c.leader.Used(slot) {
				return fmt.Errorf("the follower has the free slot %d", slot)
			}
		}
	}
	if count != c.followers || count >= c.capacity {
		return fmt.Errorf("the follower has %d keys, and counts %d", count, c.followers)
	}
	return nil
}

// midRound has 3 and 4 in the older round only, and 1, 2 and 5 in the follower.
func midRound() *Cache[int, int] {
	c := cachetest.Must(New[int, int](4))
	for _, key := range []int{1, 2, 3, 4, 1, 2, 5} {
		c.Add(key, key)
	}
	return c
}

func wantKeys(t *testing.T, got []int, want ...int) {
	t.Helper()
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("got the keys %v, want %v", got, want)
	}
}

func TestAllYieldsOlderRoundFirst(t *testing.T) {
	keys := cachetest.Keys(midRound())
	wantKeys(t, keys[:2], 3, 4)
	wantKeys(t, keys[2:], 1, 2, 5)
}

func TestShrinkingPrefersFollowerAndBeginsRound(t *testing.T) {
	c := midRound()
	cachetest.Must(c.Resize(3))
	wantKeys(t, cachetest.Keys(c), 1, 2, 5)
	c.Add(6, 6)
	c.Add(7, 7)
	wantKeys(t, cachetest.Keys(c), 1, 2, 5, 6, 7)
	c.Add(8, 8)
	wantKeys(t, cachetest.Keys(c), 6, 7, 8)
}

func TestGrowingGoesOnWithRound(t *testing.T) {
	c := midRound()
	cachetest.Must(c.Resize(5))
	c.Add(6, 6)
	c.Add(7, 7)
	wantKeys(t, cachetest.Keys(c), 1, 2, 5, 6, 7)
	if c.MaxLen() != 9 {
		t.Errorf("MaxLen is %d, want 9", c.MaxLen())
	}
}
