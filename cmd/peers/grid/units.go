package main

import (
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/stat"
)

// A unit says what kind of figure a cell holds, and so how to write it.
type unit int

const (
	asTime       unit = iota // nanoseconds, written as ns, µs, ms or s
	asRatio                  // one figure divided by another
	asWorstRatio             // the lowest of a run's ratios, where the other units take the mean
	asPercent                // a fraction from 0 to 1
	asTenths                 // an exact figure, written with one decimal
	asCount                  // an exact figure, written as a whole number
	asMillions               // a large count that is not exact
	asKiB                    // bytes
)

// combine returns the figure of a run that recorded these values in one cell.
func (u unit) combine(values []float64) float64 {
	if u == asWorstRatio || len(values) == 1 {
		return slices.Min(values)
	}
	return stat.GeometricMean(values, nil)
}

// formatNear returns how to write figures that are close to median, and the
// suffix for them. A range then has the same scale as its median.
func (u unit) formatNear(median float64) (format func(float64) string, suffix string) {
	switch u {
	case asTime:
		scale, suffix := timeScale(median)
		return func(x float64) string { return significant(x / scale) }, suffix
	case asRatio, asWorstRatio:
		return significant, "x"
	case asPercent:
		return func(x float64) string { return significant(100 * x) }, "%"
	case asTenths:
		return func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) }, ""
	case asMillions:
		return func(x float64) string { return significant(x / 1e6) }, " million"
	case asKiB:
		return func(x float64) string { return comma(int(math.Round(x / 1024))) }, " KiB"
	default:
		return func(x float64) string { return comma(int(math.Round(x))) }, ""
	}
}

func timeScale(ns float64) (scale float64, suffix string) {
	switch {
	case ns < 1e3:
		return 1, " ns"
	case ns < 1e6:
		return 1e3, " µs"
	case ns < 1e9:
		return 1e6, " ms"
	default:
		return 1e9, " s"
	}
}

// significant rounds x to the number of digits that the flag -digits asks for,
// and writes it without an exponent.
func significant(x float64) string {
	rounded := must(strconv.ParseFloat(strconv.FormatFloat(x, 'g', *digits, 64), 64))
	if rounded == 0 {
		return "0"
	}
	wholeDigits := int(math.Floor(math.Log10(math.Abs(rounded)))) + 1
	return strconv.FormatFloat(rounded, 'f', max(*digits-wholeDigits, 0), 64)
}

func comma(n int) string { return humanize.Comma(int64(n)) }
