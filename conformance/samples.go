package conformance

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// sampleCount is how many distinct keys and values the suite needs.
const sampleCount = 8192

// samples are numbered keys and values. Number 0 is the zero value.
type samples[K comparable, V any] struct {
	keys   []K
	twins  []K // equal to keys, but where possible in other memory
	values []V
	number map[K]int
	same   func(a, b V) bool
}

func newSamples[K comparable, V any]() (samples[K, V], error) {
	s := samples[K, V]{number: map[K]int{}, same: func(a, b V) bool { return reflect.DeepEqual(a, b) }}
	if reflect.TypeFor[V]().Comparable() {
		s.same = func(a, b V) bool { return any(a) == any(b) }
	}
	for n := range sampleCount {
		key, value := sample[K](n), sample[V](n)
		if _, taken := s.number[key]; taken {
			return s, tooFew[K]("key")
		}
		if n > 0 && reflect.DeepEqual(value, s.values[0]) {
			return s, tooFew[V]("value")
		}
		twin := sample[K](n)
		if twin != key {
			twin = key
		}
		s.keys, s.twins, s.values = append(s.keys, key), append(s.twins, twin), append(s.values, value)
		s.number[key] = n
	}
	return s, nil
}

func tooFew[T any](role string) error {
	return fmt.Errorf("conformance: cannot make %d distinct values of the %s type %v: use a wider type, with exported fields",
		sampleCount, role, reflect.TypeFor[T]())
}

// form is a special property of a sample, which not every type can have.
type form int

const (
	ordinary     form = iota
	heavy             // keeps heavyBytes alive
	nan               // is not equal to itself
	negativeZero      // has -0 for each float
	positiveZero      // has +0 for each float
	unhashable        // has a slice in an interface
)

const heavyBytes = 1 << 19

func sample[T any](n int) (t T) {
	if n > 0 {
		t, _ = special[T](n, ordinary)
	}
	return t
}

// special returns sample n in the given form, and whether T can take that form.
func special[T any](n int, f form) (t T, ok bool) {
	ok = set(reflect.ValueOf(&t).Elem(), n, f, 0)
	return t, ok
}

// set fills in v, and reports whether some part of it took the form. Only the
// first part that can does, so that a heavy sample has one known weight.
func set(v reflect.Value, n int, f form, depth int) (took bool) {
	const deepest = 4 // ends the descent into a recursive type
	if !v.CanSet() || depth > deepest {
		return false
	}
	part := func(p reflect.Value) {
		if took {
			f = ordinary
		}
		took = set(p, n, f, depth+1) || took
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			part(field)
		}
	case reflect.Array:
		for i := range v.Len() {
			part(v.Index(i))
		}
	case reflect.Pointer, reflect.Slice:
		length := 1
		if size := int(v.Type().Elem().Size()); f == heavy && size > 0 {
			length, took = max(heavyBytes/size, 1), true
		}
		elems := reflect.MakeSlice(reflect.SliceOf(v.Type().Elem()), length, length)
		set(elems.Index(0), n, ordinary, depth+1)
		if v.Kind() == reflect.Pointer {
			elems = elems.Index(0).Addr()
		}
		v.Set(elems)
	case reflect.Interface:
		if v.NumMethod() == 0 {
			v.Set(reflect.ValueOf(dynamic(n, f)))
			took = true
		}
	default:
		took = setScalar(v, n, f)
	}
	return took
}

func setScalar(v reflect.Value, n int, f form) (took bool) {
	switch {
	case v.CanInt():
		v.SetInt(int64(n))
	case v.CanUint():
		v.SetUint(uint64(n))
	case v.CanFloat():
		x, took := float(n, f)
		v.SetFloat(x)
		return took
	case v.CanComplex():
		x, took := float(n, f)
		v.SetComplex(complex(x, 0))
		return took
	case v.Kind() == reflect.Bool:
		v.SetBool(n%2 == 1)
	case v.Kind() == reflect.Chan && v.Type().ChanDir() == reflect.BothDir:
		v.Set(reflect.MakeChan(v.Type(), 0))
	case v.Kind() == reflect.String:
		v.SetString(text(n, f))
		return f == heavy
	}
	return false
}

func float(n int, f form) (x float64, took bool) {
	switch f {
	case nan:
		return math.NaN(), true
	case negativeZero:
		return math.Copysign(0, -1), true
	case positiveZero:
		return 0, true
	default:
		return float64(n), false
	}
}

// text gives short strings to small numbers, which failures are shrunk to, and
// a range of lengths to the rest.
func text(n int, f form) string {
	padding := 0
	if f == heavy {
		padding = heavyBytes - 8
	} else if n > 20 {
		padding = n % 41
	}
	return "k" + strings.Repeat("-", padding) + strconv.Itoa(n)
}

// dynamic returns a sample for an empty interface.
func dynamic(n int, f form) any {
	if x, took := float(n, f); took {
		return x
	}
	switch {
	case f == unhashable:
		return []int{n}
	case f == heavy || n%2 == 1:
		return text(n, f)
	}
	return n
}
