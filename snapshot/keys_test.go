package snapshot_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"math/rand/v2"
	"net/netip"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

type (
	secret struct{ Tenant, id int }
	client struct {
		netip.Addr
		User string
	}
	address struct{ netip.Addr }
	folded  string // its marshaler loses the case

	stamped struct {
		time.Time
		Body string
	}
	// labelled embeds a marshaler, and has one of its own.
	labelled[T any] struct {
		netip.Addr
		Label string
	}
)

func (f folded) MarshalBinary() ([]byte, error) { return []byte(strings.ToLower(string(f))), nil }

func (f *folded) UnmarshalBinary(data []byte) error {
	*f = folded(data)
	return nil
}

func (l labelled[T]) MarshalBinary() ([]byte, error) {
	return fmt.Append(nil, l.Addr, " ", l.Label), nil
}

func (l *labelled[T]) UnmarshalBinary(data []byte) (err error) {
	addr, label, _ := strings.Cut(string(data), " ")
	l.Label = label
	l.Addr, err = netip.ParseAddr(addr)
	return err
}

var home = netip.IPv6Loopback()

// randomKey returns a key of a random shape, and whether it is an ordinary one.
func randomKey(r *rand.Rand, depth int) (key reflect.Value, ordinary bool) {
	good := []any{0, -7, uint8(200), true, "", "ann", 0.1, float32(0.1), 2i, home, address{home}, time.Unix(5, 6).UTC(), folded("a"), labelled[int]{home, "x"}}
	bad := []any{secret{1, 2}, client{home, "ann"}, folded("A"), &struct{ N int }{1}, time.Now(), time.Unix(5, 0).In(time.FixedZone("x", 90*60)), make(chan int)}
	switch n := r.IntN(10); {
	case depth == 0 && n == 0:
		return reflect.ValueOf(bad[r.IntN(len(bad))]), false
	case depth == 0:
		return reflect.ValueOf(good[r.IntN(len(good))]), true
	case n < 3:
		part, ordinary := randomKey(r, depth-1)
		key = reflect.New(reflect.ArrayOf(2, part.Type())).Elem()
		key.Index(0).Set(part)
		key.Index(1).Set(part)
		return key, ordinary
	}
	var fields []reflect.StructField
	var parts []reflect.Value
	ordinary = true
	for i := range 1 + r.IntN(3) {
		part, ok := randomKey(r, r.IntN(depth))
		field := reflect.StructField{Name: fmt.Sprint("F", i), Type: part.Type()}
		if r.IntN(3) == 0 && part.Kind() != reflect.Chan {
			field.Type = reflect.TypeFor[any]()
			gob.Register(part.Interface())
		}
		fields, parts, ordinary = append(fields, field), append(parts, part), ordinary && ok
	}
	key = reflect.New(reflect.StructOf(fields)).Elem()
	for i, part := range parts {
		key.Field(i).Set(part)
	}
	return key, ordinary
}

func TestEveryKeyComesBackEqualOrIsRefused(t *testing.T) {
	r, refusals := rand.New(rand.NewPCG(1, 1)), 0
	for range cachetest.Length(600, 6000) {
		value, ordinary := randomKey(r, r.IntN(4))
		key := value.Interface()
		if value.Kind() != reflect.Chan {
			gob.Register(key)
		}
		from, to := list[any, int](1), list[any, int](1)
		from.Add(key, 1)
		var data bytes.Buffer
		if err := snapshot.Save(&data, from); err != nil {
			if refusals++; ordinary {
				t.Fatalf("%#v: %v", key, err)
			}
		} else if restore(t, data.Bytes(), to, 1); !to.Contains(key) {
			t.Fatalf("%#v came back as %#v", key, cachetest.Keys(to))
		}
	}
	if refusals < 20 {
		t.Errorf("only %d keys were refused", refusals)
	}
}

func TestKeysThatWouldChange(t *testing.T) {
	gob.Register(secret{})
	failsToSave(t, io.Discard, client{home, "ann"}, 0, "the field User")
	failsToSave(t, io.Discard, struct{ client }{}, 0, "the field client.User")
	failsToSave[any](t, io.Discard, secret{1, 2}, 0, "the field id")
	failsToSave(t, io.Discard, folded("A"), 0, "as another")
	failsToSave(t, io.Discard, new(1), 0, "as another")
	failsToSave(t, io.Discard, time.Now(), 0, "as another")
	keysComeBack(t, address{home}, address{})
	keysComeBack(t, labelled[int]{home, "a"}, labelled[int]{home, "b"})
}

