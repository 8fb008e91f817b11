package report

import (
	"slices"
	"time"

	"github.com/lru/lru/cmd/internal/study"
)

// OfCurve lays out a curve.
func OfCurve(c *study.Curve) *Report {
	r := &Report{
		title:    "Hit ratio by capacity",
		about:    describeTrace(c.Trace),
		answers:  capturedAnswers(c.Recorded),
		warnings: c.Trace.Warnings,
		notes:    append(slices.Clone(c.Notes), manualNote),
		data:     c,
		records:  curveRecords(c),
		figures:  func() ([]figure, error) { return curveFigures(c) },
	}
	switch {
	case len(c.TTLCurves) > 0:
		r.title = "Hit ratio by size and TTL"
	case !showsCapacities(c):
		r.title = "Hit ratio by size"
	}

	for _, withTTL := range c.TTLCurves {
		if withTTL.Target != nil {
			r.answers = append(r.answers, newAnswer("", withTTL.Target.Text))
		}
	}
	if c.Target != nil {
		r.answers = append(r.answers, newAnswer("", c.Target.Text))
	}

	if showsCapacities(c) {
		r.tables = capacityTables(c)
	}
	if len(c.BytePoints) > 0 {
		for _, t := range limitTables(c) {
			t.besideCSV = !c.ByBytes
			r.tables = append(r.tables, t)
		}
	}
	return r
}

// showsCapacities reports whether the points by capacity are wanted. They are not if
// the user asked only for limits in bytes.
func showsCapacities(c *study.Curve) bool { return c.ByCapacity || !c.ByBytes }

// capacityTables returns the tables of the caches that are limited by their entries.
func capacityTables(c *study.Curve) []table {
	if len(c.TTLCurves) == 0 {
		t := table{Head: []string{"capacity", "LRU hits", "LRU ratio"}}
		if c.Refresh > 0 {
			t.Head = append(t.Head, "LRU loads")
		}
		t.Head = append(t.Head, "optimal hits", "optimal ratio")
		for _, p := range c.Points {
			row := []string{study.Comma(p.Capacity), study.Comma(p.LRUHits), study.Percent(p.LRURatio)}
			if c.Refresh > 0 {
				row = append(row, study.Comma(p.Loads))
			}
			t.addRow(append(row, study.Comma(p.OptimalHits), study.Percent(p.OptimalRatio))...)
		}
		return []table{t}
	}

	grid := newTTLGrid(c, "entries", "capacity")
	grid.ratios.Head = append(grid.ratios.Head, "optimal")
	for i, p := range c.Points {
		grid.startRow(study.Comma(p.Capacity))
		for _, withTTL := range c.TTLCurves {
			grid.addCell(withTTL.Points[i].LRURatio, withTTL.Points[i].Loads)
		}
		grid.addCell(p.LRURatio, p.Loads)
		grid.ratios.Rows[i] = append(grid.ratios.Rows[i], study.Percent(p.OptimalRatio))
	}
	return grid.tables(c)
}

// limitTables returns the tables of the caches that are limited by size.
func limitTables(c *study.Curve) []table {
	if len(c.TTLCurves) == 0 {
		t := table{Caption: "Limited by size", Head: []string{"limit", "LRU hits", "LRU ratio", "byte ratio"}}
		if c.Refresh > 0 {
			t.Head = append(t.Head, "LRU loads")
		}
		for _, p := range c.BytePoints {
			row := []string{study.Bytes(p.Bytes), study.Comma(p.LRUHits), study.Percent(p.LRURatio), study.Percent(p.ByteRatio)}
			if c.Refresh > 0 {
				row = append(row, study.Comma(p.Loads))
			}
			t.addRow(row...)
		}
		return []table{t}
	}

	grid := newTTLGrid(c, "size", "limit")
	for i, p := range c.BytePoints {
		grid.startRow(study.Bytes(p.Bytes))
		for _, withTTL := range c.TTLCurves {
			grid.addCell(withTTL.BytePoints[i].LRURatio, withTTL.BytePoints[i].Loads)
		}
		grid.addCell(p.LRURatio, p.Loads)
	}
	return grid.tables(c)
}

// ttlGrid builds a table of hit ratios and one of loads, each with a row for each size
// and a column for each TTL.
type ttlGrid struct{ ratios, loads table }

func newTTLGrid(c *study.Curve, limitedBy, firstColumn string) *ttlGrid {
	head := []string{firstColumn}
	for _, withTTL := range c.TTLCurves {
		head = append(head, study.FormatDuration(withTTL.TTL))
	}
	head = append(head, c.NoTTLLabel)
	return &ttlGrid{
		ratios: table{Caption: "Limited by " + limitedBy, Head: head},
		loads:  table{Caption: "Loads, limited by " + limitedBy, Head: slices.Clone(head)},
	}
}

func (g *ttlGrid) startRow(size string) {
	g.ratios.addRow(size)
	g.loads.addRow(size)
}

func (g *ttlGrid) addCell(ratio float64, loads int) {
	row := len(g.ratios.Rows) - 1
	g.ratios.Rows[row] = append(g.ratios.Rows[row], study.Percent(ratio))
	g.loads.Rows[row] = append(g.loads.Rows[row], study.Comma(loads))
}

// tables includes the loads only with a refresh. Without one, the loads are the misses.
func (g *ttlGrid) tables(c *study.Curve) []table {
	if c.Refresh == 0 {
		return []table{g.ratios}
	}
	return []table{g.ratios, g.loads}
}

// curveRecords returns the CSV: the points by capacity, and those by size if the user
// asked for them.
func curveRecords(c *study.Curve) [][]string {
	var b csvBuilder
	addRow := func(ttl time.Duration, loads int, fields ...field) {
		if ttl > 0 {
			fields = append(fields, field{"ttl_ns", int64(ttl)})
		}
		if c.Refresh > 0 {
			fields = append(fields, field{"loads", loads})
		}
		b.addRow(fields...)
	}
	lruFields := func(p study.LRUPoint) []field {
		return []field{{"capacity", p.Capacity}, {"lru_hits", p.LRUHits}, {"lru_hit_ratio", p.LRURatio}}
	}
	addBytePoints := func(ttl time.Duration, points []study.BytePoint) {
		for _, p := range points {
			addRow(ttl, p.Loads, field{"bytes", p.Bytes}, field{"lru_hits", p.LRUHits}, field{"lru_hit_ratio", p.LRURatio}, field{"byte_hit_ratio", p.ByteRatio})
		}
	}

	if showsCapacities(c) {
		for _, p := range c.Points {
			addRow(0, p.Loads, append(lruFields(p.LRUPoint), field{"optimal_hits", p.OptimalHits}, field{"optimal_hit_ratio", p.OptimalRatio})...)
		}
		for _, withTTL := range c.TTLCurves {
			for _, p := range withTTL.Points {
				addRow(withTTL.TTL, p.Loads, lruFields(p)...)
			}
		}
	}
	if c.ByBytes {
		addBytePoints(0, c.BytePoints)
		for _, withTTL := range c.TTLCurves {
			addBytePoints(withTTL.TTL, withTTL.BytePoints)
		}
	}
	return b.records("loads")
}
