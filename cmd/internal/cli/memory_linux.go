package cli

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft returns what ulimit -v and ulimit -d leave, after what the runtime
// has reserved.
func addressSpaceLeft() uint64 {
	var size, data, unused uint64 // in pages
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(statm), &size, &unused, &unused, &unused, &unused, &data)
	}
	const slack = 128 << 20 // the heap is reserved 64 MiB at a time, and threads need some
	left := uint64(math.MaxUint64)
	for resource, pages := range map[int]uint64{syscall.RLIMIT_AS: size, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil {
			free := limit.Cur - min(limit.Cur, pages*uint64(os.Getpagesize()))
			left = min(left, max(free-min(free, slack), 32<<20)) // most of the first 64 are still free
		}
	}
	return left
}