func TestValuesThatWouldLoseAField(t *testing.T) {
	gob.Register(stamped{})
	value := stamped{time.Unix(5, 0), "body"}
	failsToSave(t, io.Discard, 1, value, "the field Body")
	failsToSave(t, io.Discard, 1, map[int][]*stamped{1: {&value}}, "the field Body")
	failsToSave(t, io.Discard, 1, struct{ Parts []any }{[]any{value}}, "the field Body")
	comeBack(t, labelled[string]{home, "a"})
	comeBack(t, struct{ time.Time }{time.Unix(5, 0).UTC()})
}

func restoreAs[K comparable](t *testing.T, data []byte, want string) {
	t.Helper()
	c := new(row[K, int])
	if _, err := snapshot.Restore(bytes.NewReader(data), c); !strings.Contains(fmt.Sprint(c.keys, err), want) || err != nil && c.Len() > 0 {
		t.Errorf("got %v, %v; want %s", c.keys, err, want)
	}
}

// Types that are declared in different blocks have one name.
func TestKeyTypeThatHasChanged(t *testing.T) {
	type place struct {
		Tenant string
		Shelf  [2]int
	}
	type key struct {
		Place place
		User  string
	}
	c := new(row[key, int])
	c.Add(key{place{"t", [2]int{1, 2}}, "ann"}, 1)
	c.Add(key{place{"t", [2]int{1, 2}}, "bob"}, 2)
	const dir = "../testdata/stored/snapshot-v1/"
	for _, data := range [][]byte{saved(t, c), cachetest.Must(os.ReadFile(dir + "struct-key.snapshot"))} {
		restoreAs[key](t, data, "[{{t [1 2]} ann} {{t [1 2]} bob}] <nil>")
		{
			type key struct {
				Place place
				Name  string
			}
			restoreAs[key](t, data, `the field "snapshot_test.key.User"`)
		}
		{
			type key struct {
				Place struct{ Shelf [2]int }
				User  string
			}
			restoreAs[key](t, data, `the field "snapshot_test.key.Place.Tenant"`)
		}
		{
			type key struct {
				User, Language string
				Place          place
			}
			restoreAs[key](t, data, "[{ann  {t [1 2]}} {bob  {t [1 2]}}] <nil>")
		}
	}
	{
		type key client
		restoreAs[key](t, cachetest.Must(os.ReadFile(dir+"lossy-key.snapshot")), "the field User")
	}
	var data []byte
	{
		type key struct{ X float64 }
		c := new(row[key, int])
		c.Add(key{0.1}, 1)
		data = saved(t, c)
	}
	{
		type key struct{ X float32 }
		restoreAs[key](t, data, "X(float64)")
	}
}

func TestKeyTypeInAnInterfaceThatHasChanged(t *testing.T) {
	c := list[any, int](1)
	{
		type held struct{ Tenant, User string }
		gob.RegisterName("held, v1", held{})
		c.Add(held{"t", "ann"}, 1)
	}
	type held struct{ Tenant, Name string }
	gob.RegisterName("held, v2", held{})
	data := framed(1, bytes.ReplaceAll(payload(saved(t, c)), []byte("held, v1"), []byte("held, v2")))
	restoreAs[any](t, data, `the field "snapshot_test.held.User"`)
}

func TestLoadUnderWayBeatsARestoredValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cachetest.Must(concurrent.New[int, int](linkedlist.New, 9))
		for key, err := range []error{nil, lru.ErrNotFound} {
			go func() {
				_, _ = c.GetOrLoad(t.Context(), key, func(context.Context, int) (int, error) {
					time.Sleep(time.Second)
					return 100, err
				})
			}()
		}
		synctest.Wait()
		restore(t, saved(t, fill(list[int, int](2), 2)), c, 2)
		time.Sleep(time.Minute)
		if value, _ := c.Peek(0); value != 100 || !slices.Equal(cachetest.Keys(c), []int{0}) {
			t.Errorf("got %d among %v", value, cachetest.Keys(c))
		}
	})
}

func saveAllocates[V any](t *testing.T, holding func([]byte) V) {
	c, large := new(row[int, V]), make([]byte, 256<<10)
	for key := range 1000 {
		c.Add(key, holding(large[:max(1, key/600*len(large))]))
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	cachetest.Must(0, snapshot.Save(io.Discard, c))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 8<<20 {
		t.Errorf("%T: Save allocates %d bytes", *new(V), after.TotalAlloc-before.TotalAlloc)
	}
}

type opaque struct{ data *[]byte }

func (o opaque) GobEncode() ([]byte, error) { return *o.data, nil }

func TestLargeValuesAfterSmallOnes(t *testing.T) {
	saveAllocates(t, func(body []byte) []byte { return body })
	saveAllocates(t, func(body []byte) map[int]*page { return map[int]*page{1: {Body: body}} })
	saveAllocates(t, func(body []byte) opaque { return opaque{&body} })
}
