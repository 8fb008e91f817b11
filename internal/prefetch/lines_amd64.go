//go:build !purego

package prefetch

const available = true

// Lines fetches the cache line that each pointer leads to, and for wide also the
// one 32 bytes on. They come as interfaces since assembly cannot be generic.
//
//go:noescape
func Lines(a, b, c, wide any)
