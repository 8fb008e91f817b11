package snapshot_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

func newList[K comparable, V any](capacity int) *linkedlist.Cache[K, V] {
	return cachetest.Must(linkedlist.New[K, V](capacity))
}

// fill adds the keys from 0 to n-1, each with its negation as its value.
func fill[C lru.Cache[int, int]](c C, n int) C {
	for key := range n {
		c.Add(key, -key)
	}
	return c
}

func mustSave[K comparable, V any](t testing.TB, c lru.Cache[K, V]) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := snapshot.Save(&b, c); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func mustRestore[K comparable, V any](t *testing.T, data []byte, c lru.Cache[K, V], want int) {
	t.Helper()
	awkwardReader := iotest.DataErrReader(iotest.HalfReader(bytes.NewReader(data)))
	if n, err := snapshot.Restore(awkwardReader, c); n != want || err != nil {
		t.Fatalf("restored %d, want %d; error %v", n, want, err)
	}
}

func TestRestoreBetweenAllKindsOfCache(t *testing.T) {
	makers := map[string]func() lru.Cache[int, int]{
		"concurrent": func() lru.Cache[int, int] { return cachetest.Must(concurrent.New[int, int](linkedlist.New, 100)) },
		"expiring": func() lru.Cache[int, int] {
			return cachetest.Must(expiring.New[int, int](linkedlist.New, 100, time.Hour))
		},
	}
	for _, s := range strategies.All[int, int]() {
		makers[s.Name] = func() lru.Cache[int, int] { return cachetest.Must(s.New(100)) }
	}
	for fromName, newFrom := range makers {
		for toName, newTo := range makers {
			for _, n := range []int{0, 1, 70} {
				from, to := fill(newFrom(), n), newTo()
				from.Get(0)
				order := cachetest.Keys(from)
				mustRestore(t, mustSave(t, from), to, n)
				sameEntries := maps.Equal(maps.Collect(from.All()), maps.Collect(to.All()))
				sourceUnchanged := slices.Equal(cachetest.Keys(from), order)
				sameOrder := toName == "twomap" || slices.Equal(cachetest.Keys(to), order) // twomap keeps no order.
				if !sameEntries || !sourceUnchanged || !sameOrder {
					t.Errorf("%s to %s: %v became %v", fromName, toName, order, cachetest.Keys(to))
				}
			}
		}
	}
}

func TestSmallerCacheKeepsTheMostRecent(t *testing.T) {
	const n, kept = 40_000, 4000
	for shards, oldest := range map[int]int{1: n - kept, 16: n - kept*3/2} {
		from := fill(cachetest.Must(concurrent.NewSharded[int, int](linkedlist.New, 2*n, shards)), n)
		to := newList[int, int](kept)
		mustRestore(t, mustSave(t, from), to, n)
		if got := slices.Min(cachetest.Keys(to)); got < oldest || to.Len() != kept || from.Stats() != (lru.Stats{}) {
			t.Errorf("%d shards: %d entries, the oldest is %d, stats %+v", shards, to.Len(), got, from.Stats())
		}
	}
}

func TestKeyInTheCacheNeverGetsItsOlderValue(t *testing.T) {
	for capacity, want := range map[int]map[int]int{9: {0: 0, 1: -1, 2: 7}, 2: {0: 0, 1: -1}} {
		to := newList[int, int](capacity)
		to.Add(2, 7)
		mustRestore(t, mustSave(t, fill(newList[int, int](3), 3)), to, 2)
		if got := maps.Collect(to.All()); !maps.Equal(got, want) {
			t.Errorf("capacity %d: got %v, want %v", capacity, got, want)
		}
	}
}

func TestDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const slides, passes, never, fixed, far = 1, 2, 3, 4, 5 // the keys
		start := time.Now()
		sliding := expiring.Sliding[int, int]()
		from := cachetest.Must(expiring.NewSharded(linkedlist.New, 100, 3, time.Minute, sliding))
		from.Add(slides, 1)
		from.AddWithTTL(passes, 2, time.Second)
		from.AddWithTTL(never, 3, 0)
		from.AddUntil(fixed, 4, start.Add(time.Hour+1))
		from.AddUntil(far, 5, start.AddDate(280, 0, 0))
		data := mustSave(t, from)
		time.Sleep(time.Second)

		plain := newList[int, int](9)
		mustRestore(t, data, plain, 4)
		for _, test := range []struct {
			data   []byte
			option lru.Option[int, int]
			want   map[int]time.Time
		}{
			{data, nil, map[int]time.Time{slides: start.Add(time.Minute), never: {}, fixed: start.Add(time.Hour + 1), far: start.AddDate(280, 0, 0)}},
			{data, sliding, map[int]time.Time{slides: start.Add(61 * time.Second), never: {}, fixed: start.Add(time.Hour + 1)}},
			{mustSave(t, plain), nil, map[int]time.Time{slides: start.Add(6 * time.Second), never: start.Add(6 * time.Second)}},
		} {
			to := cachetest.Must(expiring.New(linkedlist.New, 9, 5*time.Second, test.option))
			mustRestore(t, test.data, to, 4)
			for key, want := range test.want {
				to.Get(key)
				if got, ok := to.Deadline(key); !ok || !got.Equal(want) {
					t.Errorf("key %d expires at %v (%v), want %v", key, got, ok, want)
				}
			}
		}
	})
}

func wantValuesRestored[V any](t *testing.T, values ...V) {
	t.Helper()
	from, to := new(fakeCache[int, V]), new(fakeCache[int, V])
	for i, value := range values {
		from.Add(i, value)
	}
	mustRestore(t, mustSave(t, from), to, len(values))
	for i, want := range values {
		if got := to.values[i]; to.keys[i] != i || !reflect.DeepEqual(got, want) {
			t.Errorf("%T %d came back as %.40v", want, i, []V{got})
		}
	}
}

func wantKeysRestored[K comparable](t *testing.T, keys ...K) {
	t.Helper()
	to := withKeys[K]()
	mustRestore(t, mustSave(t, withKeys(keys...)), to, len(keys))
	if !slices.Equal(to.keys, keys) {
		t.Errorf("%v came back as %v", keys, to.keys)
	}
}

type page struct {
	Status int
	Body   []byte
}

func TestZeroAndNilAreRestored(t *testing.T) {
	wantValuesRestored(t, nil, new(0), new(1), nil)
	wantValuesRestored(t, nil, &page{}, &page{200, []byte("a")})
	wantValuesRestored(t, nil, []byte{}, []byte{0}, bytes.Repeat([]byte("long"), 100_000), nil)
	wantValuesRestored(t, nil, map[string]int{}, map[string]int{"": 0})
	wantValuesRestored[any](t, nil, 0, "", []string{"a"})
	wantValuesRestored(t, struct{}{}, struct{}{})
	wantValuesRestored(t, page{1, nil}, page{}, page{0, []byte("a")}, page{2, nil})
	wantValuesRestored(t, time.Time{}, time.Unix(5, 6).UTC())
	wantKeysRestored(t, "a", "")
	wantKeysRestored[any](t, 0, nil, "")
	wantKeysRestored[*int](t, nil)
	wantKeysRestored(t, netip.Addr{}, netip.MustParseAddr("::1"))
	wantKeysRestored(t, struct{ A, B int }{0, 1}, struct{ A, B int }{}, struct{ A, B int }{1, 0})

	from, to := new(fakeCache[float64, float64]), new(fakeCache[float64, float64])
	from.Add(math.NaN(), math.Copysign(0, -1))
	mustRestore(t, mustSave(t, from), to, 1)
	if key, value := to.keys[0], to.values[0]; !math.IsNaN(key) || !math.Signbit(value) {
		t.Errorf("got %v: %v", key, value)
	}
}

func wantSaveError[K comparable, V any](t *testing.T, w io.Writer, key K, value V, want string) {
	t.Helper()
	c := new(fakeCache[K, V])
	c.Add(key, value)
	if err := snapshot.Save(w, c); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%T to %T: got %v, want %q", key, value, err, want)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestSaveErrors(t *testing.T) {
	type half struct{ Tenant, id int }
	wantSaveError(t, io.Discard, half{1, 2}, 0, "the field id")
	wantSaveError(t, io.Discard, struct{ Parts [1]half }{}, 0, "the field Parts.id")
	wantSaveError(t, io.Discard, 1, struct{ hidden int }{1}, "no exported fields")
	wantSaveError(t, io.Discard, 1, func() {}, "func()")
	wantSaveError[int, any](t, io.Discard, 1, page{}, "not registered")
	wantSaveError(t, writerFunc(func([]byte) (int, error) { return 0, errors.New("no room") }), 1, 1, "no room")
	wantSaveError(t, writerFunc(func([]byte) (int, error) { return 1, nil }), 1, 1, "short write")
}
