// Package entry is the key and value pair that every cache stores, and the
// operations on a copied list of them.
package entry

import "iter"

// Entry is a key with its value.
type Entry[K comparable, V any] struct {
	Value V // first, because a last field of size zero would be padded
	Key   K
}

// Seq returns an iterator over what snapshot returns when the loop begins.
func Seq[K comparable, V any](snapshot func() []Entry[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, e := range snapshot() {
			if !yield(e.Key, e.Value) {
				return
			}
		}
	}
}

// KeepLast splits entries into the last n, and those before them.
func KeepLast[K comparable, V any](entries []Entry[K, V], n int) (dropped, kept []Entry[K, V]) {
	cut := max(len(entries)-n, 0)
	return entries[:cut], entries[cut:]
}

// Keys collects the keys of about n entries. The result is never nil.
func Keys[K comparable, V any](all iter.Seq2[K, V], n int) []K {
	keys := make([]K, 0, n)
	for key := range all {
		keys = append(keys, key)
	}
	return keys
}

// Values is [Keys] for the values.
func Values[K comparable, V any](all iter.Seq2[K, V], n int) []V {
	values := make([]V, 0, n)
	for _, value := range all {
		values = append(values, value)
	}
	return values
}
