package cli

import (
	"math"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// limitMemory returns the bytes that the heap may grow to, and tells the garbage
// collector to keep within them. A Go program that runs out of memory cannot recover,
// so it has to refuse an input that is too large beforehand.
func limitMemory() int64 {
	const addressable = math.MaxInt / 2 * 3 / 2 // This matters only with 32 bits.
	available := min(addressSpaceLeft(), addressable)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			available = min(available, bytes)
		}
	}
	heap := max(int64(available/10*9), 1)
	usersLimit := debug.SetMemoryLimit(-1) // A negative limit only reads it.
	debug.SetMemoryLimit(min(usersLimit, heap))
	return heap
}
