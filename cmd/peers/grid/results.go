package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/exp/stats"
)

// results collects the figures of every run, in the tables that will show them.
type results struct {
	run     int // the run under way, counted from 0
	tables  []*table
	records []record // every value that was added, in order
}

// A record is one call of [table.add], in a form that can go between processes.
type record struct {
	Title, Corner string
	IsSummary     bool
	Row, Column   string
	Value         float64
	Unit          unit
}

// A table has its rows and columns in the order in which they were first used.
type table struct {
	owner     *results
	title     string
	corner    string // the heading of the first column, which holds the rows' labels
	isSummary bool
	rows      []string
	columns   []string
	cells     map[position]*cell
}

type position struct{ row, column string }

// A cell holds what each run recorded for it. A run may record several values,
// one for each case of a mean, which the unit combines into that run's figure.
type cell struct {
	unit  unit
	byRun map[int][]float64
}

func newResults() *results {
	r := &results{}
	r.headline() // Making it now puts it first, whichever section fills it.
	return r
}

// headline returns the table that leads the output.
func (r *results) headline() *table {
	return r.summary("The default cache at 95% hits", "calls")
}

// summary returns the table with this title, which is printed before the details.
func (r *results) summary(title, corner string) *table {
	t := r.details(title, corner)
	t.isSummary = true
	return t
}

// details returns the table with this title, and makes it if it is new.
func (r *results) details(title, corner string) *table {
	for _, t := range r.tables {
		if t.title == title {
			return t
		}
	}
	t := &table{owner: r, title: title, corner: corner, cells: map[position]*cell{}}
	r.tables = append(r.tables, t)
	return t
}

// add records a value for the run under way.
func (t *table) add(row, column string, value float64, u unit) {
	t.owner.records = append(t.owner.records, record{t.title, t.corner, t.isSummary, row, column, value, u})
	if !slices.Contains(t.rows, row) {
		t.rows = append(t.rows, row)
	}
	if !slices.Contains(t.columns, column) {
		t.columns = append(t.columns, column)
	}
	at := position{row, column}
	if t.cells[at] == nil {
		t.cells[at] = &cell{unit: u, byRun: map[int][]float64{}}
	}
	byRun := t.cells[at].byRun
	byRun[t.owner.run] = append(byRun[t.owner.run], value)
}

// merge adds the records of another process to the run under way.
func (r *results) merge(records []record) {
	for _, rec := range records {
		t := r.details(rec.Title, rec.Corner)
		t.isSummary = rec.IsSummary
		t.add(rec.Row, rec.Column, rec.Value, rec.Unit)
	}
}

// figures returns one figure for each run, in the order of the runs.
func (c *cell) figures() []float64 {
	var figures []float64
	for _, run := range slices.Sorted(maps.Keys(c.byRun)) {
		figures = append(figures, c.unit.combine(c.byRun[run]))
	}
	return figures
}

func (c *cell) median() float64 { return stats.Median(c.figures()) }

// String returns the median and the range of the runs, such as "1.3x (1.2–1.5)".
// It leaves the range out if both its ends round to the same figure.
func (c *cell) String() string {
	median := c.median()
	format, suffix := c.unit.formatNear(median)
	lowest := format(slices.Min(c.figures()))
	highest := format(slices.Max(c.figures()))
	if lowest == highest {
		return format(median) + suffix
	}
	return fmt.Sprintf("%s%s (%s–%s)", format(median), suffix, lowest, highest)
}

// markdown returns the summaries, and then the other tables.
func (r *results) markdown() string {
	var summaries, details string
	for _, t := range r.tables {
		switch {
		case len(t.rows) == 0:
			continue
		case t.isSummary:
			summaries += t.markdown()
		default:
			details += t.markdown()
		}
	}
	if summaries != "" {
		summaries = "\n## Summary\n" + summaries
	}
	if details != "" {
		details = "\n## Details\n" + details
	}
	return summaries + details
}

func (t *table) markdown() string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n### %s\n\n", t.title)
	fmt.Fprintf(&b, "| %s | %s |\n", t.corner, strings.Join(t.columns, " | "))
	fmt.Fprintf(&b, "| --- |%s\n", strings.Repeat(" --: |", len(t.columns)))
	for _, row := range t.rows {
		fmt.Fprintf(&b, "| %s |", row)
		for _, column := range t.columns {
			if c, ok := t.cells[position{row, column}]; ok {
				fmt.Fprintf(&b, " %s", c)
			}
			b.WriteString(" |")
		}
		b.WriteString("\n")
	}
	return b.String()
}

// csv returns a record for each run's figure in each cell. Times are in nanoseconds.
func (r *results) csv() []byte {
	records := [][]string{{"table", "row", "column", "run", "value"}}
	for _, t := range r.tables {
		for _, row := range t.rows {
			for _, column := range t.columns {
				c, ok := t.cells[position{row, column}]
				if !ok {
					continue
				}
				for run, figure := range c.figures() {
					value := strconv.FormatFloat(figure, 'g', 6, 64)
					records = append(records, []string{t.title, row, column, strconv.Itoa(run + 1), value})
				}
			}
		}
	}
	var b bytes.Buffer
	check(csv.NewWriter(&b).WriteAll(records))
	return b.Bytes()
}
