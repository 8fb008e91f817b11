//go:build !amd64 || purego

package prefetch

const available = false

// Lines does nothing on this architecture, or with the purego build tag.
func Lines(_, _, _, _ any) {}
