package report

import (
	"slices"

	"github.com/lru/lru/cmd/internal/study"
)

// OfCurve lays out a curve.
func OfCurve(c *study.Curve) *Report {
	r := &Report{title: "Hit ratio by capacity", about: describe(c.Trace), warnings: c.Trace.Warnings, data: c}
	r.figures = func() ([]figure, error) { return curveFigures(c) }
	entries := table{Head: []string{"capacity", "LRU hits", "LRU ratio", "optimal hits", "optimal ratio"}}
	entryRecords := [][]string{{"capacity", "lru_hits", "lru_hit_ratio", "optimal_hits", "optimal_hit_ratio"}}
	for _, p := range c.Points {
		entries.Rows = append(entries.Rows, []string{comma(p.Capacity), comma(p.LRUHits), study.Percent(p.LRURatio), comma(p.OptimalHits), study.Percent(p.OptimalRatio)})
		entryRecords = append(entryRecords, record(p.Capacity, p.LRUHits, p.LRURatio, p.OptimalHits, p.OptimalRatio))
	}
	bytes := table{Caption: "Limited by size", Head: []string{"limit", "LRU hits", "LRU ratio", "byte ratio"}, aside: !c.ByBytes}
	byteRecords := [][]string{{"bytes", "lru_hits", "lru_hit_ratio", "byte_hit_ratio"}}
	for _, p := range c.BytePoints {
		bytes.Rows = append(bytes.Rows, []string{study.Bytes(p.Bytes), comma(p.LRUHits), study.Percent(p.LRURatio), study.Percent(p.ByteRatio)})
		byteRecords = append(byteRecords, record(p.Bytes, p.LRUHits, p.LRURatio, p.ByteRatio))
	}

	s := section{Tables: []table{entries, bytes}}
	r.notes = []string{
		"LRU is what linkedlist and array score. Optimal is Belady's algorithm, which knows the future and inserts every missed key.",
		"A limit by size is what concurrent.MaxWeight round linkedlist scores. It counts the values alone. The byte ratio is the bytes of the requests that hit, over the bytes of all.",
	}
	switch r.records = entryRecords; {
	case len(c.BytePoints) == 0:
		s.Tables, r.notes = s.Tables[:1], r.notes[:1]
	case c.ByBytes && c.ByCapacity:
		r.records = joinRecords(entryRecords, byteRecords)
	case c.ByBytes:
		r.title, r.records, s.Tables, r.notes = "Hit ratio by size", byteRecords, s.Tables[1:], r.notes[1:]
	}
	if c.Target != nil {
		s.setVerdict(c.Target.Text)
	}
	r.sections = []section{s}
	return r
}

// joinRecords puts two tables under one header, with empty cells where a row has no
// such column.
func joinRecords(a, b [][]string) (all [][]string) {
	head := slices.Concat(a[0], slices.DeleteFunc(slices.Clone(b[0]), func(name string) bool { return slices.Contains(a[0], name) }))
	all = [][]string{head}
	for _, records := range [][][]string{a, b} {
		for _, cells := range records[1:] {
			row := make([]string, len(head))
			for i, cell := range cells {
				row[slices.Index(head, records[0][i])] = cell
			}
			all = append(all, row)
		}
	}
	return all
}
