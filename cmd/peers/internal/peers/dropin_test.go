package peers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	theirs "github.com/hashicorp/golang-lru/v2"
	theirExpirable "github.com/hashicorp/golang-lru/v2/expirable"
	theirSimple "github.com/hashicorp/golang-lru/v2/simplelru"

	ours "github.com/lru/lru/dropin"
	ourExpirable "github.com/lru/lru/dropin/expirable"
	ourSimple "github.com/lru/lru/dropin/simplelru"
)

type (
	callback = func(key int, value string)
	anyCache = theirSimple.LRUCache[int, string]
	maker    func(size int, f callback) (anyCache, error)
)

// withTTL returns hashicorp's expirable and ours, in that order.
func withTTL(ttl time.Duration) [2]maker {
	return [2]maker{
		func(n int, f callback) (anyCache, error) { return theirExpirable.NewLRU(n, f, ttl), nil },
		func(n int, f callback) (anyCache, error) { return ourExpirable.NewLRU(n, f, ttl), nil },
	}
}

// pairs has each of hashicorp's constructors, and then the one that replaces it.
var pairs = map[string][2]maker{
	"New": {
		func(n int, _ callback) (anyCache, error) { return theirs.New[int, string](n) },
		func(n int, _ callback) (anyCache, error) { return ours.New[int, string](n) },
	},
	"NewWithEvict": {
		func(n int, f callback) (anyCache, error) { return theirs.NewWithEvict(n, f) },
		func(n int, f callback) (anyCache, error) { return ours.NewWithEvict(n, f) },
	},
	"simplelru": {
		func(n int, f callback) (anyCache, error) { return theirSimple.NewLRU(n, f) },
		func(n int, f callback) (anyCache, error) { return ourSimple.NewLRU(n, f) },
	},
	"expirable":           withTTL(time.Hour),
	"expirable, no TTL":   withTTL(0),
	"expirable, negative": withTTL(-time.Second),
	"expirable, longest":  withTTL(math.MaxInt64),
}

func signatures(v reflect.Value) (list []string) {
	for method, f := range v.Methods() {
		list = append(list, method.Name+" "+f.Type().String())
	}
	return list
}

func TestDropinHasEveryName(t *testing.T) {
	for name, pair := range pairs {
		theirCache, _ := pair[0](1, nil)
		ourCache, _ := pair[1](1, nil)
		want := signatures(reflect.ValueOf(theirCache))
		got := signatures(reflect.ValueOf(ourCache))
		if len(want) < 12 || !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", name, got, want)
		}
	}
	for got, want := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[ourSimple.LRUCache[int, string]]():         reflect.TypeFor[anyCache](),
		reflect.TypeFor[ourSimple.EvictCallback[int, string]]():    reflect.TypeFor[theirSimple.EvictCallback[int, string]](),
		reflect.TypeFor[ourExpirable.EvictCallback[int, string]](): reflect.TypeFor[theirExpirable.EvictCallback[int, string]](),
	} {
		if got.String() != want.String() || !got.ConvertibleTo(want) || !want.ConvertibleTo(got) {
			t.Errorf("%v differs from %v", got, want)
		}
	}
	if ours.DefaultEvictedBufferSize != theirs.DefaultEvictedBufferSize {
		t.Error("DefaultEvictedBufferSize differs")
	}
}

var sizes = []int{-3, 0, 1, 2, 3, 7, 8, 30, 31, 100, math.MaxInt}

func TestDropinBehavesAsHashicorp(t *testing.T) {
	for name, pair := range pairs {
		for seed := range 4 * len(sizes) {
			want := callAtRandom(pair[0], seed)
			got := callAtRandom(pair[1], seed)
			for i := range want {
				if got[i] != want[i] {
					t.Fatalf("%s, seed %d, step %d:\n got %s\nwant %s", name, seed, i, got[i], want[i])
				}
			}
		}
	}
}

// callAtRandom calls methods at random, and returns a line for each call: its
// arguments, its results and the callbacks that it caused. The seed also chooses
// the size, and whether there is a callback.
func callAtRandom(newCache maker, seed int) (lines []string) {
	var evicted []string
	var f callback
	if seed/len(sizes) > 0 {
		f = func(key int, value string) { evicted = append(evicted, fmt.Sprint(key, "=", value)) }
	}
	c, err := newCache(sizes[seed%len(sizes)], f)
	lines = []string{fmt.Sprint(err)}
	if err != nil {
		return lines
	}
	// Add and Get are the most likely, so that the cache fills.
	names := slices.Repeat([]string{"Add", "Add", "Get"}, 8)
	for method := range reflect.TypeOf(c).Methods() {
		names = append(names, method.Name)
	}
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	for step := range 1500 {
		name := names[r.IntN(len(names))]
		if (name == "Purge" || name == "Resize") && r.IntN(4) > 0 {
			continue
		}
		first := r.IntN(50)
		if name == "Resize" {
			first = sizes[r.IntN(len(sizes))]
		}
		method := reflect.ValueOf(c).MethodByName(name)
		args := []reflect.Value{reflect.ValueOf(first), reflect.ValueOf(fmt.Sprint("v", step))}[:method.Type().NumIn()]
		line := fmt.Sprintf("%s(%d)", name, first)
		for _, result := range method.Call(args) {
			line += fmt.Sprintf(" %#v", result)
			if result.Kind() == reflect.Slice {
				result.Clear() // If the slice is not a copy, later calls will differ.
			}
		}
		if name == "Purge" {
			slices.Sort(evicted) // hashicorp's callbacks come in the order of a map.
		}
		lines = append(lines, fmt.Sprint(line, evicted))
		evicted = nil
	}
	return lines
}

func TestIdleExpirableReportsAsHashicorp(t *testing.T) {
	for _, newCache := range withTTL(50 * time.Millisecond) {
		evicted := make(chan int, 3)
		c, _ := newCache(0, func(key int, _ string) { evicted <- key })
		for key := range 3 {
			c.Add(key, "")
		}
		got := []int{<-evicted, <-evicted, <-evicted}
		slices.Sort(got)
		if !slices.Equal(got, []int{0, 1, 2}) || c.Len() != 0 {
			t.Errorf("%T reported %v, and holds %d", c, got, c.Len())
		}
	}
}
