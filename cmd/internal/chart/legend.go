package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Distances are in points.
const (
	margin          = 8 // to the left and right of a plot
	legendRowHeight = 15
	legendGap       = 10 // between two entries of a row
)

// legend names the lines of a plot in rows above it. Package plot would put its legend
// inside the plot, where any corner may have lines in it.
type legend struct {
	entries []legendEntry
	rows    int
	rowEnd  vg.Length // where the last row's next entry would start
}

type legendEntry struct {
	legend plot.Legend // with this one entry
	row    int
	left   vg.Length
}

func (l *legend) add(name string, thumbnails ...plot.Thumbnailer) {
	single := plot.NewLegend()
	single.TextStyle.Font = sans
	single.Top = true
	single.Left = true
	single.ThumbnailWidth = 16
	single.Add(name, thumbnails...)

	entryWidth := single.ThumbnailWidth + single.TextStyle.Width(" "+name)
	if l.rows == 0 || l.rowEnd+entryWidth > width-2*margin {
		l.rows++
		l.rowEnd = 0
	}
	l.entries = append(l.entries, legendEntry{legend: single, row: l.rows - 1, left: l.rowEnd})
	l.rowEnd += entryWidth + legendGap
}

// height returns the room that the legend takes, with a gap below it.
func (l *legend) height() vg.Length {
	if l.rows == 0 {
		return 0
	}
	return vg.Length(l.rows*legendRowHeight) + 4
}

// draw puts the legend at the top of c.
func (l *legend) draw(c draw.Canvas) {
	for _, e := range l.entries {
		e.legend.Draw(draw.Crop(c, e.left, 0, 0, -vg.Length(e.row*legendRowHeight)))
	}
}
