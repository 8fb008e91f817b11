package format

import (
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// namedCells is for formats whose rows name their own fields, as JSON and logfmt do. Such
// a row may have any number of fields, so a field gets a cell only when it is looked up.
type namedCells struct {
	fields []namedCell // by cell
	// prefixTime is the cell for a time that comes before the row's fields, or -1.
	prefixTime int
}

// namedCell is the field that fills a cell.
type namedCell struct {
	name string
	// anyCase says that the sample did not have the name, so its letter case is not known.
	anyCase bool
	// onlySampled is [model.Binding.OnlySampled] for the cell.
	onlySampled bool
}

// cellFor returns the cell of a field, and adds one if it is new.
func (n *namedCells) cellFor(name string, anyCase bool) int {
	cell := slices.IndexFunc(n.fields, func(field namedCell) bool { return field.name == name })
	if cell < 0 {
		cell = len(n.fields)
		n.fields = append(n.fields, namedCell{name: name, anyCase: anyCase})
	}
	return cell
}

// bind announces the schema. If it has no time and hasPrefixTime says that the lines begin
// with one, that becomes the field "time". slog's default logger and Heroku write those.
func (n *namedCells) bind(f *File, schema model.Schema, hasPrefixTime func() bool) error {
	usesPrefix := schema.Time == "" && hasPrefixTime()
	if usesPrefix {
		schema.Time = "time"
	}
	schema.Noun = "field"
	schema.Open = true
	schema.Label = func(cell int) string { return n.fields[cell].name }
	if err := f.bind(schema); err != nil {
		return err
	}
	n.prefixTime = -1
	for cell := range n.fields {
		field := &n.fields[cell]
		field.onlySampled = f.binding.OnlySampled(cell)
		if usesPrefix && field.name == "time" {
			n.prefixTime = cell
		}
	}
	n.allocate(&f.row)
	return nil
}

// allocate gives a row its cells.
func (n *namedCells) allocate(row *model.Row) {
	row.Cells = make([][]byte, len(n.fields))
	row.Present = make([]bool, len(n.fields))
}

// needsPrefixTime reports whether the row must have the time in its prefix.
func (n *namedCells) needsPrefixTime(row *model.Row) bool {
	return n.prefixTime >= 0 && (row.Sampled || !n.fields[n.prefixTime].onlySampled)
}
