// Package prefetch asks the processor to start loading memory that will soon be
// needed. Unlike a read, a prefetch does not delay the instructions after it.
// It affects only speed, and it does nothing on architectures other than amd64.
package prefetch

// Worthwhile reports whether a table with that many entries gains from prefetching.
// A small table is in the processor's own caches already.
func Worthwhile[N ~int](entries N) bool { return available && entries > 1<<15 }
