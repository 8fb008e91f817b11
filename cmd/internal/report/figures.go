package report

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/cmd/internal/chart"
	"github.com/lru/lru/cmd/internal/study"
)

type figure struct {
	Title, Caption string
	SVG            template.HTML // has no text from the user
}

var (
	capacityAxis = chart.Axis{Label: "capacity", Base: 10, Format: func(x float64) string { return comma(int(x + 0.5)) }}
	memoryAxis   = chart.Axis{Label: "memory", Base: 4, Format: func(x float64) string { return study.Bytes(int64(x)) }}
	ratioAxis    = chart.Axis{Label: "hit ratio", Format: func(y float64) string { return humanize.Ftoa(100*y) + "%" }}
)

func seriesOf[T any](name string, style int, items []T, point func(T) (x, y float64)) chart.Series {
	s := chart.Series{Name: name, Style: style}
	for _, item := range items {
		x, y := point(item)
		s.X, s.Y = append(s.X, max(x, 1)), append(s.Y, y)
	}
	return s
}

func optimum(points []study.Point) chart.Series {
	return sorted("optimum", -1, points, func(p study.Point) (x, y float64) { return float64(p.Capacity), p.OptimalRatio })
}

// sorted is seriesOf from left to right.
func sorted[T any](name string, style int, items []T, point func(T) (x, y float64)) chart.Series {
	left := func(item T) float64 { x, _ := point(item); return x }
	return seriesOf(name, style, slices.SortedFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(left(a), left(b)) }), point)
}

func curveFigures(c *study.Curve) ([]figure, error) {
	atCapacity := func(p study.LRUPoint) (x, y float64) { return float64(p.Capacity), p.LRURatio }
	atLimit := func(p study.BytePoint) (x, y float64) { return float64(p.Bytes), p.LRURatio }
	byCapacity := []chart.Series{optimum(c.Points), sorted("exact LRU", 0, c.Points, func(p study.Point) (x, y float64) { return atCapacity(p.LRUPoint) })}
	byLimit := []chart.Series{
		sorted("hit ratio", 0, c.BytePoints, atLimit),
		sorted("byte hit ratio", 2, c.BytePoints, func(p study.BytePoint) (x, y float64) { return float64(p.Bytes), p.ByteRatio }),
	}
	figures := []figure{
		{Title: "Hit ratio against capacity", Caption: "No cache that inserts every missed key can pass the optimum."},
		{Title: "Hit ratio against size", Caption: "The hit ratio is the requests that the backend is spared, and the byte hit ratio is the traffic."},
	}
	if len(c.Lifetimes) > 0 {
		byCapacity[1].Name, byLimit[0].Name, byLimit = noLifetime, noLifetime, byLimit[:1]
		figures[0].Caption = "Where a lifetime's line goes flat, more room is of no use."
		figures[1].Caption = "The same, with a limit on the sizes of the values."
	}
	// The longest first, so that the legend is in the order of the lines.
	for i, l := range slices.SortedFunc(slices.Values(c.Lifetimes), func(a, b study.Lifetime) int { return cmp.Compare(b.TTL, a.TTL) }) {
		byCapacity = append(byCapacity, sorted(study.Span(l.TTL), 1+i, l.Points, atCapacity))
		byLimit = append(byLimit, sorted(study.Span(l.TTL), 1+i, l.BytePoints, atLimit))
	}
	svg, err := chart.Lines(capacityAxis, ratioAxis, byCapacity)
	if figures[0].SVG = template.HTML(svg); err != nil || len(c.BytePoints) == 0 {
		return figures[:1], err
	}
	svg, err = chart.Lines(chart.Axis{Label: "limit on the size of the values", Base: 2, Format: memoryAxis.Format}, ratioAxis, byLimit)
	if figures[1].SVG = template.HTML(svg); c.ByBytes && !c.ByCapacity {
		return figures[1:], err
	}
	return figures, err
}

func comparisonFigures(c *study.Comparison) ([]figure, error) {
	byCapacity, byMemory := []chart.Series{optimum(c.Sweep.Points)}, []chart.Series{{}}
	styles := map[string]int{}
	for style, results := range c.Sweep.Results {
		if len(results) == 0 {
			continue
		}
		name := results[0].Strategy
		styles[name] = style
		byCapacity = append(byCapacity, seriesOf(name, style, results, func(r study.Result) (x, y float64) { return float64(r.Capacity), r.HitRatio }))
		byMemory = append(byMemory, seriesOf(name, style, results, func(r study.Result) (x, y float64) { return float64(r.TotalBytes), r.HitRatio }))
	}
	byMemory[0] = optimum(c.Sweep.Points)
	byMemory[0].X = seriesOf("", 0, c.Sweep.Yardstick, func(r study.Result) (x, y float64) { return float64(r.TotalBytes), 0 }).X

	var times, pauses []chart.Bar
	for _, r := range c.Results {
		name := fmt.Sprintf("%s, %s", r.Strategy, comma(r.Capacity))
		times = append(times, chart.Bar{Name: name, Style: styles[r.Strategy], Value: r.NsPerRequest})
		pauses = append(pauses, chart.Bar{Name: name, Style: styles[r.Strategy], Value: float64(max(r.MaxPauseNs, 1))})
	}

	capacitySVG, err1 := chart.Lines(capacityAxis, ratioAxis, byCapacity)
	memorySVG, err2 := chart.Lines(memoryAxis, ratioAxis, byMemory)
	timeSVG, err3 := chart.Bars(chart.Axis{Format: study.Nanos}, times)
	pauseSVG, err4 := chart.Bars(chart.Axis{Format: study.Nanos, Base: 10}, pauses)
	return []figure{
		{"Hit ratio against capacity", "twomap and amortized hold up to twice their capacity, which flatters them here. The exact caches share one line.", template.HTML(capacitySVG)},
		{"Hit ratio against memory", "The fair view. The optimum is that of a cache that knows the future, and is as large as linkedlist.", template.HTML(memorySVG)},
		{"Time per request", "A Get, and an Add on a miss, by strategy and capacity. Shorter is better.", template.HTML(timeSVG)},
		{"Worst pause", "The longest single call, on a logarithmic scale: growth, a turnover or a prune.", template.HTML(pauseSVG)},
	}, errors.Join(err1, err2, err3, err4)
}
