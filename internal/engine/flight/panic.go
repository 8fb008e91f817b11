package flight

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// panicError is a loader's panic as an error, with the stack on which it happened.
type panicError struct {
	value any
	stack []byte
}

// newPanicError must be called from a deferred function, while the stack is still there.
func newPanicError(value any) *panicError { return &panicError{value, debug.Stack()} }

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
func withStack(value any) any {
	if cause, ok := value.(runtime.Error); ok {
		return &runtimeError{cause, debug.Stack()}
	}
	return value
}

// runtimeError is a [runtime.Error] that was first raised on another stack.
type runtimeError struct {
	cause runtime.Error
	stack []byte
}

func (e *runtimeError) Error() string { return fmt.Sprintf("%v\n\nin a load:\n%s", e.cause, e.stack) }
func (e *runtimeError) Unwrap() error { return e.cause }
func (*runtimeError) RuntimeError()   {}
