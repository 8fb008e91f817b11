//go:build !amd64 || purego

package prefetch

const available = false

// Lines does nothing on this machine.
func Lines(_, _, _, _ any) {}
