//go:build !linux

package cli

import "math"

// addressSpaceLeft returns no limit, since only Linux says how much is in use.
func addressSpaceLeft() uint64 { return math.MaxUint64 }
