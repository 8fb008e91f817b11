//go:build !windows

package measure

import "time"

var clockOrigin = time.Now()

// preciseNow reads the monotonic clock.
func preciseNow() time.Duration { return time.Since(clockOrigin) }
