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
	folded  string // Its marshaler loses the letter case.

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

var loopback = netip.IPv6Loopback()

// randomKey returns a key of a random shape, and whether Save must accept it.
func randomKey(r *rand.Rand, depth int) (key reflect.Value, ordinary bool) {
	good := []any{0, -7, uint8(200), true, "", "ann", 0.1, float32(0.1), 2i, loopback, address{loopback}, time.Unix(5, 6).UTC(), folded("a"), labelled[int]{loopback, "x"}}
	bad := []any{secret{1, 2}, client{loopback, "ann"}, folded("A"), &struct{ N int }{1}, time.Now(), time.Unix(5, 0).In(time.FixedZone("x", 90*60)), make(chan int)}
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
		fields = append(fields, field)
		parts = append(parts, part)
		ordinary = ordinary && ok
	}
	key = reflect.New(reflect.StructOf(fields)).Elem()
	for i, part := range parts {
		key.Field(i).Set(part)
	}
	return key, ordinary
}

func TestEveryKeyComesBackEqualOrIsRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	refusals := 0
	for range cachetest.Length(600, 6000) {
		value, ordinary := randomKey(r, r.IntN(4))
		key := value.Interface()
		if value.Kind() != reflect.Chan {
			gob.Register(key)
		}
		var data bytes.Buffer
		if err := snapshot.Save(&data, withKeys(key)); err != nil {
			if ordinary {
				t.Fatalf("%#v: %v", key, err)
			}
			refusals++
			continue
		}
		to := withKeys[any]()
		mustRestore(t, data.Bytes(), to, 1)
		if !to.Contains(key) {
			t.Fatalf("%#v came back as %#v", key, to.keys)
		}
	}
	if refusals < 20 {
		t.Errorf("only %d keys were refused", refusals)
	}
}

func TestKeysThatWouldChange(t *testing.T) {
	gob.Register(secret{})
	wantSaveError(t, io.Discard, client{loopback, "ann"}, 0, "the field User")
	wantSaveError(t, io.Discard, struct{ client }{}, 0, "the field client.User")
	wantSaveError[any](t, io.Discard, secret{1, 2}, 0, "the field id")
	wantSaveError(t, io.Discard, folded("A"), 0, "an equal key")
	wantSaveError(t, io.Discard, new(1), 0, "an equal key")
	wantSaveError(t, io.Discard, time.Now(), 0, "an equal key")
	wantKeysRestored(t, address{loopback}, address{})
	wantKeysRestored(t, labelled[int]{loopback, "a"}, labelled[int]{loopback, "b"})
}

func TestValuesThatWouldLoseAField(t *testing.T) {
	gob.Register(stamped{})
	value := stamped{time.Unix(5, 0), "body"}
	wantSaveError(t, io.Discard, 1, value, "the field Body")
	wantSaveError(t, io.Discard, 1, map[int][]*stamped{1: {&value}}, "the field Body")
	wantSaveError(t, io.Discard, 1, struct{ Parts []any }{[]any{value}}, "the field Body")
	wantValuesRestored(t, labelled[string]{loopback, "a"})
	wantValuesRestored(t, struct{ time.Time }{time.Unix(5, 0).UTC()})
}

// wantRestoredAs restores data with keys of type K. want is part of the keys and the
// error, printed side by side.
func wantRestoredAs[K comparable](t *testing.T, data []byte, want string) {
	t.Helper()
	c := new(fakeCache[K, int])
	_, err := snapshot.Restore(bytes.NewReader(data), c)
	if !strings.Contains(fmt.Sprint(c.keys, err), want) || err != nil && c.Len() > 0 {
		t.Errorf("got %v, %v; want %s", c.keys, err, want)
	}
}

// Types that are declared in different blocks can share a name, so each block below
// stands for a later version of the program.
func TestKeyTypeThatHasChanged(t *testing.T) {
	type place struct {
		Tenant string
		Shelf  [2]int
	}
	type key struct {
		Place place
		User  string
	}
	c := new(fakeCache[key, int])
	c.Add(key{place{"t", [2]int{1, 2}}, "ann"}, 1)
	c.Add(key{place{"t", [2]int{1, 2}}, "bob"}, 2)
	withKeyFields := cachetest.Must(os.ReadFile(storedDir + "key-fields.snapshot"))
	withoutKeyFields := cachetest.Must(os.ReadFile(storedDir + "struct-key.snapshot"))
	for _, data := range [][]byte{mustSave(t, c), withKeyFields, withoutKeyFields} {
		wantRestoredAs[key](t, data, "[{{t [1 2]} ann} {{t [1 2]} bob}] <nil>")
		{
			type key struct {
				Place place
				Name  string
			}
			wantRestoredAs[key](t, data, `the field "snapshot_test.key.User"`)
		}
		{
			type key struct {
				Place struct{ Shelf [2]int }
				User  string
			}
			wantRestoredAs[key](t, data, `the field "snapshot_test.key.Place.Tenant"`)
		}
		{
			type key struct {
				User, Language string
				Place          place
			}
			wantRestoredAs[key](t, data, "[{ann  {t [1 2]}} {bob  {t [1 2]}}] <nil>")
		}
	}
	{
		type key client
		wantRestoredAs[key](t, cachetest.Must(os.ReadFile(storedDir+"lossy-key.snapshot")), "the field User")
	}
	var data []byte
	{
		type key struct{ X float64 }
		c := new(fakeCache[key, int])
		c.Add(key{0.1}, 1)
		data = mustSave(t, c)
	}
	{
		type key struct{ X float32 }
		wantRestoredAs[key](t, data, "X(float64)")
	}
}

func TestKeyTypeInAnInterfaceThatHasChanged(t *testing.T) {
	c := withKeys[any]()
	{
		type held struct{ Tenant, User string }
		gob.RegisterName("held, v1", held{})
		c.Add(held{"t", "ann"}, 1)
	}
	type held struct{ Tenant, Name string }
	gob.RegisterName("held, v2", held{})
	data := buildSnapshot(1, bytes.ReplaceAll(payload(mustSave(t, c)), []byte("held, v1"), []byte("held, v2")))
	wantRestoredAs[any](t, data, `the field "snapshot_test.held.User"`)
}

func TestLoadInProgressOverwritesRestoredValue(t *testing.T) {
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
		mustRestore(t, mustSave(t, fill(newList[int, int](2), 2)), c, 2)
		time.Sleep(time.Minute)
		if value, _ := c.Peek(0); value != 100 || !slices.Equal(cachetest.Keys(c), []int{0}) {
			t.Errorf("got %d among %v", value, cachetest.Keys(c))
		}
	})
}

func wantSaveInLittleMemory[V any](t *testing.T, valueWith func([]byte) V) {
	c := new(fakeCache[int, V])
	body := make([]byte, 256<<10)
	for key := range 600 {
		c.Add(key, valueWith(body[:1]))
	}
	for key := range 400 {
		c.Add(600+key, valueWith(body))
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	cachetest.Must(0, snapshot.Save(io.Discard, c))
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > 8<<20 {
		t.Errorf("%T: Save allocates %d bytes", *new(V), after.TotalAlloc-before.TotalAlloc)
	}
}

type opaque struct{ data *[]byte }

func (o opaque) GobEncode() ([]byte, error) { return *o.data, nil }

func TestLargeValuesAfterSmallOnes(t *testing.T) {
	wantSaveInLittleMemory(t, func(body []byte) []byte { return body })
	wantSaveInLittleMemory(t, func(body []byte) map[int]*page { return map[int]*page{1: {Body: body}} })
	wantSaveInLittleMemory(t, func(body []byte) opaque { return opaque{&body} })
}
