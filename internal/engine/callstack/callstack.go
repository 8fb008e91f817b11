// Package callstack lets a function find out whether it runs inside a marked call.
//
// The engine needs this to tell a call that a callback makes from a call that another
// goroutine makes at the same time. Go has no goroutine-local storage, and a callback
// carries no context, so the only evidence is the stack itself.
package callstack

import (
	"runtime"
	"slices"
)

// Mark calls f. While f runs, [Marked] reports true in the same goroutine.
//
//go:noinline
func Mark(f func()) { f() }

// markAddress is the return address that Mark leaves on the stack.
var markAddress = findMarkAddress()

func findMarkAddress() uintptr {
	var addresses [1]uintptr
	Mark(func() {
		runtime.Callers(2, addresses[:]) // Skip Callers itself and this function literal.
	})
	return addresses[0]
}

// maxDepth is the number of frames that Marked examines.
const maxDepth = 256

// Marked reports whether the caller may be running inside [Mark]. A stack that is too
// deep to examine counts as marked. It takes about a microsecond.
//
//go:noinline
func Marked() bool {
	var addresses [maxDepth]uintptr
	n := runtime.Callers(2, addresses[:])
	return n == maxDepth || slices.Contains(addresses[:n], markAddress)
}
