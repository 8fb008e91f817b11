package report

import (
	"cmp"
	"errors"
	"html/template"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/cmd/internal/chart"
	"github.com/lru/lru/cmd/internal/study"
)

type figure struct {
	Title, Caption string
	SVG            template.HTML // holds no text from the user
}

// figureList collects figures, and the errors from drawing them.
type figureList struct {
	figures []figure
	err     error
}

func (l *figureList) add(title, caption, svg string, err error) {
	l.figures = append(l.figures, figure{Title: title, Caption: caption, SVG: template.HTML(svg)})
	l.err = errors.Join(l.err, err)
}

func (l *figureList) addLines(title, caption string, x, y chart.Axis, series []chart.Series) {
	svg, err := chart.Lines(x, y, series)
	l.add(title, caption, svg, err)
}

func (l *figureList) addBars(title, caption string, x chart.Axis, bars []chart.Bar) {
	svg, err := chart.Bars(x, bars)
	l.add(title, caption, svg, err)
}

func formatBytes(x float64) string { return study.Bytes(int64(math.Round(x))) }

var (
	capacityAxis = chart.Axis{Label: "capacity", Base: 10, Format: func(x float64) string { return study.Comma(int(math.Round(x))) }}
	memoryAxis   = chart.Axis{Label: "memory", Base: 2, Format: formatBytes}
	limitAxis    = chart.Axis{Label: "limit on the size of the values", Base: 2, Format: formatBytes}
	ratioAxis    = chart.Axis{Label: "hit ratio", Format: func(y float64) string { return humanize.Ftoa(100*y) + "%" }}
)

// point is a hit ratio at a size.
type point struct{ size, ratio float64 }

func pointsOf[T any](items []T, convert func(T) point) []point {
	var points []point
	for _, item := range items {
		points = append(points, convert(item))
	}
	return points
}

// newSeries joins the points from left to right.
func newSeries(name string, style int, points []point) chart.Series {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.size, b.size) })
	s := chart.Series{Name: name, Style: style}
	for _, p := range points {
		s.X = append(s.X, max(p.size, 1)) // The axis is logarithmic.
		s.Y = append(s.Y, p.ratio)
	}
	return s
}

// curveSeries returns the lines of one curve against capacity and against size. Each
// includes the point where it reaches the target, which may lie outside the others.
func curveSeries(name string, style int, c study.TTLCurve) (byCapacity, byLimit chart.Series) {
	capacities := pointsOf(c.Points, func(p study.LRUPoint) point { return point{float64(p.Capacity), p.LRURatio} })
	limits := pointsOf(c.BytePoints, func(p study.BytePoint) point { return point{float64(p.Bytes), p.LRURatio} })
	if t := c.Target; t != nil && t.Reached {
		capacities = append(capacities, point{float64(t.Capacity), t.CapacityRatio})
		if t.Bytes > 0 {
			limits = append(limits, point{float64(t.Bytes), t.BytesRatio})
		}
	}
	return newSeries(name, style, capacities), newSeries(name, style, limits)
}

