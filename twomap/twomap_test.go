package twomap

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// invariant checks that the follower holds only slots of the leader, is counted
// correctly, and is not full.
func invariant(c *Cache[int, int]) error {
	count := 0
	for slot := range uint32(c.leader.NumSlots()) {
		if c.follower.Has(slot) {
			count++
			if !c.leader.Occupied(slot) {
				return fmt.Errorf("the follower has the free slot %d", slot)
			}
		}
	}
	if count != c.followerLen || count >= c.capacity {
		return fmt.Errorf("the follower has %d keys, and counts %d", count, c.followerLen)
	}
	return nil
}

// midRound returns a cache with 1, 2 and 5 in the follower, and 3 and 4 only in the leader.
func midRound() *Cache[int, int] {
	c := cachetest.Must(New[int, int](4))
	for _, key := range []int{1, 2, 3, 4, 1, 2, 5} {
		c.Add(key, key)
	}
	return c
}

func wantKeys(t *testing.T, got []int, want ...int) {
	t.Helper()
	slices.Sort(got)
	if !slices.Equal(got, want) {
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

func TestGrowingContinuesRound(t *testing.T) {
	c := midRound()
	cachetest.Must(c.Resize(5))
	c.Add(6, 6)
	c.Add(7, 7)
	wantKeys(t, cachetest.Keys(c), 1, 2, 5, 6, 7)
	if c.MaxLen() != 9 {
		t.Errorf("MaxLen is %d, want 9", c.MaxLen())
	}
}
