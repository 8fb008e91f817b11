package strategies_test

import (
	"runtime"
	"testing"
)

// These tests use one goroutine, and force many garbage collections. With a second
// processor, runtime.GC spins while it waits for a thread that a busy machine has paused.
func TestMain(m *testing.M) {
	runtime.GOMAXPROCS(1)
	m.Run()
}
