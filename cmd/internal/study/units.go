package study

import (
	"fmt"
	"time"
)

// Percent writes a ratio to two decimals.
func Percent(ratio float64) string { return fmt.Sprintf("%.2f%%", 100*ratio) }

// Bytes writes a size to three figures.
func Bytes(n int64) string { return scaled(float64(n), 1024, "B", "KiB", "MiB", "GiB", "TiB") }

// Nanos writes a time to three figures.
func Nanos(ns float64) string { return scaled(ns, 1000, "ns", "µs", "ms", "s") }

func scaled(x, step float64, units ...string) string {
	for x >= 999.5 && len(units) > 1 {
		x, units = x/step, units[1:]
	}
	if x >= 999.5 {
		return fmt.Sprintf("%.0f %s", x, units[0])
	}
	return fmt.Sprintf("%.3g %s", x, units[0])
}

// Span writes a lifetime as it could be typed, such as 90s for 1m30s, or 2h.
func Span(d time.Duration) string {
	for i, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if d%unit == 0 {
			return fmt.Sprintf("%d%c", d/unit, "hms"[i])
		}
	}
	return d.String()
}
