package cli

import (
	"math"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// claimMemory returns the bytes that the heap may grow to, and has the collector
// keep within them. A Go program that runs out cannot recover, so it has to know.
func claimMemory() int64 {
	room := min(addressSpaceLeft(), math.MaxInt/2*3/2)
	for _, limit := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := limit(); err == nil && bytes > 0 {
			room = min(room, bytes)
		}
	}
	bytes := max(int64(room/10*9), 1)
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), bytes))
	return bytes
}
