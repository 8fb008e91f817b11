package study

import (
	"fmt"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Comma writes a number with commas between its thousands.
func Comma(n int) string { return humanize.Comma(int64(n)) }

// Count writes a number and a noun, in the plural unless the number is 1.
func Count(n int, noun string) string { return Comma(n) + " " + english.PluralWord(n, noun, "") }

// Percent writes a ratio as a percentage with two decimals.
func Percent(ratio float64) string { return fmt.Sprintf("%.2f%%", 100*ratio) }

// Bytes writes a size to three significant digits.
func Bytes(n int64) string { return scaled(float64(n), 1024, "B", "KiB", "MiB", "GiB", "TiB") }

// Nanos writes a time to three significant digits.
func Nanos(ns float64) string { return scaled(ns, 1000, "ns", "µs", "ms", "s") }

// scaled writes x in the first of the units in which it is below 1000. Each unit is step
// times the one before.
func scaled(x, step float64, units ...string) string {
	const roundsTo1000 = 999.5
	for x >= roundsTo1000 && len(units) > 1 {
		x /= step
		units = units[1:]
	}
	if x >= roundsTo1000 {
		return fmt.Sprintf("%.0f %s", x, units[0])
	}
	return fmt.Sprintf("%.3g %s", x, units[0])
}

// FormatDuration writes a duration as it could be typed for --ttl, such as 90s or 2h.
func FormatDuration(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	case d%time.Second == 0:
		return fmt.Sprintf("%ds", d/time.Second)
	}
	return d.String()
}
