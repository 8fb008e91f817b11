package chart

import (
	"math"

	"gonum.org/v1/plot"
)

// Axis says how to scale and label an axis.
type Axis struct {
	Label  string
	Format func(float64) string
	// Base, if it is not 0, makes the axis logarithmic, with ticks at its powers. Such
	// an axis is for amounts of at least 1. A linear axis starts at 0.
	Base float64
	// Target, if it is above 0 on the Y axis of [Lines], is marked by a dotted line.
	Target float64
}

const minTicks, maxTicks = 3, 6

func (a Axis) isLog() bool { return a.Base != 0 }

// applyTo configures an axis whose range has been set by the data.
func (a Axis) applyTo(axis *plot.Axis) {
	axis.Label.Text = a.Label
	axis.Tick.Marker = plot.TickerFunc(a.ticks)
	if a.isLog() {
		axis.Scale = plot.LogScale{}
		axis.Min /= 1.3
		axis.Max *= 1.3
		return
	}
	axis.Min = 0
	if axis.Max <= 0 {
		axis.Max = 1
	}
	axis.Max *= 1.03
}

func (a Axis) ticks(low, high float64) []plot.Tick {
	values := linearTicks(high)
	if a.isLog() {
		values = logTicks(low, high, a.Base)
	}
	var ticks []plot.Tick
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: a.Format(value)})
	}
	return ticks
}

// linearTicks returns the multiples of a round step from 0 to high. The step is the
// smallest that gives no more than maxTicks intervals.
func linearTicks(high float64) []float64 {
	step := math.Pow(10, math.Floor(math.Log10(high))-1)
	for _, factor := range []float64{2, 2.5, 2, 2} { // from 1 to 2, 5, 10 and 20
		if high/step > maxTicks {
			step *= factor
		}
	}
	var values []float64
	for i := 0.0; i*step <= high; i++ {
		values = append(values, i*step)
	}
	return values
}

// logTicks returns round whole numbers from low to high. It uses powers of the base if
// there are enough of them, and otherwise ever finer multiples of those.
func logTicks(low, high, base float64) []float64 {
	choices := [][]float64{{1}, {1, 2, 5}, {1, 1.5, 2, 3, 4, 5, 6, 8}}
	if base == 2 {
		choices = [][]float64{{1}, {1, 1.5}, {1, 1.25, 1.5, 1.75}}
	}
	var values []float64
	for _, multiples := range choices {
		values = nil
		for power := 1.0; power <= high; power *= base {
			for _, multiple := range multiples {
				if value := power * multiple; value >= low && value <= high && value == math.Round(value) {
					values = append(values, value)
				}
			}
		}
		if len(values) >= minTicks {
			break
		}
	}
	// Long labels such as 10,000,000 need more room than those of a linear axis.
	stride := (len(values) + maxTicks - 2) / (maxTicks - 1)
	var spaced []float64
	for i := 0; i < len(values); i += stride {
		spaced = append(spaced, values[i])
	}
	return spaced
}