func curveFigures(c *study.Curve) ([]figure, error) {
	base := study.TTLCurve{BytePoints: c.BytePoints, Target: c.Target}
	for _, p := range c.Points {
		base.Points = append(base.Points, p.LRUPoint)
	}
	optimum := newSeries("optimum", chart.Dashed, pointsOf(c.Points, func(p study.Point) point { return point{float64(p.Capacity), p.OptimalRatio} }))
	baseByCapacity, baseByLimit := curveSeries(c.NoTTLLabel, 0, base)
	byCapacity := []chart.Series{optimum, baseByCapacity}
	byLimit := []chart.Series{baseByLimit}
	capacityCaption := "Where the line of a TTL goes flat, entries expire before they are evicted, and more room is of no use."
	limitCaption := "Each line is an exact LRU cache with one TTL, limited by the sizes of its values."

	// The longest TTL goes first, so that the legend is in the order of the lines.
	longestFirst := slices.SortedFunc(slices.Values(c.TTLCurves), func(a, b study.TTLCurve) int { return cmp.Compare(b.TTL, a.TTL) })
	for i, withTTL := range longestFirst {
		capacitySeries, limitSeries := curveSeries(study.FormatDuration(withTTL.TTL), 1+i, withTTL)
		byCapacity = append(byCapacity, capacitySeries)
		byLimit = append(byLimit, limitSeries)
	}
	if len(c.TTLCurves) == 0 {
		byCapacity[1].Name = "exact LRU"
		byLimit[0].Name = "hit ratio"
		byLimit = append(byLimit, newSeries("byte hit ratio", 2, pointsOf(c.BytePoints, func(p study.BytePoint) point { return point{float64(p.Bytes), p.ByteRatio} })))
		capacityCaption = "No cache that inserts every missed key can pass the optimum."
		limitCaption = "The hit ratio is the share of requests served from the cache, and the byte hit ratio the share of bytes."
	}

	yAxis := ratioAxis
	if c.Target != nil {
		yAxis.Target = c.Target.HitRatio
	}
	var list figureList
	if showsCapacities(c) {
		list.addLines("Hit ratio against capacity", capacityCaption, capacityAxis, yAxis, byCapacity)
	}
	if len(c.BytePoints) > 0 {
		list.addLines("Hit ratio against size", limitCaption, limitAxis, yAxis, byLimit)
	}
	return list.figures, list.err
}

func comparisonFigures(c *study.Comparison) ([]figure, error) {
	sweep := c.Sweep
	byCapacity := []chart.Series{newSeries("optimum", chart.Dashed, pointsOf(sweep.Optimum, func(p study.OptimumPoint) point { return point{float64(p.Capacity), p.HitRatio} }))}
	var byMemory []chart.Series
	memoryCaption := "The fair view. The caches are limited by the sizes of their values, as in the verdict."
	if !sweep.LimitedBySize {
		byMemory = append(byMemory, newSeries("optimum", chart.Dashed, pointsOf(sweep.Optimum, func(p study.OptimumPoint) point { return point{float64(p.TotalBytes), p.HitRatio} })))
		memoryCaption = "The fair view. The optimum is that of a cache that knows the future, and is as large as linkedlist."
	}
	styles := map[string]int{}
	for style, s := range sweep.Strategies {
		styles[s.Name] = style
		byCapacity = append(byCapacity, newSeries(s.Name, style, pointsOf(s.ByCapacity, func(r study.Result) point { return point{float64(r.Capacity), r.HitRatio} })))
		byMemory = append(byMemory, newSeries(s.Name, style, pointsOf(s.ByMemory, func(r study.Result) point { return point{float64(r.TotalBytes), r.HitRatio} })))
	}

	var times, pauses []chart.Bar
	for _, r := range c.Results {
		name := r.Strategy + ", " + sizeOf(r)
		times = append(times, chart.Bar{Name: name, Style: styles[r.Strategy], Value: r.NsPerRequest})
		pauses = append(pauses, chart.Bar{Name: name, Style: styles[r.Strategy], Value: float64(max(r.MaxPauseNs, 1))})
	}

	var list figureList
	list.addLines("Hit ratio against memory", memoryCaption, memoryAxis, ratioAxis, byMemory)
	list.addLines("Hit ratio against capacity", "twomap and amortized hold up to twice their capacity, which flatters them here. The exact caches share one line.", capacityAxis, ratioAxis, byCapacity)
	if len(c.Results) == 0 {
		return list.figures, list.err
	}
	list.addBars("Time per request", "A Get, and an Add on a miss, by strategy and size. Shorter is better.", chart.Axis{Format: study.Nanos}, times)
	if c.HasPauses {
		list.addBars("Worst pause", "The longest single call, on a logarithmic scale. It comes from growing, or from evicting a batch.", chart.Axis{Format: study.Nanos, Base: 10}, pauses)
	}
	return list.figures, list.err
}
