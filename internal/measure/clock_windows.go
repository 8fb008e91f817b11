package measure

import (
	"syscall"
	"time"
	"unsafe"
)

// On Windows, time.Now advances only every 0.5 to 15.6 ms, so a call to a cache would
// seem to take no time. Like package testing, this file reads the performance counter.

var (
	kernel32       = syscall.NewLazyDLL("kernel32.dll")
	counterProc    = kernel32.NewProc("QueryPerformanceCounter").Addr()
	ticksPerSecond = query(kernel32.NewProc("QueryPerformanceFrequency").Addr())
)

// query calls one of the two procedures. Each writes a 64-bit number through the
// pointer that it is given, which is why unsafe is needed. Neither can fail.
func query(proc uintptr) int64 {
	var n int64
	_, _, _ = syscall.SyscallN(proc, uintptr(unsafe.Pointer(&n)))
	return n
}

// preciseNow reads the performance counter.
func preciseNow() time.Duration {
	ticks := query(counterProc)
	// Converting the whole seconds apart keeps the product from overflowing.
	seconds := ticks / ticksPerSecond
	rest := ticks % ticksPerSecond
	return time.Duration(seconds)*time.Second + time.Duration(rest)*time.Second/time.Duration(ticksPerSecond)
}
