package report

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
)

// csvBuilder collects CSV rows that need not all have the same columns. A column takes
// its place when it is first used, and is empty in the rows that do not have it.
type csvBuilder struct {
	header []string
	rows   []map[string]string
}

// field is one cell of a CSV row, with the name of its column. Its value is a number or
// a strategy's name.
type field struct {
	column string
	value  any
}

func (b *csvBuilder) addRow(fields ...field) {
	row := map[string]string{}
	for _, f := range fields {
		if !slices.Contains(b.header, f.column) {
			b.header = append(b.header, f.column)
		}
		if x, isFloat := f.value.(float64); isFloat {
			row[f.column] = humanize.Ftoa(x) // never with an exponent
		} else {
			row[f.column] = fmt.Sprint(f.value)
		}
	}
	b.rows = append(b.rows, row)
}

// records returns the header and the rows. Programs may read columns by position, so those
// that only some options bring are passed as trailing, and go after all the others.
func (b *csvBuilder) records(trailing ...string) [][]string {
	header := slices.Clone(b.header)
	// Other columns have index -1, so they stay first, in their order.
	slices.SortStableFunc(header, func(x, y string) int { return slices.Index(trailing, x) - slices.Index(trailing, y) })
	records := [][]string{header}
	for _, row := range b.rows {
		var cells []string
		for _, column := range header {
			cells = append(cells, row[column])
		}
		records = append(records, cells)
	}
	return records
}
