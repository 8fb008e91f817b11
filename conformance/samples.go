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

// samples are the keys and values that the suite uses. They are numbered, so that scripts
// and the model need not depend on their types. Sample 0 is the zero value.
type samples[K comparable, V any] struct {
	keys []K
	// keyCopies are equal to keys, but point to other memory where they can. Reading with
	// them catches a cache that compares the addresses of strings.
	keyCopies []K
	values    []V
	// keyNumbers maps each key back to its number.
	keyNumbers map[K]int
	// sameValue compares values, with == if V allows it.
	sameValue func(a, b V) bool
}

// newSamples returns an error if K or V has too few distinct values.
func newSamples[K comparable, V any]() (samples[K, V], error) {
	s := samples[K, V]{keyNumbers: make(map[K]int, sampleCount)}
	if reflect.TypeFor[V]().Comparable() {
		s.sameValue = func(a, b V) bool { return any(a) == any(b) }
	} else {
		s.sameValue = func(a, b V) bool { return reflect.DeepEqual(a, b) }
	}
	for n := range sampleCount {
		key, value := sample[K](n), sample[V](n)
		if _, taken := s.keyNumbers[key]; taken {
			return s, tooFewValuesError("key", reflect.TypeFor[K]())
		}
		if n > 0 && reflect.DeepEqual(value, s.values[0]) {
			return s, tooFewValuesError("value", reflect.TypeFor[V]())
		}
		keyCopy := sample[K](n)
		if keyCopy != key {
			keyCopy = key // A key with a pointer in it equals only itself.
		}
		s.keys = append(s.keys, key)
		s.keyCopies = append(s.keyCopies, keyCopy)
		s.values = append(s.values, value)
		s.keyNumbers[key] = n
	}
	return s, nil
}

func tooFewValuesError(role string, t reflect.Type) error {
	return fmt.Errorf("conformance: cannot make %d distinct values of the %s type %v: use a wider type, with exported fields",
		sampleCount, role, t)
}

// trait is a special property that a check needs in a sample. Not every type can have every
// trait.
type trait int

const (
	ordinary     trait = iota
	large              // The sample keeps largeSampleBytes of memory alive.
	nan                // It is not equal to itself.
	negativeZero       // It has -0 in a float.
	positiveZero       // It has +0 in that float.
	unhashable         // It has a slice in an interface.
)

const largeSampleBytes = 1 << 19

// sample returns the ordinary sample n of type T.
func sample[T any](n int) (t T) {
	if n > 0 {
		t, _ = specialSample[T](n, ordinary)
	}
	return t
}

// specialSample returns sample n with the given trait, and reports whether T can have it.
func specialSample[T any](n int, want trait) (t T, ok bool) {
	ok = setSample(reflect.ValueOf(&t).Elem(), n, want, 0)
	return t, ok
}

// setSample sets v to sample n, and reports whether it has the wanted trait. Only the first
// part of v that can have the trait gets it, so that a large sample has one known size.
func setSample(v reflect.Value, n int, want trait, depth int) (hasTrait bool) {
	const maxDepth = 4 // This ends the descent into a recursive type.
	if !v.CanSet() || depth > maxDepth {
		return false
	}
	setPart := func(part reflect.Value) {
		if setSample(part, n, want, depth+1) {
			hasTrait = true
			want = ordinary
		}
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			setPart(field)
		}
	case reflect.Array:
		for i := range v.Len() {
			setPart(v.Index(i))
		}
	case reflect.Pointer, reflect.Slice:
		length := 1
		elemBytes := int(v.Type().Elem().Size())
		if want == large && elemBytes > 0 {
			// A pointer to the first element keeps the whole array alive, as a slice does.
			length = max(largeSampleBytes/elemBytes, 1)
			hasTrait = true
		}
		elems := reflect.MakeSlice(reflect.SliceOf(v.Type().Elem()), length, length)
		setSample(elems.Index(0), n, ordinary, depth+1)
		if v.Kind() == reflect.Pointer {
			elems = elems.Index(0).Addr()
		}
		v.Set(elems)
	case reflect.Interface:
		if v.NumMethod() == 0 {
			v.Set(reflect.ValueOf(interfaceSample(n, want)))
			hasTrait = true
		}
	default:
		hasTrait = setScalar(v, n, want)
	}
	return hasTrait
}

// setScalar is setSample for a type that has no parts.
func setScalar(v reflect.Value, n int, want trait) (hasTrait bool) {
	switch {
	case v.CanInt():
		v.SetInt(int64(n))
	case v.CanUint():
		v.SetUint(uint64(n))
	case v.CanFloat():
		x, hasTrait := floatSample(n, want)
		v.SetFloat(x)
		return hasTrait
	case v.CanComplex():
		x, hasTrait := floatSample(n, want)
		v.SetComplex(complex(x, 0))
		return hasTrait
	case v.Kind() == reflect.Bool:
		v.SetBool(n%2 == 1)
	case v.Kind() == reflect.Chan && v.Type().ChanDir() == reflect.BothDir:
		v.Set(reflect.MakeChan(v.Type(), 0))
	case v.Kind() == reflect.String:
		v.SetString(stringSample(n, want))
		return want == large
	}
	return false
}

// floatSample returns sample n for a float, and reports whether it has the wanted trait.
func floatSample(n int, want trait) (x float64, hasTrait bool) {
	switch want {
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

// stringSample returns sample n for a string. The low numbers, which appear in a shrunk
// failure, get short strings. The others vary in length, to reach every path of a hash.
func stringSample(n int, want trait) string {
	padding := 0
	if want == large {
		padding = largeSampleBytes - 8
	} else if n > 20 {
		padding = n % 41
	}
	return "k" + strings.Repeat("-", padding) + strconv.Itoa(n)
}

// interfaceSample returns sample n for an empty interface, which can have any trait.
func interfaceSample(n int, want trait) any {
	if x, hasTrait := floatSample(n, want); hasTrait {
		return x
	}
	switch {
	case want == unhashable:
		return []int{n}
	case want == large || n%2 == 1:
		return stringSample(n, want)
	}
	return n
}
