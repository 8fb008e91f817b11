package conformance

// scenarios are faults that users have reported against other caches. The
// model knows the right result of each call.
func scenarios() (scripts []script) {
	scenario := func(capacity int, parts ...[]op) {
		s := script{capacity: capacity, callback: true}
		for _, part := range parts {
			s.ops = append(s.ops, part...)
		}
		scripts = append(scripts, s)
	}
	const k = 1

	// A key that is overwritten after any number of others is there once, and
	// Remove takes it out for good.
	for n := range 17 {
		scenario(8, []op{{add, k, 1}}, each(100, n, add), []op{{add, k, 2}, {remove, k, 0}},
			each(200, 17, add), each(k, 1, get))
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
	scenario(16, each(0, 1, get), each(0, 5, add), each(0, 5, get))

	// Removing leaves nothing behind.
	scenario(4, each(0, 100, add, remove), each(0, 4, add), each(0, 4, get), each(4, 8, add))

	// The smallest capacities work.
	for capacity := 1; capacity <= 3; capacity++ {
		scenario(capacity, each(1, 2, add), each(1, 2, get), each(3, 6, add, get))
	}

	// Overwriting reports the old value, and counts as a use.
	scenario(3, each(1, 3, add), []op{{add, 1, 9}, {add, 4, 4}})

	// Growing by a little loses nothing, however full the cache is.
	for n := 4; n <= 12; n++ {
		scenario(4, each(1, n, add), []op{{resize, 5, 0}}, each(20, 12, add), []op{{resize, 2, 0}}, each(40, 6, add))
	}
	return scripts
}

// each calls the methods in turn on each of n keys.
func each(firstKey, n int, methods ...method) (ops []op) {
	for key := firstKey; key < firstKey+n; key++ {
		for _, m := range methods {
			ops = append(ops, op{m, key, key})
		}
	}
	return ops
}
