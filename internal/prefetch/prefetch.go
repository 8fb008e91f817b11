// Package prefetch asks the processor to start loading memory that will soon be
// needed. Unlike a read, that does not hold up the instructions after it.
// Nothing but speed depends on it, and off amd64 it does nothing.
package prefetch

// Worthwhile reports whether a table of so many entries gains by prefetching.
// A smaller one is in the processor's own caches already.
func Worthwhile[N ~int](entries N) bool { return available && entries > 1<<15 }
