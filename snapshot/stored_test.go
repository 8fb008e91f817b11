package snapshot_test

import (
	"encoding/gob"
	"maps"
	"reflect"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

// storedDir holds snapshots that releases wrote. They must never be changed.
const storedDir = "../testdata/stored/snapshot-v1/"

func restoreStored[K comparable, V any](t *testing.T, name string, c lru.Cache[K, V], want int) {
	t.Helper()
	if n, err := snapshot.RestoreFile(storedDir+name, c); n != want || err != nil {
		t.Fatalf("%s: restored %d, want %d; error %v", name, n, want, err)
	}
}

// storedCache returns the cache that expiring.snapshot was saved from, at the moment
// when the clock of a synctest bubble starts.
func storedCache() *expiring.Cache[string, *page] {
	c := cachetest.Must(expiring.New(linkedlist.New, 9, time.Minute, expiring.Sliding[string, *page]()))
	c.Add("/slides", &page{200, []byte("hello")})
	c.AddWithTTL("/never", &page{}, 0)
	c.AddUntil("", nil, time.Now().Add(time.Hour+7))
	c.AddWithTTL("/own", &page{Status: 404}, 5*time.Second)
	return c
}

func TestStoredDeadlinesAreRestored(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		want := storedCache()
		got := storedCache()
		got.Purge()
		restoreStored(t, "expiring.snapshot", got, 4)

		keys := cachetest.Keys(want)
		if !slices.Equal(cachetest.Keys(got), keys) || !reflect.DeepEqual(maps.Collect(got.All()), maps.Collect(want.All())) {
			t.Errorf("got %v", maps.Collect(got.All()))
		}
		// The second pass shows that the same entries slide in both caches.
		for range 2 {
			for _, key := range keys {
				gotDeadline, _ := got.Deadline(key)
				wantDeadline, _ := want.Deadline(key)
				if !gotDeadline.Equal(wantDeadline) {
					t.Errorf("%q expires at %v, want %v", key, gotDeadline, wantDeadline)
				}
				time.Sleep(time.Second / 2)
				got.Get(key)
				want.Get(key)
			}
		}
	})
}

func TestStoredNilAndEmptyAreRestored(t *testing.T) {
	got := new(fakeCache[*int, []int])
	restoreStored(t, "plain.snapshot", got, 3)
	if !reflect.DeepEqual(got.keys, []*int{nil, new(1), new(2)}) || !reflect.DeepEqual(got.values, [][]int{{}, nil, {0, -1}}) {
		t.Errorf("got the keys %v and the values %#v", got.keys, got.values)
	}
}

func TestStoredInterfaceKeysAreRestored(t *testing.T) {
	type storedKey struct{ Tenant, User string }
	gob.RegisterName("stored key", storedKey{})
	got := withKeys[any]()
	restoreStored(t, "interface-key.snapshot", got, 4)
	if want := []any{7, "ann", nil, storedKey{"t", "bob"}}; !slices.Equal(got.keys, want) {
		t.Errorf("got %v, want %v", got.keys, want)
	}
}

// The file does not record its keys' zones. It was saved in Tokyo, with a key in UTC,
// a local key, and a key at a fixed offset.
func TestStoredTimeKeysAreRestored(t *testing.T) {
	got := withKeys[time.Time]()
	restoreStored(t, "time-key.snapshot", got, 3)
	for i, wantOffset := range []int{0, 9 * 3600, -11 * 3600} {
		key := got.keys[i]
		if _, offset := key.Zone(); key.Unix() != int64(i+1) || offset != wantOffset {
			t.Errorf("key %d is %v", i, key)
		}
	}
}
