// Package chart draws the project's plots as SVG, in one style.
package chart

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Series is one line, or one colour of bar.
type Series struct {
	Name string
	// Style picks the colour and the marker. A negative one is a dashed grey line.
	Style int
	X, Y  []float64
}

// Axis says how to label an axis.
type Axis struct {
	Label  string
	Format func(float64) string
	// Base, if not zero, makes the axis logarithmic, with ticks at its powers.
	Base float64
}

// Grey is the Style with no colour.
const Grey = 8

// The colours of Okabe and Ito, which most colour-blind readers can tell apart.
var (
	palette = []color.RGBA{
		{0, 114, 178, 255}, {204, 121, 167, 255}, {213, 94, 0, 255}, {0, 158, 115, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {150, 140, 20, 255}, {120, 120, 120, 255},
	}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.CrossGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
	sans    = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
)

func newPlot() *plot.Plot {
	p := plot.New()
	for _, f := range []*font.Font{&p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font} {
		*f = sans
	}
	return p
}

// Lines draws each series as a line with markers.
func Lines(x, y Axis, series []Series) (string, error) {
	p := newPlot()
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{232}, color.Gray{232}
	p.Add(grid)
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, true, 4, 2
	for _, s := range series {
		if len(s.X) == 0 {
			continue
		}
		points := make(plotter.XYs, len(s.X))
		for i := range points {
			points[i].X, points[i].Y = s.X[i], s.Y[i]
		}
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return "", err
		}
		if line.Width = 1.5; s.Style < 0 {
			line.Color, line.Dashes, dots.Radius = color.Gray{90}, []vg.Length{5, 3}, 0
		} else {
			line.Color, dots.Color, dots.Shape = palette[s.Style%len(palette)], palette[s.Style%len(palette)], markers[s.Style%len(markers)]
		}
		p.Add(line, dots)
		p.Legend.Add(s.Name, line, dots)
	}
	x.apply(&p.X)
	y.apply(&p.Y)
	return render(p, 230)
}

// Bar is one labelled value.
type Bar struct {
	Name  string
	Style int
	Value float64
}

// Bars draws a horizontal bar for each value, from the top down. On a
// logarithmic axis, where length means nothing, it draws dots.
func Bars(x Axis, bars []Bar) (string, error) {
	p := newPlot()
	var names []string
	var labels plotter.XYLabels
	for _, b := range slices.Backward(bars) {
		at := plotter.XY{X: b.Value, Y: float64(len(names))}
		mark, err := b.mark(at, x.Base != 0)
		if err != nil {
			return "", err
		}
		p.Add(mark)
		names, labels.XYs, labels.Labels = append(names, b.Name), append(labels.XYs, at), append(labels.Labels, x.Format(b.Value))
	}
	values, err := plotter.NewLabels(labels)
	if err != nil {
		return "", err
	}
	for i := range values.TextStyle {
		values.TextStyle[i].Font, values.TextStyle[i].YAlign = sans, draw.YCenter
	}
	values.Offset.X = 7
	p.Add(values)
	p.NominalY(names...)
	p.Y.Padding = 6
	if x.Base != 0 {
		p.X.Min /= x.Base // so that there are ticks to judge by
	}
	x.apply(&p.X)
	p.Y.Min, p.Y.Max = -0.5, float64(len(bars))-0.5
	if x.Base == 0 {
		p.X.Max *= 1.15 // room for the labels
	} else {
		p.X.Max *= 3
	}
	return render(p, vg.Length(45+19*len(bars)))
}

func (b Bar) mark(at plotter.XY, dot bool) (plot.Plotter, error) {
	colour := palette[b.Style%len(palette)]
	if dot {
		s, err := plotter.NewScatter(plotter.XYs{at})
		if err == nil {
			s.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 4, Shape: draw.CircleGlyph{}}
		}
		return s, err
	}
	bar, err := plotter.NewBarChart(plotter.Values{at.X}, 12)
	if err == nil {
		bar.Horizontal, bar.XMin, bar.Color, bar.LineStyle.Width = true, at.Y, colour, 0
	}
	return bar, err
}

func (a Axis) apply(to *plot.Axis) {
	to.Label.Text = a.Label
	if a.Base == 0 {
		if to.Min = 0; to.Max <= 0 {
			to.Max = 1
		}
		to.Max *= 1.03
	} else {
		to.Scale, to.Min, to.Max = plot.LogScale{}, to.Min/1.3, to.Max*1.3
	}
	to.Tick.Marker = plot.TickerFunc(a.ticks)
}

// ticks gives up to six round values.
func (a Axis) ticks(low, high float64) (ticks []plot.Tick) {
	add := func(value float64) { ticks = append(ticks, plot.Tick{Value: value, Label: a.Format(value)}) }
	if a.Base == 0 {
		step := math.Pow(10, math.Floor(math.Log10(high))-1)
		for _, factor := range []float64{2, 2.5, 2} {
			if high/step > 6 {
				step *= factor
			}
		}
		if high/step > 6 {
			step *= 2
		}
		for i := 0.0; i*step <= high; i++ {
			add(i * step)
		}
		return ticks
	}
	first, last := math.Ceil(math.Log(low)/math.Log(a.Base)), math.Floor(math.Log(high)/math.Log(a.Base))
	for power := first; power <= last; power += math.Ceil((last - first + 1) / 5) {
		add(math.Pow(a.Base, power))
	}
	if len(ticks) == 0 {
		add(math.Round(math.Sqrt(low * high)))
	}
	return ticks
}

func render(p *plot.Plot, height vg.Length) (string, error) {
	canvas := vgsvg.New(370, height)
	whole := draw.New(canvas)
	whole.SetColor(color.White) // the margins too, for a dark page
	whole.Fill(whole.Path())
	p.Draw(draw.Crop(whole, 8, -6, 2, -4))
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(svg.String(), "<svg") // without the XML prologue
	// Few readers have that font. Arial has the same widths.
	return "<svg" + strings.ReplaceAll(element, "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,sans-serif;"), nil
}
