package snapshot_test

import (
	"maps"
	"reflect"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

func storedCache() *expiring.Cache[string, *page] {
	c := cachetest.Must(expiring.New(linkedlist.New, 9, time.Minute, expiring.Sliding[string, *page]()))
	c.Add("/slides", &page{200, []byte("hello")})
	c.AddWithTTL("/never", &page{}, 0)
	c.AddUntil("", nil, time.Now().Add(time.Hour+7))
	c.AddWithTTL("/own", &page{Status: 404}, 5*time.Second)
	return c
}

func storedSlices() *linkedlist.Cache[*int, []int] {
	c := list[*int, []int](9)
	c.Add(nil, []int{})
	c.Add(new(1), nil)
	c.Add(new(2), []int{0, -1})
	return c
}

// These files were saved from the two caches above, at the moment when a bubble's
// clock starts. They must never be changed.
func TestVersion1StaysReadable(t *testing.T) {
	const dir = "../testdata/stored/snapshot-v1/"
	synctest.Test(t, func(t *testing.T) {
		want, got := storedCache(), storedCache()
		got.Purge()
		if n, err := snapshot.RestoreFile(dir+"expiring.snapshot", got); n != 4 || err != nil {
			t.Fatal(n, err)
		}
		keys := cachetest.Keys(want)
		if !slices.Equal(cachetest.Keys(got), keys) || !reflect.DeepEqual(maps.Collect(got.All()), maps.Collect(want.All())) {
			t.Errorf("got %v", maps.Collect(got.All()))
		}
		for range 2 {
			for _, key := range keys {
				a, _ := got.Deadline(key)
				if b, _ := want.Deadline(key); !a.Equal(b) {
					t.Errorf("%q expires at %v, want %v", key, a, b)
				}
				time.Sleep(time.Second / 2)
				got.Get(key)
				want.Get(key)
			}
		}
	})
	want, got := storedSlices(), list[*int, []int](9)
	if n, err := snapshot.RestoreFile(dir+"plain.snapshot", got); n != 3 || err != nil {
		t.Fatal(n, err)
	}
	for wantKey, wantValue := range want.All() {
		if key, value, _ := got.RemoveOldest(); !reflect.DeepEqual(key, wantKey) || !reflect.DeepEqual(value, wantValue) {
			t.Errorf("got %v: %#v, want %#v", key, value, wantValue)
		}
	}
}
