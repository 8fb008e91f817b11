// Package chart draws the project's plots as SVG, all in one style.
package chart

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A style is a number from 0 that picks a color and a marker, or one of these.
const (
	Grey   = 8  // no color
	Dashed = -1 // a dashed gray line without markers
)

var (
	// palette begins with the colors of Okabe and Ito, which most color-blind readers
	// can tell apart.
	palette = []color.RGBA{
		{0, 114, 178, 255}, {204, 121, 167, 255}, {213, 94, 0, 255}, {0, 158, 115, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {150, 140, 20, 255}, {120, 120, 120, 255},
	}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.CrossGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
	sans    = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
)

// width is that of every plot, in points.
const width = 370

func colorOf(style int) color.RGBA { return palette[style%len(palette)] }

func newPlot() *plot.Plot {
	p := plot.New()
	p.X.Label.TextStyle.Font = sans
	p.Y.Label.TextStyle.Font = sans
	p.X.Tick.Label.Font = sans
	p.Y.Tick.Label.Font = sans
	return p
}

// Series is one line of a plot.
type Series struct {
	Name  string
	Style int
	X, Y  []float64
}

// Lines draws each series as a line with markers, under a legend.
func Lines(x, y Axis, series []Series) (string, error) {
	p := newPlot()
	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{232}
	grid.Horizontal.Color = color.Gray{232}
	p.Add(grid)
	var key legend
	for _, s := range series {
		if len(s.X) == 0 {
			continue
		}
		line, dots, err := s.plotters()
		if err != nil {
			return "", err
		}
		p.Add(line, dots)
		key.add(s.Name, line, dots)
	}
	if y.Target > 0 {
		line := plotter.NewFunction(func(float64) float64 { return y.Target })
		line.Samples = 2
		line.Width = 1.2
		line.Dashes = []vg.Length{1.2, 2.2}
		p.Add(line)
		p.Y.Max = max(p.Y.Max, y.Target)
		key.add("target, "+y.Format(y.Target), line)
	}
	x.applyTo(&p.X)
	y.applyTo(&p.Y)
	return render(p, &key, 220)
}

func (s Series) plotters() (*plotter.Line, *plotter.Scatter, error) {
	points := make(plotter.XYs, len(s.X))
	for i := range points {
		points[i] = plotter.XY{X: s.X[i], Y: s.Y[i]}
	}
	line, dots, err := plotter.NewLinePoints(points)
	if err != nil {
		return nil, nil, err
	}
	line.Width = 1.5
	if s.Style == Dashed {
		line.Color = color.Gray{90}
		line.Dashes = []vg.Length{5, 3}
		dots.Radius = 0
	} else {
		line.Color = colorOf(s.Style)
		dots.Color = line.Color
		dots.Shape = markers[s.Style%len(markers)]
	}
	return line, dots, nil
}

// Bar is one labeled value.
type Bar struct {
	Name  string
	Style int
	Value float64
}

// Bars draws a horizontal bar for each value, from the top down. On a logarithmic
// axis, where the length of a bar would mean nothing, it draws dots.
func Bars(x Axis, bars []Bar) (string, error) {
	p := newPlot()
	var names []string
	var labels plotter.XYLabels
	for _, b := range slices.Backward(bars) {
		end := plotter.XY{X: b.Value, Y: float64(len(names))}
		mark, err := b.plotter(end, x.isLog())
		if err != nil {
			return "", err
		}
		p.Add(mark)
		names = append(names, b.Name)
		labels.XYs = append(labels.XYs, end)
		labels.Labels = append(labels.Labels, x.Format(b.Value))
	}
	values, err := plotter.NewLabels(labels)
	if err != nil {
		return "", err
	}
	for i := range values.TextStyle {
		values.TextStyle[i].Font = sans
		values.TextStyle[i].YAlign = draw.YCenter
	}
	values.Offset.X = 7
	p.Add(values)

	p.NominalY(names...)
	p.Y.Padding = 6
	p.Y.Min = -0.5
	p.Y.Max = float64(len(bars)) - 0.5
	roomForLabels := 1.15
	if x.isLog() {
		p.X.Min /= x.Base // This brings in a tick to judge the smallest value by.
		roomForLabels = 3
	}
	x.applyTo(&p.X)
	p.X.Max *= roomForLabels
	return render(p, &legend{}, vg.Length(45+19*len(bars)))
}

func (b Bar) plotter(end plotter.XY, asDot bool) (plot.Plotter, error) {
	if asDot {
		dot, err := plotter.NewScatter(plotter.XYs{end})
		if err != nil {
			return nil, err
		}
		dot.GlyphStyle = draw.GlyphStyle{Color: colorOf(b.Style), Radius: 4, Shape: draw.CircleGlyph{}}
		return dot, nil
	}
	bar, err := plotter.NewBarChart(plotter.Values{end.X}, 12)
	if err != nil {
		return nil, err
	}
	bar.Horizontal = true
	bar.XMin = end.Y // In a horizontal chart, this is the bar's place on the Y axis.
	bar.Color = colorOf(b.Style)
	bar.LineStyle.Width = 0
	return bar, nil
}

// render returns an svg element with the legend above a plot of the given height.
func render(p *plot.Plot, key *legend, plotHeight vg.Length) (string, error) {
	canvas := vgsvg.New(width, plotHeight+key.height())
	whole := draw.New(canvas)
	whole.SetColor(color.White) // The margins are filled too, for the sake of a dark page.
	whole.Fill(whole.Path())
	inner := draw.Crop(whole, margin, -margin, 2, -4)
	key.draw(inner)
	p.Draw(draw.Crop(inner, 0, 0, 0, -key.height()))

	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(svg.String(), "<svg") // Drop the XML prolog.
	// Few readers have Liberation Sans. Arial has the same widths.
	return "<svg" + strings.ReplaceAll(element, "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,sans-serif;"), nil
}
