package cli

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft returns the bytes that ulimit -v and ulimit -d leave for the heap,
// after what the runtime has reserved.
func addressSpaceLeft() uint64 {
	var allPages, dataPages, ignored uint64
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(statm), &allPages, &ignored, &ignored, &ignored, &ignored, &dataPages)
	}
	return min(leftUnder(syscall.RLIMIT_AS, allPages), leftUnder(syscall.RLIMIT_DATA, dataPages))
}

// leftUnder returns the bytes that one limit leaves for the heap.
func leftUnder(resource int, usedPages uint64) uint64 {
	const (
		// The heap is reserved 64 MiB at a time, and threads need some room too.
		slack = 128 << 20
		// Most of the heap's first 64 MiB is reserved already, and still free.
		alreadyReserved = 32 << 20
	)
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil {
		return math.MaxUint64
	}
	unavailable := usedPages*uint64(os.Getpagesize()) + slack
	return max(limit.Cur-min(limit.Cur, unavailable), alreadyReserved)
}
