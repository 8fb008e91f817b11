package report

import (
	"cmp"
	"slices"
	"strings"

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

	if len(c.Lifetimes) > 0 {
		entries.Head, entries.Rows, bytes.Head, bytes.Rows = lifetimeTables(c)
		entryRecords, byteRecords = lifetimeRecords(c, entryRecords, byteRecords)
	}

	s := section{Tables: []table{entries, bytes}}
	r.notes = []string{
		"LRU is what linkedlist and array score. Optimal is Belady's algorithm, which knows the future and inserts every missed key.",
		"A limit by size is what concurrent.MaxWeight round linkedlist scores. It counts the values alone. The byte ratio is the bytes of the requests that hit, over the bytes of all.",
	}
	if c.Trace.Writes+c.Trace.Deletes > 0 {
		r.notes[0] += " Both heed the writes and deletes."
	}
	if c.Expires || len(c.Lifetimes) > 0 {
		r.notes[0] += " The optimum ignores lifetimes."
	}
	if len(c.Lifetimes) > 0 {
		r.notes[1], _, _ = strings.Cut(r.notes[1], " The byte ratio")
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
	if len(c.Lifetimes) > 0 {
		r.title = "Hit ratio by size and lifetime"
		s.Tables[0].Caption = cmp.Or(s.Tables[0].Caption, "Limited by entries")
	}
	r.sections, r.notes = []section{s}, append(r.notes, c.Notes...)
	for _, l := range c.Lifetimes {
		if l.Target != nil {
			r.sections = append(r.sections, section{})
			r.sections[len(r.sections)-1].setVerdict(l.Target.Text)
		}
	}
	return r
}

const noLifetime = "no --ttl"

// lifetimeTables have the hit ratios, with a column for each lifetime.
func lifetimeTables(c *study.Curve) (head []string, rows [][]string, byteHead []string, byteRows [][]string) {
	var spans []string
	for _, l := range c.Lifetimes {
		spans = append(spans, study.Span(l.TTL))
	}
	for i, p := range c.Points {
		row := []string{comma(p.Capacity)}
		for _, l := range c.Lifetimes {
			row = append(row, study.Percent(l.Points[i].LRURatio))
		}
		rows = append(rows, append(row, study.Percent(p.LRURatio), study.Percent(p.OptimalRatio)))
	}
	for i, p := range c.BytePoints {
		row := []string{study.Bytes(p.Bytes)}
		for _, l := range c.Lifetimes {
			row = append(row, study.Percent(l.BytePoints[i].LRURatio))
		}
		byteRows = append(byteRows, append(row, study.Percent(p.LRURatio)))
	}
	return slices.Concat([]string{"capacity"}, spans, []string{noLifetime, "optimal"}), rows, slices.Concat([]string{"limit"}, spans, []string{noLifetime}), byteRows
}

// lifetimeRecords adds rows for the lifetimes, and a last column that is empty in the others.
func lifetimeRecords(c *study.Curve, entries, bytes [][]string) (allEntries, allBytes [][]string) {
	moreEntries := [][]string{{"capacity", "lru_hits", "lru_hit_ratio", "ttl_ns"}}
	moreBytes := [][]string{append(slices.Clone(bytes[0]), "ttl_ns")}
	for _, l := range c.Lifetimes {
		for _, p := range l.Points {
			moreEntries = append(moreEntries, record(p.Capacity, p.LRUHits, p.LRURatio, int64(l.TTL)))
		}
		for _, p := range l.BytePoints {
			moreBytes = append(moreBytes, record(p.Bytes, p.LRUHits, p.LRURatio, p.ByteRatio, int64(l.TTL)))
		}
	}
	return joinRecords(entries, moreEntries), joinRecords(bytes, moreBytes)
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
