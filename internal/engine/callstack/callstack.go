// Package callstack lets a function find out whether it runs inside a marked call.
//
// The engine needs this to tell a call that a callback makes from a call that another
// goroutine makes at the same time. Go has no goroutine-local storage, and a callback
// carries no context, so the only evidence is the stack itself.
package callstack

import (
	"runtime"
	"slices"
	"sync/atomic"
)

// active counts the calls of Mark that are running. While there is none, no stack needs a look.
var active atomic.Int64

// Mark calls f. While f runs, [Marked] reports true in the same goroutine.
//
//go:noinline
func Mark(f func()) {
	active.Add(1)
	defer active.Add(-1)
	f()
}

// Go calls f in a new goroutine, which is marked if the caller is.
func Go(f func()) {
	if Marked() {
		go Mark(f)
	} else {
		go f()
	}
}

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

// Marked reports whether the caller may be running inside [Mark]. While any goroutine is, this takes
// about a microsecond, and a stack that is too deep to examine counts as marked.
func Marked() bool { return active.Load() > 0 && stackHasMark() }

// stackHasMark is not inlined, so that its array does not enlarge the caller's frame.
//
//go:noinline
func stackHasMark() bool {
	var addresses [maxDepth]uintptr
	n := runtime.Callers(2, addresses[:])
	return n == maxDepth || slices.Contains(addresses[:n], markAddress)
}
