package conformance

import "slices"

// scenarios returns scripts for bugs that users have reported in other caches. They need no
// expected results, because the model checks each call.
func scenarios() (scripts []script) {
	scenario := func(capacity int, parts ...[]op) {
		scripts = append(scripts, script{capacity: capacity, hasCallback: true, ops: slices.Concat(parts...)})
	}
	const k = 1 // This is the key that a scenario watches.

	// A key that is overwritten after any number of others is there once, and
	// Remove removes it permanently.
	for n := range 17 {
		scenario(8, []op{{add, k, 1}}, onKeys(100, n, add), []op{{add, k, 2}, {remove, k, 0}},
			onKeys(200, 17, add), onKeys(k, 1, get))
	}

	// A key in constant use outlasts any number of others, with a zero value too.
	for value := range 2 {
		ops := []op{{add, k, value}}
		for i := range 100 {
			ops = append(ops, op{add, 100 + i, value}, op{get, k, 0})
		}
		scenario(8, ops)
	}

	// The zero key is not mistaken for an empty slot.
	scenario(16, onKeys(0, 1, get), onKeys(0, 5, add), onKeys(0, 5, get))

	// Removing leaves nothing behind.
	scenario(4, onKeys(0, 100, add, remove), onKeys(0, 4, add), onKeys(0, 4, get), onKeys(4, 8, add))

	// The smallest capacities work.
	for capacity := 1; capacity <= 3; capacity++ {
		scenario(capacity, onKeys(1, 2, add), onKeys(1, 2, get), onKeys(3, 6, add, get))
	}

	// Overwriting reports the old value, and counts as a use.
	scenario(3, onKeys(1, 3, add), []op{{add, 1, 9}, {add, 4, 4}})

	// Growing by a little loses nothing, however full the cache is.
	for n := 4; n <= 12; n++ {
		scenario(4, onKeys(1, n, add), []op{{resize, 5, 0}}, onKeys(20, 12, add), []op{{resize, 2, 0}}, onKeys(40, 6, add))
	}
	return scripts
}

// onKeys returns the operations that call each of methods in turn on each of n consecutive
// keys.
func onKeys(firstKey, n int, methods ...method) (ops []op) {
	for key := firstKey; key < firstKey+n; key++ {
		for _, m := range methods {
			ops = append(ops, op{m, key, key})
		}
	}
	return ops
}
