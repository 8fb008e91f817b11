package chart

import (
	"regexp"
	"slices"
	"strconv"
	"testing"
)

func TestLogAxisHasEnoughTicksAtAnyRange(t *testing.T) {
	for _, base := range []float64{2, 10} {
		for low := 20.0; low < 1e9; low *= 1.37 {
			for _, factor := range []float64{1, 1.5, 4, 30, 1e4} {
				ticks := logTicks(low/1.3, low*factor*1.3, base) // as applyTo pads the range
				least := minTicks
				if factor < 2 {
					least = 1
				}
				if len(ticks) < least || len(ticks) > maxTicks {
					t.Fatalf("base %v, from %v to %v: got ticks %v", base, low, low*factor, ticks)
				}
			}
		}
	}
}

func TestLegendAndTargetAreAboveThePlot(t *testing.T) {
	format := func(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) }
	var series []Series
	for i := range 8 { // enough for several rows
		series = append(series, Series{Name: "a long name", Style: i, X: []float64{1, 10}, Y: []float64{0.5, 0.5}})
	}
	svg, err := Lines(Axis{Format: format, Base: 10}, Axis{Format: format, Target: 1}, series)
	if err != nil {
		t.Fatal(err)
	}
	// heights returns how far up the page each text with these words stands.
	heights := func(words string) (list []float64) {
		for _, match := range regexp.MustCompile(`<text x="[\d.]+" y="-([\d.]+)"[^>]*>`+words+`<`).FindAllStringSubmatch(svg, -1) {
			y, _ := strconv.ParseFloat(match[1], 64)
			list = append(list, y)
		}
		return list
	}
	legend := heights("(?:a long name|target, 1)")
	if len(legend) != len(series)+1 {
		t.Fatalf("the legend has %d entries, want %d", len(legend), len(series)+1)
	}
	// The axis must reach the target, although no line does. Its tick is the top one.
	topTick := slices.Max(heights("1"))
	if lowest := slices.Min(legend); lowest < topTick+10 || topTick < 150 {
		t.Errorf("the legend comes down to %v, and the top tick is at %v", lowest, topTick)
	}
}
