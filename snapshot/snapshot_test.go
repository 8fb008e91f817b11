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

func list[K comparable, V any](capacity int) *linkedlist.Cache[K, V] {
	return cachetest.Must(linkedlist.New[K, V](capacity))
}

func fill[C lru.Cache[int, int]](c C, n int) C {
	for key := range n {
		c.Add(key, -key)
	}
	return c
}

func saved[K comparable, V any](t testing.TB, c lru.Cache[K, V]) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := snapshot.Save(&b, c); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func restore[K comparable, V any](t *testing.T, data []byte, c lru.Cache[K, V], want int) {
	t.Helper()
	if n, err := snapshot.Restore(iotest.DataErrReader(iotest.HalfReader(bytes.NewReader(data))), c); n != want || err != nil {
		t.Fatalf("restored %d, want %d; error %v", n, want, err)
	}
}

func TestAnyCacheToAnyCache(t *testing.T) {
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
				restore(t, saved(t, from), to, n)
				if !maps.Equal(maps.Collect(from.All()), maps.Collect(to.All())) || !slices.Equal(cachetest.Keys(from), order) ||
					toName != "twomap" && !slices.Equal(cachetest.Keys(to), order) {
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
		to := list[int, int](kept)
		restore(t, saved(t, from), to, n)
		if got := slices.Min(cachetest.Keys(to)); got < oldest || to.Len() != kept || from.Stats() != (lru.Stats{}) {
			t.Errorf("%d shards: %d entries, the oldest is %d, stats %+v", shards, to.Len(), got, from.Stats())
		}
	}
}

func TestKeyInTheCacheNeverGetsItsOlderValue(t *testing.T) {
	for capacity, want := range map[int]map[int]int{9: {0: 0, 1: -1, 2: 7}, 2: {0: 0, 1: -1}} {
		to := list[int, int](capacity)
		to.Add(2, 7)
		restore(t, saved(t, fill(list[int, int](3), 3)), to, 2)
		if got := maps.Collect(to.All()); !maps.Equal(got, want) {
			t.Errorf("capacity %d: got %v, want %v", capacity, got, want)
		}
	}
}

func TestDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start, sliding := time.Now(), expiring.Sliding[string, int]()
		from := cachetest.Must(expiring.NewSharded(linkedlist.New, 100, 3, time.Minute, sliding))
		from.Add("slides", 1)
		from.AddWithTTL("passes", 2, time.Second)
		from.AddWithTTL("never", 3, 0)
		from.AddUntil("fixed", 4, start.Add(time.Hour+1))
		from.AddUntil("far", 5, start.AddDate(280, 0, 0))
		data := saved(t, from)
		time.Sleep(time.Second)

		plain := list[string, int](9)
		restore(t, data, plain, 4)
		for _, test := range []struct {
			data   []byte
			option lru.Option[string, int]
			want   map[string]time.Time
		}{
			{data, nil, map[string]time.Time{"slides": start.Add(time.Minute), "never": {}, "fixed": start.Add(time.Hour + 1), "far": start.AddDate(280, 0, 0)}},
			{data, sliding, map[string]time.Time{"slides": start.Add(61 * time.Second), "never": {}, "fixed": start.Add(time.Hour + 1)}},
			{saved(t, plain), nil, map[string]time.Time{"slides": start.Add(6 * time.Second), "never": start.Add(6 * time.Second)}},
		} {
			to := cachetest.Must(expiring.New(linkedlist.New, 9, 5*time.Second, test.option))
			restore(t, test.data, to, 4)
			for key, want := range test.want {
				to.Get(key)
				if got, ok := to.Deadline(key); !ok || !got.Equal(want) {
					t.Errorf("%s expires at %v (%v), want %v", key, got, ok, want)
				}
			}
		}
	})
}

func comeBack[V any](t *testing.T, values ...V) {
	t.Helper()
	from, to := new(row[int, V]), new(row[int, V])
	for i, value := range values {
		from.Add(i, value)
	}
	restore(t, saved(t, from), to, len(values))
	for i, want := range values {
		if got := to.values[i]; to.keys[i] != i || !reflect.DeepEqual(got, want) {
			t.Errorf("%T %d came back as %.40v", want, i, []V{got})
		}
	}
}

func keysComeBack[K comparable](t *testing.T, keys ...K) {
	t.Helper()
	from, to := new(row[K, int]), new(row[K, int])
	for _, key := range keys {
		from.Add(key, 1)
	}
	if restore(t, saved(t, from), to, len(keys)); !slices.Equal(to.keys, keys) {
		t.Errorf("%v came back as %v", keys, to.keys)
	}
}

type page struct {
	Status int
	Body   []byte
}

func TestZeroAndNilComeBack(t *testing.T) {
	comeBack(t, nil, new(0), new(1), nil)
	comeBack(t, nil, &page{}, &page{200, []byte("a")})
	comeBack(t, nil, []byte{}, []byte{0}, bytes.Repeat([]byte("long"), 100_000), nil)
	comeBack(t, nil, map[string]int{}, map[string]int{"": 0})
	comeBack[any](t, nil, 0, "", []string{"a"})
	comeBack(t, struct{}{}, struct{}{})
	comeBack(t, page{1, nil}, page{}, page{0, []byte("a")}, page{2, nil})
	comeBack(t, time.Time{}, time.Unix(5, 6).UTC())
	keysComeBack(t, "a", "")
	keysComeBack[any](t, 0, nil, "")
	keysComeBack[*int](t, nil)
	keysComeBack(t, netip.Addr{}, netip.MustParseAddr("::1"))
	keysComeBack(t, struct{ A, B int }{0, 1}, struct{ A, B int }{}, struct{ A, B int }{1, 0})

	from, to := list[float64, float64](9), list[float64, float64](9)
	from.Add(math.NaN(), math.Copysign(0, -1))
	restore(t, saved(t, from), to, 1)
	if key, value, _ := to.Oldest(); !math.IsNaN(key) || !math.Signbit(value) {
		t.Errorf("got %v: %v", key, value)
	}
}

func failsToSave[K comparable, V any](t *testing.T, w io.Writer, key K, value V, want string) {
	t.Helper()
	c := new(row[K, V])
	c.Add(key, value)
	if err := snapshot.Save(w, c); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%T to %T: got %v, want %q", key, value, err, want)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestWhatCannotBeSaved(t *testing.T) {
	type half struct{ Tenant, id int }
	failsToSave(t, io.Discard, half{1, 2}, 0, "the field id")
	failsToSave(t, io.Discard, struct{ Parts [1]half }{}, 0, "the field Parts.id")
	failsToSave(t, io.Discard, 1, struct{ hidden int }{1}, "no exported fields")
	failsToSave(t, io.Discard, 1, func() {}, "func()")
	failsToSave[int, any](t, io.Discard, 1, page{}, "not registered")
	failsToSave(t, writerFunc(func([]byte) (int, error) { return 0, errors.New("no room") }), 1, 1, "no room")
	failsToSave(t, writerFunc(func([]byte) (int, error) { return 1, nil }), 1, 1, "short write")
}
