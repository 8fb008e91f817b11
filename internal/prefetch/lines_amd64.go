//go:build !purego

package prefetch

const available = true

// Lines prefetches the cache line that each of four pointers points into. For wide,
// whose target may span two lines, it also prefetches the address 32 bytes further on.
// The pointers are passed as interfaces because assembly cannot be generic.
//
//go:noescape
func Lines(a, b, c, wide any)
