package flight

import (
	"fmt"
	"runtime"
	"strings"
)

// stack is the return addresses of the innermost frames of a goroutine. Unlike debug.Stack, it
// takes the same time to capture however deep the stack is.
type stack []uintptr

const maxFrames = 100

// captureStack must be called from a deferred function, while the frames of a panic are still there.
func captureStack() stack {
	addresses := make(stack, maxFrames)
	return addresses[:runtime.Callers(2, addresses)]
}

func (s stack) truncated() bool { return len(s) == maxFrames }

func (s stack) String() string {
	var text strings.Builder
	frames := runtime.CallersFrames(s)
	for more := len(s) > 0; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		fmt.Fprintf(&text, "%s\n\t%s:%d\n", frame.Function, frame.File, frame.Line)
	}
	return text.String()
}

// panicError is a loader's panic as an error, with the stack on which it happened.
type panicError struct {
	value any
	stack stack
}

func (e *panicError) Error() string {
	return fmt.Sprintf("lru: the load panicked: %v\n\n%s", e.value, e.stack)
}

// Unwrap returns the value of the panic, if that is an error.
func (e *panicError) Unwrap() error {
	err, _ := e.value.(error)
	return err
}

// withStack prepares the value of a panic to be raised again in another goroutine. It adds
// the stack to a run-time error, without which a nil dereference would be hard to find.
// Other values stay as they are, since a caller may compare them.
func withStack(value any, stack stack) any {
	if cause, ok := value.(runtime.Error); ok {
		return &runtimeError{cause, stack}
	}
	return value
}

// runtimeError is a [runtime.Error] that was first raised on another stack.
type runtimeError struct {
	cause runtime.Error
	stack stack
}

func (e *runtimeError) Error() string { return fmt.Sprintf("%v\n\nin a load:\n%s", e.cause, e.stack) }
func (e *runtimeError) Unwrap() error { return e.cause }
func (*runtimeError) RuntimeError()   {}
