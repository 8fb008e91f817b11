// Package entry defines the key-value pair that every cache stores, with a few helpers
// for slices and sequences of them.
package entry

import "iter"

// Entry is a key with its value.
type Entry[K comparable, V any] struct {
	// Value comes first, because Go pads a struct whose last field has size zero, and
	// the value of a cache used as a set is a struct{}.
	Value V
	Key   K
}

// Seq returns an iterator that calls snapshot each time a loop begins, and yields the
// entries that it returns.
func Seq[K comparable, V any](snapshot func() []Entry[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, e := range snapshot() {
			if !yield(e.Key, e.Value) {
				return
			}
		}
	}
}

// KeepLast splits entries so that kept has the last n, or all if there are fewer.
func KeepLast[K comparable, V any](entries []Entry[K, V], n int) (dropped, kept []Entry[K, V]) {
	cut := max(len(entries)-n, 0)
	return entries[:cut], entries[cut:]
}

// Keys collects the keys of all, of which there are about n. The result is never nil.
func Keys[K comparable, V any](all iter.Seq2[K, V], n int) []K {
	keys := make([]K, 0, n)
	for key := range all {
		keys = append(keys, key)
	}
	return keys
}

// Values collects the values of all, of which there are about n. The result is never nil.
func Values[K comparable, V any](all iter.Seq2[K, V], n int) []V {
	values := make([]V, 0, n)
	for _, value := range all {
		values = append(values, value)
	}
	return values
}
