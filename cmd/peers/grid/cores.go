package main

import (
	"runtime"
	"sync/atomic"
	"time"
)

// coreRoundTrip returns how long a write takes to reach another core and be
// answered, or 0 if there is only one core.
//
// Every contended lock pays this cost, and in a virtual machine it is not
// constant. The host moves the virtual cores between physical ones that share a
// cache and ones that do not, which can make it four times as long for seconds
// on end. So it is printed beside the times of caches that goroutines share.
func coreRoundTrip() time.Duration {
	if min(runtime.GOMAXPROCS(0), runtime.NumCPU()) < 2 {
		return 0
	}
	const batches, tripsPerBatch = 10, 100

	// This goroutine makes the counter odd, and the other makes it even again.
	var counter atomic.Int64
	go func() {
		for range batches * tripsPerBatch {
			waitForParity(&counter, 1)
			counter.Add(1)
		}
	}()

	// The fastest batch is one in which neither goroutine lost its core.
	fastest := time.Hour
	for range batches {
		fastest = min(fastest, timeCall(func() {
			for range tripsPerBatch {
				counter.Add(1)
				waitForParity(&counter, 0)
			}
		}))
	}
	return fastest / tripsPerBatch
}

// waitForParity spins until counter%2 is parity. On a busy machine the goroutine
// that it waits for may have no core, so it sleeps after a long wait.
func waitForParity(counter *atomic.Int64, parity int64) {
	for spins := 1; counter.Load()%2 != parity; spins++ {
		if spins%100_000 == 0 {
			time.Sleep(time.Microsecond)
		}
	}
}
